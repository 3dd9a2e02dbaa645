"""The solver interface: it keeps a model's constraints, and translates them for each solve."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import metadata
from typing import Any

from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import hslub
from hslub.cpmpy import functions, global_constraints
from hslub.cpmpy.listing import all_solutions
from hslub.cpmpy.model import Translated, variables_of
from hslub.cpmpy.snapshots import Snapshots
from hslub.problem.garbage import collector_paused

_STATUSES = {
    hslub.Status.OPTIMAL: ExitStatus.OPTIMAL,
    hslub.Status.FEASIBLE: ExitStatus.FEASIBLE,
    hslub.Status.INFEASIBLE: ExitStatus.UNSATISFIABLE,
    hslub.Status.UNKNOWN: ExitStatus.UNKNOWN,
}


class CPM_hslub(SolverInterface):  # type: ignore[misc]
    """CPMpy's interface to hslub. After a solve, `result` is hslub's own `Result`."""

    supported_global_constraints = frozenset(global_constraints.NATIVE) | functions.NATIVE
    supported_reified_global_constraints = frozenset[str]()

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self.result: hslub.Result | None = None
        self._constraints: list[tuple[Any, list[Any]]] = []  # each with its variables
        self._objective: Any = None
        self._maximize = False
        self._hints: list[tuple[Any, int]] = []
        self._translated: Translated | None = None
        self._by_name = False  # whether an option has named variables, which must then all stay
        self._snapshots = Snapshots()
        super().__init__(name="hslub", cpm_model=cpm_model, subsolver=subsolver)

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def version() -> str:
        return metadata.version("hstui")

    @property
    def native_model(self) -> hslub.Problem:
        """The model as a `Problem`, with the helper variables of its translation."""
        return self._translation().problem

    def add(self, cpm_expr: Any) -> "CPM_hslub":
        with collector_paused():
            for constraint in map(self._snapshots.of, toplevel_list(cpm_expr)):
                self._constraints.append((constraint, variables := get_variables(constraint)))
                self.user_vars.update(variables)
        self._translated = None
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        self._objective, self._maximize = self._snapshots.of(expr), not minimize
        self._translated = None
        self.user_vars.update(variables_of(expr))

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Values for some variables, from which the search starts. They replace earlier hints."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise ValueError(f"the hint has {len(variables)} variables, but {len(values)} values")
        self._hints = [
            (variable._bv, 1 - int(value))
            if isinstance(variable, NegBoolView)
            else (variable, int(value))
            for variable, value in zip(variables, values, strict=True)
        ]
        self._translated = None

    def solve(
        self,
        time_limit: float | None = None,
        *,
        display: Any = None,
        using: Callable[[hslub.Problem, hslub.Options], hslub.Result] | None = None,
        **options: Any,
    ) -> bool:
        """Whether a solution was found. `options` are those of `hslub.Options`.

        `display` is shown for each better solution. `using=hstui.watch` solves on the dashboard.
        """
        if display is not None and using is not None:
            raise ValueError("display shows solutions as hslub.solve finds them: leave out `using`")

        def on_event(event: hslub.Event) -> None:
            if isinstance(event, hslub.SolutionFound):
                self._show(event.solution, display)

        def run(problem: hslub.Problem, chosen: hslub.Options) -> hslub.Result:
            return hslub.solve(problem, chosen, None if display is None else on_event)

        result = self._run(using or run, time_limit, options)
        if result.status is hslub.Status.OPTIMAL and not self.has_objective():
            self.cpm_status.exitstatus = ExitStatus.FEASIBLE
        return result.solution is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        **options: Any,
    ) -> int:
        """How many solutions were found: with an objective, how many optimal ones."""

        def listing(problem: hslub.Problem, chosen: hslub.Options) -> hslub.Result:
            return all_solutions(self._translation().stated, solution_limit, problem, chosen)

        result = self._run(listing, time_limit, options)
        for each in result.solutions:
            self._show(each.solution, display)
        if result.solutions and result.reason is not hslub.Reason.FAILED:
            every = result.complete and len(result.solutions) != solution_limit
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL if every else ExitStatus.FEASIBLE
        return len(result.solutions)

    def _translation(self) -> Translated:
        if self._translated is None or len(self._translated.variables) < len(self.user_vars):
            parts = self._constraints, self._objective, self._maximize, self.user_vars
            hinted = {variable.name for variable, _ in self._hints}
            self._translated = Translated(*parts, None if self._by_name else hinted)
        return self._translated

    def _run(
        self,
        run: Callable[[hslub.Problem, hslub.Options], hslub.Result],
        time_limit: float | None,
        given: dict[str, Any],
    ) -> hslub.Result:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        began = time.monotonic()
        options = hslub.Options(time_limit=time_limit, **given)
        if options.distinct and not self._by_name:
            self._by_name, self._translated = True, None
        translated = self._translation()
        if self._hints and options.start is None:
            options = replace(options, start=translated.start(self._hints, options))
        self.result = result = run(translated.problem, options)
        self.cpm_status = status = SolverStatus(self.name)
        failed = result.reason is hslub.Reason.FAILED and result.solution is None
        status.exitstatus = ExitStatus.ERROR if failed else _STATUSES[result.status]
        self._show(result.solution, None)
        status.runtime, status.solve_time = time.monotonic() - began, result.seconds
        return result

    def _show(self, solution: Sequence[int] | None, display: Any) -> None:
        self._translation().assign(solution)
        known = solution is not None and self.has_objective()
        value = self._objective.value() if known and hasattr(self._objective, "value") else None
        self.objective_value_ = self._objective if known and value is None else value
        self.print_display(display)
