"""A learning solver that outlives a solve, and keeps what it has learned.

Functions are added in parts. Each part holds only while its guard, a Boolean, is assumed. So a
clause that was learned from a part names the guard, and is harmless once the part is left out. The
limit on the cost has a guard too, which is made false as its solve ends.

Each variable is one integer of the kernel. A Boolean for one of its values is made when a part or
an assumption first needs it, and all parts share that.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import LARGEST_SUM, Ints
from hslub.kernels.learning.solver import Solver
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.loading import add_constraints, column_ranges
from hslub.network.postsolve import Model
from hslub.network.presolve import with_detected
from hslub.network.program import costing, objective, total_of_costs
from hslub.network.translate import translate
from hslub.oracles.learning.engine import WORK
from hslub.problem.functions import Function
from hslub.problem.problem import Problem

_TIDYING = 16  # guards that are made false between two clean-ups
_LARGEST_COST = LARGEST_SUM // 2  # the objective's row holds it twice, once for its guard


class Within(NamedTuple):
    """An assumption: a variable's value is from `low` to `high`, or if not `inside` is not."""

    variable: int
    low: int
    high: int
    inside: bool = True


class Answer(NamedTuple):
    """Once `proved`, the solution is a cheapest one. If there is none, the conflict says why."""

    solution: list[int] | None
    cost: int | None
    proved: bool
    parts: Collection[int] = ()  # those that conflict
    assumptions: Collection[Within] = ()  # and with which


class _Part(NamedTuple):
    guard: int
    constant: int
    columns: Ints
    costs: Ints
    dearest: int


class KeptSolver:
    def __init__(self, tick: Callable[[], None] = lambda: None) -> None:
        none = np.zeros(0, np.int64)
        self._solver, self._tick = Solver(none, none), tick
        self._solver.branches_on_bounds = self._solver.guided = True
        self._domains, self._columns = list[int](), list[int]()  # by variable
        self._booleans: dict[tuple[int, int, int], int] = {}  # by variable and range of values
        self._parts: dict[int, _Part] = {}  # by guard
        self._retired = 0

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts

    def add_variables(self, domains: Sequence[int]) -> None:
        """They are numbered after the earlier ones."""
        sizes = np.array(domains, np.int64)
        first = self._solver.add_columns(0 * sizes, sizes - 1)
        self._domains += domains
        self._columns += range(first, first + len(sizes))

    def add(self, functions: Iterable[Function]) -> int:
        """Returns a number for the part."""
        model = translate(Problem("", tuple(self._domains), [*functions]), None, self._tick)
        network, none = with_detected(model.network), np.zeros(0, np.int64)
        dearest = total_of_costs(network)
        part = _Part(self._new_boolean(), network.constant, none, none, dearest)
        if network.hopeless:
            self._solver.add([-part.guard])
        elif not network.empty:
            form = ClausalForm(network, Levels(network))
            columns = self._post(form, model, part.guard)[: form.columns]
            if dearest < LARGEST_SUM:
                constant, _, costs = costing(form, objective(form, network.top), lambda _: 1)
                part = part._replace(constant=constant, columns=columns, costs=costs)
        self._parts[part.guard] = part
        return part.guard

    def remove(self, part: int) -> None:
        """For good. To leave it out of one solve, name the others there."""
        self._retire(self._parts.pop(part).guard)

    def solve(
        self,
        assumptions: Sequence[Within] = (),
        parts: Iterable[int] | None = None,
        *,
        minimise: bool = True,
        conflicts: int = 2**60,
        below: int | None = None,
        near: Sequence[int] | None = None,
        enough: Callable[[list[int] | None], bool] = lambda _: False,
    ) -> Answer:
        """Under these parts, or all. The objective is the sum of their costs, or there is none.
        Raises OverflowError if those can pass 2^59.

        It seeks only solutions that cost less than `below`, and begins `near` some values.
        `enough` is called often, with the best solution if that is new, and may end the search.
        """
        solver, chosen = self._solver, [*(self._parts if parts is None else parts)]
        literals = [*map(self._literal, assumptions)]
        constant, costs = self._objective(chosen * minimise)
        solver.guard = limit = self._new_boolean()
        solver.minimise(costs)
        solver.guard = 0
        if below is not None:
            solver.limit(max(min(below - 1 - constant, LARGEST_SUM), -LARGEST_SUM))
        if near is not None:
            self._prefer(near)
        solver.assume(np.array([limit, *chosen, *literals], np.int64))
        seen, last, ended = solver.solutions, solver.conflicts + conflicts, False
        best, cost = None, None
        try:
            while not ended and solver.conflicts < last:
                self._tick()
                ended, fresh = solver.descend(WORK, last - solver.conflicts), None
                if solver.solutions > seen:
                    seen, values = solver.solutions, solver.targets()[: len(costs)]
                    cost = constant + int(costs @ values) if minimise else None
                    best = fresh = values[self._columns].tolist()
                if enough(fresh):
                    break
            failed = {*solver.failed()} if ended else set()
        finally:
            self._retire(limit)
        blamed = [part for place, part in enumerate(chosen, 1) if place in failed]
        assumed = [own for place, own in enumerate(assumptions, 1 + len(chosen)) if place in failed]
        return Answer(best, cost, ended, blamed, assumed)

    def _prefer(self, values: Sequence[int]) -> None:
        ranges = [(x, low, high, own) for (x, low, high), own in self._booleans.items()]
        known = [
            (own - 1, low <= values[x] <= high) for x, low, high, own in ranges if x < len(values)
        ]
        columns, wanted = (
            np.array([*zip(self._columns, values, strict=False), *known], np.int64).reshape(-1, 2).T
        )
        self._solver.prefer(columns.copy(), wanted.copy())

    def distinct(self, variables: int, most: int) -> Iterator[list[int]]:
        """Under all parts, a solution that costs at most so much for each way that the first
        variables have one. The solver must be left alone until this ends."""
        solver, (constant, costs) = self._solver, self._objective([*self._parts])
        signed, sizes = np.array(self._columns[:variables], np.int32) + 1, self._domains[:variables]
        solver.guard = limit = self._new_boolean()
        try:
            solver.minimise(costs)
            solver.limit(max(min(most - constant, LARGEST_SUM), -LARGEST_SUM))
            solver.assume(np.array([limit, *self._parts], np.int64))
            while (found := solver.search(WORK)) is not False:
                self._tick()
                if found:
                    values = solver.values()[self._columns]
                    yield values.tolist()
                    rises = (own := values[:variables]) + 1 < sizes
                    literals, bounds = (
                        np.append(-signed, signed[rises]),
                        np.append(own, own[rises] + 1),
                    )
                    solver.add_clauses(literals, np.array([len(bounds)]), bounds)
        finally:
            solver.guard = 0
            self._retire(limit)

    def _objective(self, parts: list[int]) -> tuple[int, Ints]:
        chosen, costs = (
            [self._parts[part] for part in parts],
            np.zeros(self._solver.count, np.int64),
        )
        if sum(part.dearest for part in chosen) >= _LARGEST_COST:
            raise OverflowError("the costs are too large for a solver that is kept")
        for part in chosen:
            np.add.at(costs, part.columns, part.costs)
        return sum(part.constant for part in chosen), costs

    def _post(self, form: ClausalForm, model: Model, guard: int) -> Ints:
        """Returns the solver's column for each of the form's."""
        network, solver, (low, high) = form.network, self._solver, column_ranges(form, self._tick)
        origins, columns = model.origins(), np.full(len(low), -1)
        for at, variable in enumerate(origins.tolist()):
            if variable >= len(self._domains):  # the translation added it
                continue
            if at >= network.size:
                columns[form.count + at - network.size] = self._columns[variable]
                continue
            own = form.value_literals[network.first[at] :][: network.domains[at]].tolist()
            for value, literal in enumerate(own):
                if literal > 0:
                    columns[literal - 1] = self._literal(Within(variable, value, value)) - 1
        shared, new = np.flatnonzero(columns >= 0), columns < 0
        columns[new] = solver.add_columns(low[new], high[new]) + np.arange(new.sum())
        integers = shared[shared >= form.count]
        capped = integers[high[integers] < np.iinfo(np.int32).max]
        signed = np.append(columns[integers] + 1, -columns[capped] - 1).astype(np.int32)
        solver.guard = guard
        try:
            solver.add_clauses(
                signed, np.ones(len(signed), np.int64), np.append(low[integers], high[capped] + 1)
            )
            add_constraints(solver, form, self._tick, columns)
        finally:
            solver.guard = 0
        return columns

    def _literal(self, assumption: Within) -> int:
        variable, low, high, inside = assumption
        size, own = self._domains[variable], self._columns[variable] + 1
        key = variable, (low := max(low, 0)), (high := min(high, size - 1))
        if (size, low, high) == (2, 1, 1):
            return own if inside else -own
        if key not in self._booleans:
            same = self._booleans[key] = self._new_boolean()
            ends = [(own, low), (-own, high + 1)][: 1 + (high + 1 < size)] if low <= high else []
            clauses = [[(-same, 1), end] for end in ends] or [[(-same, 1)]]
            clauses += [[(same, 1), *((-signed, bound) for signed, bound in ends)]] * bool(ends)
            literals, bounds = np.concatenate(clauses).T
            sizes = np.array([*map(len, clauses)], np.int64)
            self._solver.add_clauses(literals.astype(np.int32), sizes, bounds.copy())
        return self._booleans[key] if inside else -self._booleans[key]

    def _new_boolean(self) -> int:
        return self._solver.add_columns(np.zeros(1, np.int64), np.ones(1, np.int64)) + 1

    def _retire(self, guard: int) -> None:
        self._solver.add([-guard])
        self._retired += 1
        if not self._retired % _TIDYING:
            self._solver.tidy()
