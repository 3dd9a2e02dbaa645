"""A problem as read, and the exact cost of an assignment to it."""

import os
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from hslub.kernels import evaluation
from hslub.kernels.arrays import Ints, both_clauses, both_tables
from hslub.problem import labelled
from hslub.problem.bulk import Bulk, bulk_of
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Function
from hslub.problem.modelled import Modelled
from hslub.problem.names import Domain, Label, Name, Named, Names, text_of
from hslub.problem.quoting import quoted
from hslub.problem.units import Units, Value

Assignment = Sequence[int] | Mapping[Name, Label]
"""A value index for each variable in order, or a value for each variable's name."""
_ASSIGNMENT = "pass names and values, as in result.assignment, or indices, as in result.solution"


@dataclass(frozen=True, eq=False)
class Problem:
    """A Weighted CSP. Get one from `read` or `ProblemBuilder`.

    Public: `name`, `domains`, `warnings`, `rounding_error`, `variable_name`, `value_name`,
    `evaluate`, `breakdown`.
    """

    name: str
    domains: tuple[int, ...]  # each variable's number of values
    functions: Sequence[Function] = field(repr=False)
    top: int | None = None  # a solution's total cost is strictly below this
    units: Units = field(default_factory=Units)
    names: Names = field(default=Names(), repr=False)
    shifts: Mapping[int, int] = field(default_factory=dict, repr=False)
    """By function, the part of the units' offset that was taken out of it."""
    warnings: tuple[str, ...] = ()  # what its reader had to tell
    digest: str | None = field(default=None, repr=False)  # SHA-256 of the file, if it has one
    variant: str = field(default="", repr=False)  # tells apart the problems made of one file
    rounding_error: Value = 0
    """The most by which a total can differ from the one that its numbers, unrounded, would give."""
    narrowed: tuple[int, ...] = field(default=(), repr=False)
    """Variables whose file allows more values. For any values of the others, a best one is kept."""
    unbounded: str = field(default="", repr=False)
    """A variable that its file leaves unbounded. Then `top` is not the file's: it is where costs
    stop showing that such variables lie within their domains, and nothing is known beyond it."""
    implied: tuple[int, ...] = field(default=(), repr=False)
    """Variables whose file gives them no range, so that they have the one that its rows imply."""
    helpers: int = field(default=0, repr=False)
    """So many last variables follow from the others. This only steers the search."""
    modelled: Modelled | None = field(default=None, repr=False)

    def grown_from(self, origin: "Problem") -> "Problem":
        """As an extension of another problem, with what that knows of its file."""
        for function in self.functions[len(origin.functions) :] if origin.narrowed else ():
            if narrowed := {*function.scope}.intersection(origin.narrowed):
                name = quoted(self.variable_name(min(narrowed)))
                cause = f"{name} has only the values that its file's own rows and costs need"
                raise InputError(
                    f"{cause}: to add to them, declare it an integer with bounds there"
                )
        top = self.top
        if origin.unbounded and origin.top is not None:  # what was added costs 0 or more
            top = origin.top * 10 ** (self.units.decimals - origin.units.decimals)
        names = origin.names._replace(variables=self.names.variables, values=self.names.values)
        kept = "narrowed", "unbounded", "implied", "modelled"
        known = {name: getattr(origin, name) for name in kept}
        return replace(self, top=top, names=names, **known)

    def with_functions(self, more: Sequence[Function]) -> "Problem":
        """With some more, which have no shift."""
        if not more:
            return self
        twin = replace(self, functions=(*self.functions, *more), digest=None)
        (tables, clauses, others), sizes = self.bulk, self.sizes
        own = bulk_of(more, self.domains)
        both = both_tables(tables, own.tables), both_clauses(clauses, own.clauses)
        vars(twin).update(bulk=Bulk(*both, others + own.others), sizes=sizes)
        return twin

    def variable_name(self, variable: int | Named) -> str:
        return self.names.variable(variable.index if isinstance(variable, Named) else variable)

    def value_name(self, variable: int | Named, value: int) -> str:
        labels = self.names.labels(variable.index if isinstance(variable, Named) else variable)
        return str(labels[value] if labels else value)

    def function_name(self, index: int) -> str:
        """A function's name, or its position, followed by its variables."""
        function = self.functions[index]
        names = [self.variable_name(variable) for variable in function.scope[:6]]
        more = ", ..." if len(function.scope) > len(names) else ""
        return f"{function.name or f'f{index}'}({', '.join(names)}{more})"

    def evaluate(self, assignment: Assignment) -> Value | None:
        """The total in the file's units; None if it is no solution."""
        cost = self.cost(self.indices(assignment))
        return None if cost is None else self.units.value(cost)

    def breakdown(self, assignment: Assignment) -> dict[str, Value | None]:
        """What each function adds to the total, the largest first; None for one that is broken.

        Those that add nothing are left out, and those that were given one name are summed.
        """
        values = self._checked(self.indices(assignment)).tolist()
        parts: dict[str, int | None] = {}
        for index, cost in self.paid(values).items():
            name = self.functions[index].given_name or self.function_name(index)
            before = parts.get(name, 0)
            parts[name] = None if cost is None or before is None else before + cost
        if self.constant:
            parts["(constant)"] = self.constant
        ranked = sorted(parts.items(), key=lambda p: (p[1] is not None, -abs(p[1] or 0)))
        return {name: None if c is None else self.units.amount(c) for name, c in ranked}

    def paid(self, values: Sequence[int]) -> dict[int, int | None]:
        """By function, each cost but 0 with its shift put back; None if it is forbidden."""
        costs = enumerate(function.cost(values) for function in self.functions)
        whole = ((i, None if c == FORBIDDEN else c + self.shifts.get(i, 0)) for i, c in costs)
        return {index: cost for index, cost in whole if cost != 0}

    @property
    def constant(self) -> int:
        """The part of the offset that is no function's."""
        return self.units.offset - sum(self.shifts.values())

    def indices(self, assignment: Assignment, missing: int | None = None) -> Sequence[int]:
        """Each variable's value index. One that is not named gets `missing`, if that is given."""
        if not isinstance(assignment := by_names(assignment), Mapping):
            return assignment
        variables = {self.variable_name(x): x for x in range(len(self.domains))}
        derived = {each.name for each in self.names.derived}
        if unknown := [n for n in assignment if n not in variables and n not in derived]:
            raise InputError(f"there is no variable {unknown[0]!r}")
        values = []
        for name, variable in variables.items():
            domain, key = Domain(self.domains[variable], self.names.labels(variable)), None
            if name not in assignment:
                value = missing
            elif (value := domain.find(key := assignment[name])) is None and str(key).isdecimal():
                value = domain.position(int(key))  # as an export spells it
            if value is None:
                cause = f"has no value {key!r}" if name in assignment else "is given no value"
                raise InputError(f"variable {quoted(name)} {cause}")
            values.append(value)
        return values

    def _checked(self, assignment: Sequence[int]) -> Ints:
        if len(assignment) != len(self.domains):
            raise ValueError(f"expected {len(self.domains)} values, not {len(assignment)}")
        values = evaluation.packed(assignment)
        if outside := ((values < 0) | (values >= self.sizes)).nonzero()[0].tolist():
            variable = outside[0]
            raise ValueError(f"{self.variable_name(variable)} has no value {values[variable]}")
        return values

    def cost(self, assignment: Sequence[int]) -> int | None:
        """As `evaluate`, but of value indices and in the solver's units."""
        values, sizes = self._checked(assignment), self.sizes
        tables, clauses, others = self.bulk
        entries = tables.costs[evaluation.positions(tables, sizes, values)]
        plain = values.tolist() if others else []
        costs = [function.cost(plain) for function in others]
        costs += clauses.weights[evaluation.broken(clauses, values)].tolist()
        if FORBIDDEN in costs or entries.min(initial=0) == FORBIDDEN:
            return None
        total = sum(costs) + evaluation.total(entries)
        return None if self.top is not None and total >= self.top else total

    @cached_property
    def bulk(self) -> Bulk:
        return bulk_of(self.functions, self.domains)

    @cached_property
    def sizes(self) -> Ints:
        return evaluation.packed(self.domains)


def by_names(assignment: Any) -> Assignment:
    """Indices as they are, and any other assignment as a dict whose keys are the names as text."""
    if labelled.has_labels(assignment):
        return {text_of(key): value for key, value in labelled.as_dict(assignment).items()}
    unordered = isinstance(assignment, str | Set) or labelled.is_frame(assignment)
    if unordered or not hasattr(assignment, "__len__"):
        raise TypeError(f"{_ASSIGNMENT}, not {type(assignment).__name__}")
    indices: Sequence[int] = assignment
    return indices


def require_problem(given: object, taker: str) -> None:
    if isinstance(given, Problem):
        return
    if hasattr(given, "build"):
        advice = "call build() on it first"
    elif isinstance(given, str | os.PathLike):
        advice = "pass hslub.read(path)"
    else:
        advice = "get one from hslub.read or ProblemBuilder.build"
    raise TypeError(f"{taker} takes a Problem, not {type(given).__name__}: {advice}")
