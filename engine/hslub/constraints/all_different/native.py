"""All-different in a network: its check, its propagator and its relaxation."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask, Matrix, lengths, owners, starts
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer


class AllDifferents(Natives):
    """No two operands of one have the same value."""

    def broken(self, values: Ints) -> Mask:
        owner = owners(self.starts)
        repeats = (np.diff(values[np.lexsort((values, owner))]) == 0) & (np.diff(owner) == 0)
        return np.bincount(owner[1:][repeats], minlength=len(self)) > 0

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.all_different.propagator import HallIntervals

        for own, _ in self.each():
            HallIntervals(solver, operands[own])

    def scorers(self) -> list["Scorer"]:
        from hslub.constraints.all_different.scorer import EqualPairs

        return [EqualPairs() for _ in self.each()]

    def relaxation(self, low: Ints, high: Ints) -> Matrix:
        """Their sum is at least that of the least values that differ, and likewise at most."""
        bounds = [_least_sum(ends[own]) for ends in (low, -high) for own, _ in self.each()]
        columns, signs = np.tile(np.arange(len(low)), 2), np.repeat([1, -1], len(low))
        sizes = np.tile(lengths(self.starts), 2)
        return Matrix(starts(sizes), columns, signs, np.array(bounds, np.int64))


def _least_sum(lows: Ints) -> int:
    """Of different numbers with these lower bounds. Far too little, if it is near overflowing."""
    places = np.arange(len(lows))
    least = sum((np.maximum.accumulate(np.sort(lows) - places) + places).tolist())
    return int(least) if abs(least) < 1 << 60 else -(1 << 62)


NATIVES = AllDifferents
