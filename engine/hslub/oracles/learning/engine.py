"""The learning kernel in the place of a SAT solver."""

from collections.abc import Callable, Iterable

import numpy as np

from hslub.kernels.arrays import Ints
from hslub.network.clausal import ClausalForm
from hslub.network.loading import load

WORK = 300_000  # between two ticks


class LearningEngine:
    def __init__(self, form: ClausalForm, tick: Callable[[], None]) -> None:
        self._solver, self._tick = load(form, tick, integer_levels=True), tick
        self._solver.branches_on_bounds = True
        self._assumptions: list[int] = []
        self.count = self._solver.count
        self.add: Callable[[list[int]], None] = self._solver.add

    def load(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self.add(clause)

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        """None if the conflicts allowed ran out first."""
        solver, self._assumptions = self._solver, assumptions
        last = solver.conflicts + (1 << 60 if conflicts is None else conflicts)
        solver.assume(np.array(assumptions, np.int64))
        while solver.conflicts < last:
            self._tick()
            if (answer := solver.search(WORK, last - solver.conflicts)) is not None:
                return answer
        return None

    def failed(self) -> list[int]:
        """The assumptions that the last refutation used."""
        return [self._assumptions[place] for place in self._solver.failed()]

    def point(self, columns: int) -> Ints:
        """The values of so many first variables, in the last solution."""
        return self._solver.values()[:columns]
