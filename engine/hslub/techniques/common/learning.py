"""A search by the learning oracle for ever better solutions, in step with the pool."""

from typing import TYPE_CHECKING

from hslub.kernels.arrays import Ints
from hslub.oracles import NoBetter
from hslub.parallel.turn import Turn

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser

_WORK = 300_000  # between two looks at the pool's best solution
_SOLUTIONS = 10  # in one call, after which the steps are taken to be too small


class Descent:
    def __init__(self, turn: Turn, minimiser: "Minimiser") -> None:
        self._turn, self._view, self._minimiser = turn, turn.view, minimiser
        self._followed: int | None = None  # the cost of the solution that decisions follow

    def advance(self, work: int) -> bool:
        """Returns whether it stopped early, for having found many solutions.

        Raises NoBetter once no solution is left below the cutoff.
        """
        view, minimiser = self._view, self._minimiser
        last, solutions = minimiser.solver.work + work, 0
        while minimiser.solver.work < last and solutions < _SOLUTIONS:
            minimiser.seek_below(view.cutoff)
            if view.guide is not None and view.guide_cost != self._followed:
                self._followed = view.guide_cost
                minimiser.follow(view.guide)
            found = minimiser.search(_WORK)
            if found is False:
                raise NoBetter
            if found is not True:
                solutions += 1
                self._take(found)
        self._turn.prove(minimiser.bound)
        return solutions == _SOLUTIONS

    def offer(self, values: Ints) -> bool:
        """The solution that the oracle has just found. Returns whether it is the best yet."""
        self._minimiser.keep_as_target()
        self._followed = self._view.network.cost(values)
        return self._turn.offer(values)

    def _take(self, values: Ints) -> None:
        view, cutoff = self._view, self._view.cutoff
        self.offer(values)
        if self._followed is None or self._followed >= cutoff:
            self._minimiser.exclude_dearer(values)
        elif view.job.listed is not None:
            self._minimiser.exclude(values, view.job.listed)
