"""Circuits in a network: their check, their propagator, their rows and their neighbourhood."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask, joined, owners, starts
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.row_source import RowSource
    from hslub.kernels.learning.solver import Solver
    from hslub.network.network import Network


class Graphs(Natives):
    """An operand is 1 if its arc is taken, and has at most one term. Its first two fields are the
    arc's tail and head. Rows give the nodes their numbers of arcs in and out."""

    def neighbourhood(
        self, network: "Network", incumbent: Ints, part: float, random: "np.random.Generator"
    ) -> Mask:
        """The variables of the arcs that leave some part of a graph's nodes.

        Those are the nodes that are cheapest to reach from a random one, and their predecessors in
        the incumbent. So the route can be joined up anew wherever it passes through that area.
        """
        circuit, (edges, variables, values, coefficients, _) = (
            random.integers(len(self)),
            self.operands,
        )
        first, last = self.starts[circuit : circuit + 2]
        items, nodes = slice(edges[first], edges[last]), self.fields[first:last, :2].max() + 1
        variables, values, positive = variables[items], values[items], coefficients[items] > 0
        tails, heads = self.fields[first + owners(edges[first : last + 1]), :2].T
        leaving = np.flatnonzero(tails == (centre := random.integers(nodes)))
        costs = network.unary[network.first[variables[leaving]] + values[leaving]].astype(float)
        nearest = leaving[np.argsort(costs * random.uniform(1, 1.5, len(costs)))]
        inside, free = np.zeros(nodes, bool), np.zeros(network.variables, bool)
        inside[centre] = inside[heads[nearest[: 1 + int(part * nodes)]]] = True
        inside[tails[inside[heads] & ((incumbent[variables] == values) == positive)]] = True
        free[variables[inside[tails]]] = True
        return free

    def arcs(self, own: slice, operands: Ints) -> tuple[Ints, Ints, Ints]:
        """The tails, heads and literals of those that can be taken. Literal 0 always holds."""
        views, _, offsets = operands[own].T
        possible = (views > 0) | (offsets > 0)
        tails, heads = self.fields[own][possible, :2].T.copy()
        return tails, heads, np.where(views & 1, -(views >> 1), views >> 1)[possible]


class Circuits(Graphs):
    """In each, the arcs taken form one cycle through all nodes, which its number counts."""

    def broken(self, values: Ints) -> Mask:
        broken = []
        for own, nodes in self.each():
            following = dict(self.fields[own][values[own] > 0].tolist())
            node, steps = following.pop(0, None), 1
            while node:
                node, steps = following.pop(node, None), steps + 1
            broken.append(node is None or not steps == nodes == values[own].sum())
        return np.array(broken, bool)

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.circuit.propagator import NoSubtours

        for own, nodes in self.each():
            NoSubtours(solver, nodes, *self.arcs(own, operands))

    def row_sources(self, operands: Ints) -> list["RowSource"]:
        from hslub.constraints.circuit.subtours import Subtours

        tails, heads, literals = zip(
            *(self.arcs(own, operands) for own, _ in self.each()), strict=True
        )
        edges = starts([*map(len, tails)])
        return [Subtours(edges, joined(tails), joined(heads), joined(literals), self.numbers)]


NATIVES = Circuits
