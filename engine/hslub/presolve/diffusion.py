"""Soft arc consistency by sequential message passing (min-sum diffusion in TRW-S order).

Costs move between tables and values in exact integers, so every total stays as it was. At a
fixed point the network is virtually arc consistent, up to rounding.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hslub.model.network import Block, Costs, Ints, Network, assemble


@dataclass(frozen=True, slots=True)
class _Arcs:
    """The tables of one block whose variable at one position has one colour."""

    block: Block
    rows: Ints | slice
    position: int
    cells: Ints
    onward: tuple[Ints, Ints]  # 1 for tables with a later colour; and for those with an earlier


class Diffusion:
    """Variables of one colour share no table, so each colour is updated all at once."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.unary = network.unary.copy()
        self.blocks = [Block(block.scopes, block.costs.copy()) for block in network.blocks]
        self.colours = _colouring(network)
        self.arcs: list[list[_Arcs]] = [[] for _ in range(int(self.colours.max()) + 1)]
        onward = np.zeros((2, network.size), np.int64)
        for block in self.blocks:
            colours = self.colours[block.scopes]
            last, earliest = colours.max(axis=1), colours.min(axis=1)
            for position in range(block.arity):
                own, cells = colours[:, position], network.cells(block, position)
                later, earlier = (own < last).astype(np.int64), (own > earliest).astype(np.int64)
                np.add.at(onward[0], block.scopes[:, position], later)
                np.add.at(onward[1], block.scopes[:, position], earlier)
                for colour in set(own.tolist()):
                    rows = slice(None) if (own == colour).all() else np.flatnonzero(own == colour)
                    ways = later[rows, None], earlier[rows, None]
                    self.arcs[colour].append(_Arcs(block, rows, position, cells[rows], ways))
        self.shares = np.maximum(onward.max(axis=0), 1)[network.owner]

    def sweep(self, backward: bool, tick: Callable[[], None]) -> int:
        """Gather costs on each variable in turn and pass them on. Returns the bound reached."""
        network, top = self.network, self.network.top
        for arcs in reversed(self.arcs) if backward else self.arcs:
            tick()
            gathered = []
            for arc in arcs:
                least = arc.block.costs[arc.rows].min(axis=arc.block.other_axes(arc.position))
                np.add.at(self.unary, arc.cells, least)
                gathered.append(least)
            np.minimum(self.unary, top, out=self.unary)
            dead = self.unary >= top
            floors = np.minimum.reduceat(self.unary, network.first)[network.owner]
            share = np.where(dead, 0, (self.unary - floors) // self.shares)
            for arc, least in zip(arcs, gathered, strict=True):
                passed = share[arc.cells] * arc.onward[backward]
                np.subtract.at(self.unary, arc.cells, passed)
                shift = arc.block.along(
                    arc.position, np.where(dead[arc.cells], top, passed - least)
                )
                costs = arc.block.costs[arc.rows]
                moved = np.minimum(costs + shift, top)
                moved[costs >= top] = top
                arc.block.costs[arc.rows] = moved
        return network.constant + int(np.minimum.reduceat(self.unary, network.first).sum())

    def assignment(self) -> Ints:
        """Colour by colour, the values that look cheapest given those already chosen."""
        network = self.network
        values = np.zeros(network.size, np.int64)
        for colour, arcs in enumerate(self.arcs):
            scores = self.unary.copy()
            for arc in arcs:
                np.add.at(scores, arc.cells, self._given(arc, values, colour))
            values = np.where(self.colours == colour, network.cheapest(scores), values)
        return values

    def _given(self, arc: _Arcs, values: Ints, colour: int) -> Costs:
        block, costs = arc.block, arc.block.costs[arc.rows]
        for axis in block.other_axes(arc.position):
            variables = block.scopes[arc.rows, axis - 1]
            chosen = np.take_along_axis(costs, block.along(0, values[variables, None]), axis)
            known = block.along(0, self.colours[variables, None] < colour)
            costs = (
                chosen if known.all() else np.where(known, chosen, costs.min(axis, keepdims=True))
            )
        return costs.reshape(arc.cells.shape)

    def result(self, top: int) -> Network:
        """The network as it now stands, for totals below `top`."""
        old = self.network
        return assemble(old.domains, self.unary, self.blocks, old.clauses, old.constant, top)


def _colouring(network: Network) -> Ints:
    colours: list[int] = []
    for variable, around in enumerate(network.neighbours):
        used = {colours[other] for other in around if other < variable}
        colours.append(next(colour for colour in range(len(used) + 1) if colour not in used))
    return np.array(colours, np.int64)
