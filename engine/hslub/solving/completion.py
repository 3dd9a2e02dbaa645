"""Completing a partial assignment: a solve of the problem with the given values fixed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from hslub.parallel.pool import Pool
from hslub.problem.bulk import extended
from hslub.problem.functions import Clause, Function
from hslub.solving.aside import Aside, Enough
from hslub.solving.options import Options

_IMPROVING_SECONDS = 0.5  # after the first solution


class Completion(Aside):
    def __init__(
        self,
        whole: Pool,
        hint: Sequence[int],
        options: Options,
        seconds: float | None,
        attend: Callable[[Aside], None] = lambda _: None,
    ) -> None:
        """`hint` has a value index for each variable, or -1. Without `seconds` it runs to a proof.

        `attend` is also called once at the end.
        """
        problem = whole.problem
        fixed: list[Function] = [Clause(((x, v, True),)) for x, v in enumerate(hint) if v >= 0]
        functions = extended(problem.functions, fixed, problem.domains)
        pool = Pool(replace(problem, functions=functions, unbounded=""), whole.cutoff)
        super().__init__(pool, options, attend)
        self._deadline = seconds

    def solution(self) -> tuple[int, ...] | None:
        found = super().solution()
        self._attend(self)
        return found

    def _obey(self) -> None:
        super()._obey()
        if self._deadline is not None:
            if self.pool.solution is not None:
                self._deadline = min(self._deadline, self._steering.elapsed + _IMPROVING_SECONDS)
            if self._steering.elapsed >= self._deadline:
                raise Enough
