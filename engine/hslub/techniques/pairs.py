"""Optimal hitting vectors without HiGHS, for networks that are nothing but cores of two levels."""

import math

import numpy as np

from hslub.network.graph import adjacency
from hslub.oracles import NoBetter
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.techniques.common.packing import Packing

_MOST_VARIABLES = 2500
_FAR_OFF = 30  # seconds


def hit_pairs(turn: Turn) -> None:
    """Applies where variables are Boolean and tables only forbid two free values together."""
    view, network = turn.view, turn.view.network
    if network.size > _MOST_VARIABLES or network.clauses or network.domains.max() > 2:
        return
    if len(network.blocks) != 1 or network.blocks[0].arity != 2:
        return
    (block,), unary = network.blocks, network.unary.reshape(-1, 2)
    free, weights = unary.argmin(axis=1), unary.max(axis=1).tolist()
    expected = np.zeros_like(block.costs)
    expected[np.arange(len(expected)), *free[block.scopes].T] = network.top
    if (block.costs != expected).any() or max(weights) >= network.top:
        return
    packing = Packing(adjacency(network.size, block.scopes.tolist()), weights)
    dearest = network.constant + sum(weights)
    turn.offer(1 - free)

    def exhausts(target: int, seconds: float = math.inf) -> bool:
        for unpaid in packing.heavier_sets(lambda: dearest - min(target, view.cutoff)):
            if unpaid:
                values = 1 - free
                values[unpaid] = free[unpaid]
                turn.offer(values)
            turn.tick("hitting")
            if turn.seconds > seconds and turn.seconds > _FAR_OFF * packing.explored:
                return False
        return True

    # One search is quickest. If its end is far off, searches for rising targets give bounds.
    if not exhausts(view.cutoff, seconds=2):
        while view.cutoff - view.lower > 1:
            target = view.lower + max(1, (view.cutoff - view.lower) // 4)
            exhausts(target)
            turn.prove(target)
        exhausts(view.cutoff)
    raise NoBetter


TECHNIQUE = Technique(
    "pairs",
    "a bit-set search, where every core is a pair",
    hit_pairs,
    ub=Claim(3),
    once=True,
    patience=2,
)
