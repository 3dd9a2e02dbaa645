"""Boxes in a network: their check and their propagator."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer


class Boxes(Natives):
    """No two of one constraint overlap. The operands are each one's x, width, y, height and
    presence, which is 0 or 1."""

    def broken(self, values: Ints) -> Mask:
        return np.array([_overlap(values[own].reshape(-1, 5)) for own, _ in self.each()], bool)

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.boxes.propagator import Apart

        for own, _ in self.each():
            Apart(solver, operands[own])

    def scorers(self) -> list["Scorer"]:
        from hslub.constraints.boxes.scorer import Overlaps

        return [Overlaps() for _ in self.each()]


def _overlap(boxes: Ints) -> bool:
    """From left to right, each box is held against the next, then the next but one, and so on."""
    boxes = boxes[(boxes[:, [1, 3, 4]] > 0).all(axis=1)]
    x, width, y, height, _ = boxes[boxes[:, 0].argsort()].T
    one, other = np.arange(len(x) - 1), np.arange(1, len(x))
    while len(one):
        crossing = x[other] < x[one] + width[one]
        if (
            crossing & (y[other] < y[one] + height[one]) & (y[one] < y[other] + height[other])
        ).any():
            return True
        crossing &= other + 1 < len(x)
        one, other = one[crossing], other[crossing] + 1
    return False


NATIVES = Boxes
