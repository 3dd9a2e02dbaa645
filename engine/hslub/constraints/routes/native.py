"""Routes in a network: their check, their propagator and their rows."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.constraints.circuit.native import Graphs
from hslub.kernels.arrays import Ints, Mask

if TYPE_CHECKING:
    from hslub.kernels.learning.row_source import RowSource
    from hslub.kernels.learning.solver import Solver


class Fleets(Graphs):
    """In each, every cycle of the arcs taken passes through node 0.

    Precedences keep the loads and the times, and this has them only for its rows. An arc's further
    fields are its travel time, and its head's demand, earliest time, latest time, and whether that
    may be left out. The constraint's number is the capacity.
    """

    def broken(self, values: Ints) -> Mask:
        broken = []
        for own, _ in self.each():
            taken = self.fields[own][values[own] > 0, :2]
            following = dict(taken[taken[:, 0] > 0].tolist())
            for node in taken[taken[:, 0] == 0, 1].tolist():
                while node:
                    node = following.pop(node, 0)
            broken.append(bool(following))
        return np.array(broken, bool)

    def post(self, solver: "Solver", operands: Ints) -> None:
        """Without the depot's arcs, any cycle leaves a node out."""
        from hslub.constraints.circuit.propagator import NoSubtours

        for own, _ in self.each():
            tails, heads, literals = self.arcs(own, operands)
            inner, nodes = (tails > 0) & (heads > 0), self.fields[own, :2].max() + 1
            NoSubtours(solver, nodes, tails[inner], heads[inner], literals[inner])

    def row_sources(self, operands: Ints) -> list["RowSource"]:
        from hslub.constraints.routes.cuts import RouteCuts

        sources: list[RowSource] = []
        for own, capacity in self.each():
            fields, possible = self.fields[own], (operands[own, 0] > 0) | (operands[own, 2] > 0)
            stops = np.tile(
                [0, 0, 0, 1], (fields[:, :2].max() + 1, 1)
            )  # of those that no arc enters
            stops[fields[:, 1]] = fields[:, 3:]
            arcs = *self.arcs(own, operands), fields[possible, 2]
            sources.append(RouteCuts(*arcs, stops, capacity))
        return sources


NATIVES = Fleets
