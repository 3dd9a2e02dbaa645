"""A SAT solver that works in short slices, so that its caller stays in control."""

import time
from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
from pysat.solvers import Cadical195, Glucose42, Minisat22

from hslub.kernels.arrays import Ints

_SLICE_SECONDS = 0.1


Kind = Literal["cadical195", "glucose42", "minisat22"]
"""CaDiCaL never releases the GIL. Glucose does, and is quickest over many easy calls, but may
overrun a slice. MiniSat releases it and keeps to its slices."""
_CLASSES = {"cadical195": Cadical195, "glucose42": Glucose42, "minisat22": Minisat22}


class Engine:
    def __init__(
        self, kind: Kind, tick: Callable[[], None], step_out: Callable[[], None] | None = None
    ) -> None:
        """`step_out` is called before each slice that releases the GIL, and `tick` after it."""
        self._solver = _CLASSES[kind]()
        self._tick, self._releases = tick, kind != "cadical195"
        self._step_out = step_out if self._releases else None
        self._slice = 1000
        self.add: Callable[[list[int]], None] = self._solver.add_clause

    def load(self, clauses: Iterable[list[int]]) -> None:
        add = self.add
        for count, clause in enumerate(clauses):
            add(clause)
            if not count % 8192:
                self._tick()

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        """None if the conflicts allowed ran out first."""
        while conflicts is None or conflicts > 0:
            self._tick()
            budget = self._slice if conflicts is None else min(conflicts, self._slice)
            self._solver.conf_budget(budget)
            began = time.thread_time()
            if self._step_out:
                self._step_out()
            answer: bool | None = self._solver.solve_limited(assumptions, self._releases)
            if self._step_out:
                self._tick()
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

    def point(self, columns: int) -> Ints:
        """The values of so many first variables, in the last solution."""
        return (np.array(self._solver.get_model()[:columns]) > 0).astype(np.int64)
