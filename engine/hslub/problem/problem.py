"""A problem as read, and the exact cost of an assignment to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hslub.kernels import evaluation
from hslub.kernels.arrays import Ints
from hslub.problem.bulk import Bulk, bulk_of
from hslub.problem.functions import FORBIDDEN, Function
from hslub.problem.units import Units, Value


@dataclass(frozen=True, eq=False)
class Problem:
    """A Weighted CSP. Get one from `read` or `ProblemBuilder`.

    Public: `name`, `domains`, `variable_name`, `value_name` and `evaluate`.
    """

    name: str
    domains: tuple[int, ...]  # each variable's number of values
    functions: Sequence[Function] = field(repr=False)
    top: int | None = None  # a solution's total cost is strictly below this
    units: Units = field(default_factory=Units)
    variable_names: tuple[str, ...] | None = field(default=None, repr=False)
    value_names: tuple[tuple[str, ...] | None, ...] | None = field(default=None, repr=False)
    digest: str | None = field(default=None, repr=False)  # SHA-256 of the file, if it has one

    def variable_name(self, variable: int) -> str:
        return self.variable_names[variable] if self.variable_names else f"x{variable}"

    def value_name(self, variable: int, value: int) -> str:
        names = self.value_names[variable] if self.value_names else None
        return names[value] if names else str(value)

    def function_name(self, index: int) -> str:
        """A function's name, or its position, followed by its variables."""
        function = self.functions[index]
        names = [self.variable_name(variable) for variable in function.scope[:6]]
        more = ", ..." if len(function.scope) > len(names) else ""
        return f"{function.name or f'f{index}'}({', '.join(names)}{more})"

    def evaluate(self, assignment: Sequence[int]) -> Value | None:
        """The total of one value index per variable, in the file's units; None if no solution."""
        cost = self.cost(assignment)
        return None if cost is None else self.units.value(cost)

    def cost(self, assignment: Sequence[int]) -> int | None:
        """As `evaluate`, but in the solver's units."""
        if len(assignment) != len(self.domains):
            raise ValueError(f"expected {len(self.domains)} values, not {len(assignment)}")
        values, sizes = np.array(assignment, dtype=np.int64), self._sizes
        if outside := ((values < 0) | (values >= sizes)).nonzero()[0].tolist():
            variable = outside[0]
            raise ValueError(f"{self.variable_name(variable)} has no value {values[variable]}")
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
    def _sizes(self) -> Ints:
        return np.array(self.domains, np.int64)
