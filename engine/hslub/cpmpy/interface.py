"""The solver interface: it keeps a model's constraints, and each solve translates the new ones."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from importlib import metadata
from typing import Any

from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

import hslub
from hslub.cpmpy.conversion import NATIVE
from hslub.cpmpy.listing import all_solutions
from hslub.cpmpy.model import Translated, variables_of
from hslub.cpmpy.snapshots import Snapshots
from hslub.problem.functions import Function
from hslub.problem.garbage import collector_paused
from hslub.solving.series import Series

_STATUSES = {
    hslub.Status.OPTIMAL: ExitStatus.OPTIMAL,
    hslub.Status.FEASIBLE: ExitStatus.FEASIBLE,
    hslub.Status.INFEASIBLE: ExitStatus.UNSATISFIABLE,
    hslub.Status.UNKNOWN: ExitStatus.UNKNOWN,
}


class CPM_hslub(SolverInterface):  # type: ignore[misc]
    """CPMpy's interface to hslub. After a solve, `result` is hslub's own `Result`."""

    supported_global_constraints = NATIVE
    supported_reified_global_constraints = frozenset[str]()

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        self.result: hslub.Result | None = None
        self._constraints: list[tuple[Any, list[Any]]] = []  # each with its variables
        self._objective: Any = None
        self._maximize = False
        self._hints: list[tuple[Any, int]] = []
        self._translated: Translated | None = None
        self._series = Series()  # of solves on that translation
        self._done = 0  # so many constraints are in it
        self._aimed = True  # whether the objective is in it
        self._core: list[Any] | None = None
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
        return self._translation().flat.problem

    def add(self, cpm_expr: Any) -> "CPM_hslub":
        with collector_paused():
            for constraint in map(self._snapshots.of, toplevel_list(cpm_expr)):
                self._constraints.append((constraint, variables := get_variables(constraint)))
                self.user_vars.update(variables)
        return self

    __add__ = add

    def objective(self, expr: Any, minimize: bool) -> None:
        self._objective, self._maximize = self._snapshots.of(expr), not minimize
        self._aimed = False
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
        if self._translated and any(
            self._translated.flat.is_replaced(x.name) for x, _ in self._hints
        ):
            self._translated = None

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        *,
        display: Any = None,
        using: Callable[[hslub.Problem, hslub.Options], hslub.Result] | None = None,
        **options: Any,
    ) -> bool:
        """Whether a solution was found. `options` are those of `hslub.Options`.

        `assumptions` are Boolean variables or their negations, which hold in this solve only.
        `display` is shown for each better solution. `using=hstui.watch` solves on the dashboard.
        """
        if display is not None and using is not None:
            raise ValueError("display shows solutions as hslub.solve finds them: leave out `using`")

        def on_event(event: hslub.Event) -> None:
            if isinstance(event, hslub.SolutionFound):
                self._show(event.solution, display)

        literals = [] if assumptions is None else flatlist([*assumptions])
        if odd := [each for each in literals if not isinstance(each, _BoolVarImpl)]:
            raise TypeError(f"an assumption is a Boolean variable or its negation, not {odd[0]}")
        self.user_vars.update(get_variables(literals))
        first, assumed = self.result is None, dict[Function, Any]()

        def run(problem: hslub.Problem, chosen: hslub.Options) -> hslub.Result:
            assumed.update({self._translation().assumption(each): each for each in literals})
            if using:
                self._series.core = [*assumed]
                return using(problem.with_functions([*assumed]), chosen)
            emit, explains = None if display is None else on_event, first and not literals
            return self._series.solve(problem, [*assumed], chosen, emit, explains=explains)

        result = self._run(run, time_limit, options)
        if result.status is hslub.Status.INFEASIBLE:
            self._core = [assumed[function] for function in self._series.core]
        if result.status is hslub.Status.OPTIMAL and not self.has_objective():
            self.cpm_status.exitstatus = ExitStatus.FEASIBLE
        return result.solution is not None

    def get_core(self) -> list[Any]:
        """Some of the last solve's assumptions, which leave no solution."""
        if self._core is None:
            raise AssertionError("get_core needs a solve that found the model unsatisfiable")
        return self._core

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
            translated = self._translation()
            assert translated.flat.stated is not None
            whole = problem.with_functions([*map(translated.assumption, literals)])
            return all_solutions(translated.flat.stated, solution_limit, whole, chosen)

        literals = flatlist([*options.pop("assumptions", ())])
        self.user_vars.update(get_variables(literals))
        if self._translation().flat.stated is None:
            self._translated = None
        result = self._run(listing, time_limit, options)
        for each in result.solutions:
            self._show(each.solution, display)
        if result.solutions and result.reason is not hslub.Reason.FAILED:
            every = result.complete and len(result.solutions) != solution_limit
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL if every else ExitStatus.FEASIBLE
        return len(result.solutions)

    def _translation(self) -> Translated:
        translated, self._translated = self._translated, None  # it is lost if this raises
        if translated and len(translated.variables) < len(self.user_vars):
            new = (each for each in self.user_vars if each.name not in translated.variables)
            translated.declare(sorted(new, key=lambda variable: variable.name))
        if translated and (self._aimed or translated.aim_at(self._objective, self._maximize)):
            if self._done < len(self._constraints):
                translated.add([constraint for constraint, _ in self._constraints[self._done :]])
        else:
            parts = self._constraints, self._objective, self._maximize, self.user_vars
            hinted = {variable.name for variable, _ in self._hints}
            translated, self._series = (
                Translated(*parts, None if self._by_name else hinted),
                Series(),
            )
        self._translated, self._done, self._aimed = translated, len(self._constraints), True
        return translated

    def _run(
        self,
        run: Callable[[hslub.Problem, hslub.Options], hslub.Result],
        time_limit: float | None,
        given: dict[str, Any],
    ) -> hslub.Result:
        if time_limit is not None and time_limit <= 0:
            raise ValueError("the time limit must be positive")
        began, self._core = time.monotonic(), None
        options = hslub.Options(time_limit=time_limit, **given)
        if options.distinct and not self._by_name:
            self._by_name, self._translated = True, None
        translated = self._translation()
        if self._hints and options.start is None:
            options = replace(options, start=translated.start(self._hints, options))
        self.result = result = run(translated.flat.problem, options)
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


def register() -> None:
    """Let CPMpy find the solver by the name "hslub", as its tools for explanations need."""
    if "hslub" not in dict(known := SolverLookup.base_solvers()):
        SolverLookup.base_solvers = classmethod(lambda _: [*known, ("hslub", CPM_hslub)])
