"""Values that no optimal solution needs: arc consistency and dead-end elimination."""

from collections.abc import Callable

import numpy as np

from hslub.model.network import Block, Mask, Network

_ROUNDS = 30  # a long chain of implications is left to the SAT solver


def supported(network: Network, tick: Callable[[], None]) -> Mask:
    """The cells that have an allowed tuple of such cells in every table."""
    alive: Mask = network.unary < network.top
    hard = [(b, allowed) for b in network.blocks if not (allowed := b.costs < network.top).all()]
    changed = np.ones(network.size, bool)
    for _ in range(_ROUNDS):
        before = alive.copy()
        for whole, allowed in hard:
            rows = changed[whole.scopes].any(axis=1)
            if not rows.any():
                continue
            tick()
            block = Block(whole.scopes[rows], allowed[rows])
            cells = [network.cells(block, position) for position in range(block.arity)]
            usable = block.costs
            for position, own in enumerate(cells):
                usable &= block.along(position, alive[own])
            for position, own in enumerate(cells):
                alive[own[~usable.any(axis=block.other_axes(position))]] = False
        changed = np.logical_or.reduceat(before != alive, network.first)
        if not changed.any():
            break
    return alive


def undominated(network: Network, tick: Callable[[], None]) -> Mask:
    """Goldstein's rule, against each variable's cheapest value.

    A value goes if changing it to that one never costs more, whatever the other variables take.
    The cheapest value itself stays, so all these removals can be made at once.
    """
    top, rival = network.top, network.cheapest(network.unary)
    advantage = network.unary - network.unary[network.first + rival][network.owner]
    unsafe = np.zeros(len(advantage), bool)
    for block in network.blocks:
        tick()
        forbidden = block.costs >= top
        for position in range(block.arity):
            index = block.along(position, rival[block.scopes[:, position], None])
            rivals = np.take_along_axis(block.costs, index, axis=1 + position)
            others, cells = block.other_axes(position), network.cells(block, position)
            np.add.at(advantage, cells, np.where(forbidden, top, block.costs - rivals).min(others))
            unsafe[cells[((rivals >= top) & ~forbidden).any(axis=others)]] = True
    in_clause = np.zeros(network.size, bool)
    in_clause[[variable for clause in network.clauses for variable in clause.scope]] = True
    alive: Mask = (advantage < 0) | unsafe | in_clause[network.owner]
    alive[network.first + rival] = True
    return alive
