"""A model that is solved many times as it changes."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hslub.problem.builder import ProblemBuilder
from hslub.problem.functions import Function
from hslub.problem.ledger import Ledger
from hslub.solving.control import Control
from hslub.solving.events import Event
from hslub.solving.options import Options
from hslub.solving.result import Result
from hslub.solving.solve import require_arguments

if TYPE_CHECKING:
    from hslub.solving.series import Series


class Solver(ProblemBuilder):
    """A builder that also solves, and keeps its solutions, bounds and clauses between solves."""

    def solve(
        self,
        options: Options | None = None,
        on_event: Callable[[Event], object] | None = None,
        *,
        assume: Any = (),
        control: Control | None = None,
    ) -> Result:
        """As `hslub.solve`. The rules in `assume` are as for `add`, and hold in this solve only."""
        require_arguments(options, on_event, control)
        assumed, problem = self._assumed(assume), self.build()
        problem = replace(problem, functions=tuple(problem.functions))
        self._become(problem)  # so that the next build gives the same functions
        if assumed:  # raises if they touch a variable that has only the values that its file needs
            replace(problem, functions=(*problem.functions, *assumed)).grown_from(problem)
        return self._series.solve(problem, assumed, options or Options(), on_event, control)

    @cached_property
    def _series(self) -> "Series":
        from hslub.solving.series import Series

        return Series()

    def _assumed(self, rules: Any) -> list[Function]:
        kept, self._ledger = self._ledger, Ledger(0, False)
        try:
            self.add(rules, name="assumption")
            return [*self._ledger.problem("", ()).functions]
        finally:
            self._ledger = kept
