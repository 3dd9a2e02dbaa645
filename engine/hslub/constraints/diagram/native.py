"""Decision diagrams in a network: their check and their propagator."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver


class Diagrams(Natives):
    """Some path from node 0 to the last node has only arcs whose labels are on.

    The operands are the labels, which the constraint's number counts, and then a constant for each
    arc, layer by layer. A label is a switch of 0 or 1, and exactly one of each layer is on. The
    fields are the layer, and for an arc also its label, its source and its target.
    """

    def broken(self, values: Ints) -> Mask:
        broken = []
        for own, count in self.each():
            arcs = self.fields[own][count:]
            reached, last = np.arange(arcs[-1, 3] + 1) == 0, arcs[-1, 3]
            arcs = arcs[values[own][arcs[:, 1]] > 0]
            for layer in np.split(arcs, 1 + np.flatnonzero(np.diff(arcs[:, 0]))):
                reached[layer[reached[layer[:, 2]], 3]] = True
            broken.append(not reached[last])
        return np.array(broken, bool)

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.diagram.propagator import Paths

        for own, count in self.each():
            Paths(solver, operands[own][:count], self.fields[own])


NATIVES = Diagrams
