"""Arc consistency on the hard constraints."""

from collections.abc import Callable

import numpy as np

from hslub.network.network import Block, Mask, Network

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
