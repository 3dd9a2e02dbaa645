"""A SAT solver that works in short slices, so that its caller stays in control."""

import time
from collections.abc import Callable, Iterable

import pysat.solvers

from hslub.techniques import knob

_SLICE_SECONDS = 0.1


class Engine:
    """CaDiCaL, or MiniSat where other threads must run: CaDiCaL never releases the GIL."""

    def __init__(self, tick: Callable[[], None], shares_process: bool) -> None:
        kinds = [
            pysat.solvers.Cadical195,
            pysat.solvers.Cadical153,
            pysat.solvers.Glucose42,
            pysat.solvers.Glucose3,
            pysat.solvers.Minisat22,
        ]
        self._solver = pysat.solvers.Minisat22() if shares_process else kinds[int(knob("SAT", 0))]()
        self._tick, self._releases = tick, shares_process
        self._slice = 1000
        self.add: Callable[[list[int]], None] = self._solver.add_clause

    def load(self, clauses: Iterable[list[int]]) -> None:
        add = self.add
        for count, clause in enumerate(clauses):
            add(clause)
            if not count % 8192:
                self._tick()

    def prefer(self, literals: list[int]) -> None:
        self._solver.set_phases(literals)

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        """None if the conflicts allowed ran out first."""
        while conflicts is None or conflicts > 0:
            self._tick()
            budget = self._slice if conflicts is None else min(conflicts, self._slice)
            self._solver.conf_budget(budget)
            began = time.thread_time()
            answer: bool | None = self._solver.solve_limited(assumptions, self._releases)
            if answer is not None:
                return answer
            if budget == self._slice:
                quick = time.thread_time() - began < _SLICE_SECONDS
                self._slice = self._slice * 3 // 2 if quick else max(100, self._slice * 2 // 3)
            if conflicts is not None:
                conflicts -= budget
        return None

    def failed(self) -> list[int]:
        """The assumptions that the last refutation used."""
        return self._solver.get_core() or []

    def model(self) -> list[int]:
        literals: list[int] = self._solver.get_model()
        return literals
