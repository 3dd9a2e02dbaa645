"""A problem as read, and the exact cost of an assignment to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hslub.problem.functions import FORBIDDEN, Function, Table
from hslub.problem.units import Units, Value

_Stack = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]
_STACKED_ENTRIES = 64


@dataclass(frozen=True, eq=False)
class Problem:
    """A Weighted CSP. Get one from `read` or `ProblemBuilder`.

    Public: `name`, `domains`, `variable_name`, `value_name` and `evaluate`.
    """

    name: str
    domains: tuple[int, ...]  # each variable's number of values
    functions: tuple[Function, ...] = field(repr=False)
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
        values = np.array(assignment, dtype=np.int64)
        if outside := np.flatnonzero((values < 0) | (values >= self.domains)).tolist():
            variable = outside[0]
            raise ValueError(f"{self.variable_name(variable)} has no value {values[variable]}")
        stacks, others = self._grouped
        plain = values.tolist()
        costs = [function.cost(plain) for function in others]
        for rows, scopes, tables in stacks:
            costs += tables[(rows, *values[scopes].T)].tolist()
        total = sum(costs)
        if FORBIDDEN in costs or (self.top is not None and total >= self.top):
            return None
        return total

    @cached_property
    def _grouped(self) -> tuple[list[_Stack], list[Function]]:
        """Small tables stacked by shape, so that NumPy looks them all up at once; and the rest."""
        shapes: dict[tuple[int, ...], list[Table]] = {}
        others = []
        for function in self.functions:
            small = isinstance(function, Table) and function.costs.size <= _STACKED_ENTRIES
            if small and isinstance(function, Table) and function.scope:
                shapes.setdefault(function.costs.shape, []).append(function)
            else:
                others.append(function)
        stacks = [
            (
                np.arange(len(tables)),
                np.array([table.scope for table in tables]),
                np.array([table.costs for table in tables]),
            )
            for tables in shapes.values()
        ]
        return stacks, others
