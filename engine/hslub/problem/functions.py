"""Cost functions. The solver takes tables, clauses and rows; all others decompose into those."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

FORBIDDEN = -1
"""In place of a cost: no solution may do this. Every other cost is non-negative."""

Literal = tuple[int, int, bool]
"""(variable, value, True) holds if the variable takes the value; with False, if it does not."""
Terms = dict[tuple[int, int], int]
"""What each (variable, value) adds to a sum when it is taken."""

_WORK = 20_000  # terms between two ticks


class Function(ABC):
    """A cost function over the distinct variables of `scope`."""

    __slots__ = ()
    scope: tuple[int, ...]
    name: str  # empty if the file gives none

    @property
    def given_name(self) -> str:
        return self.name

    @property
    def numbers(self) -> Sequence[int]:
        """The variables whose values it only adds and compares, as `Decomposition.number` does."""
        return ()

    def extent(self, domains: Sequence[int]) -> int:
        """Roughly the terms of its decomposition, where that can be far more than a file lists."""
        return 0

    @abstractmethod
    def cost(self, assignment: Sequence[int]) -> int:
        """The cost by this function's own definition, or FORBIDDEN.

        `assignment` holds a value index for every variable of the problem.
        """

    @abstractmethod
    def decompose(self, into: Decomposition) -> None:
        """Add functions whose least sum over any new variables equals this one."""


@dataclass(slots=True, eq=False)
class Table(Function):
    """Every cost listed, one axis per variable. Tables may share an array: never write to it."""

    scope: tuple[int, ...]
    costs: NDArray[np.int64]
    name: str = ""

    def cost(self, assignment: Sequence[int]) -> int:
        return int(self.costs[tuple([assignment[variable] for variable in self.scope])])

    def decompose(self, into: Decomposition) -> None:
        into.tables.append(self)


@dataclass(slots=True, eq=False)
class Clause(Function):
    """Costs `weight` unless one of its literals holds."""

    literals: tuple[Literal, ...]
    weight: int = FORBIDDEN
    name: str = ""
    scope: tuple[int, ...] = field(init=False)

    def __post_init__(self) -> None:
        self.scope = tuple({literal[0]: None for literal in self.literals})

    def cost(self, assignment: Sequence[int]) -> int:
        for variable, value, equal in self.literals:
            if (assignment[variable] == value) == equal:
                return 0
        return self.weight

    def decompose(self, into: Decomposition) -> None:
        into.clauses.append(self)


@dataclass(slots=True, eq=False)
class SparseTable(Function):
    """A default cost and its exceptions, for tables too wide to list in full."""

    scope: tuple[int, ...]
    default: int
    exceptions: Mapping[tuple[int, ...], int]
    name: str = ""

    def cost(self, assignment: Sequence[int]) -> int:
        values = tuple([assignment[variable] for variable in self.scope])
        return self.exceptions.get(values, self.default)

    def decompose(self, into: Decomposition) -> None:
        """A tuple dearer than the default is a clause; a new variable may pick a cheaper one."""
        cheaper = {}
        for values, cost in self.exceptions.items():
            if cost == self.default:
                continue
            if cost != FORBIDDEN and (self.default == FORBIDDEN or cost < self.default):
                cheaper[values] = cost
            else:
                surplus = FORBIDDEN if cost == FORBIDDEN else cost - self.default
                pairs = zip(self.scope, values, strict=True)
                into.clause([(variable, value, False) for variable, value in pairs], surplus)
        if not cheaper:
            into.clause([], self.default)
            return
        picked = into.variable(len(cheaper) + 1)
        into.table([picked], np.array([*cheaper.values(), self.default], dtype=np.int64))
        for row, values in enumerate(cheaper):
            for variable, value in zip(self.scope, values, strict=True):
                into.clause([(picked, row, False), (variable, value, True)])


class Row(NamedTuple):
    """The terms should add up to `bound`. Falling short by s costs the s-th cost, or the last."""

    terms: Terms
    bound: int
    costs: list[int]


class Decomposition:
    """Tables, clauses and rows over a problem's variables, followed by any new ones."""

    def __init__(self, domains: Iterable[int], tick: Callable[[], None] = lambda: None) -> None:
        self.domains, self._tick, self._work = list(domains), tick, 0
        self.tables: list[Table] = []
        self.clauses: list[Clause] = []
        self.rows: list[Row] = []
        self.digits: dict[int, range] = {}  # of the variables held in binary, lowest first

    def spend(self, work: int) -> None:
        """Count terms that were handled, so that `tick` is called often."""
        self._work += 1 + work
        if self._work > _WORK:
            self._work = 0
            self._tick()

    def variable(self, size: int = 2) -> int:
        """A new variable with values 0 to size - 1."""
        self.domains.append(size)
        return len(self.domains) - 1

    def table(self, scope: Iterable[int], costs: NDArray[np.int64]) -> None:
        self.tables.append(Table(tuple(scope), costs))

    def clause(self, literals: Iterable[Literal], weight: int = FORBIDDEN) -> None:
        """Pay `weight` unless a literal holds. Without literals this is a constant."""
        self.clauses.append(Clause(tuple(literals), weight))
        self.spend(len(self.clauses[-1].literals))

    def row(self, terms: Terms, bound: int, costs: list[int]) -> None:
        self.rows.append(Row(terms, bound, costs))

    def hold_in_binary(self, variable: int) -> None:
        """Replace a variable by its digits. From now on only `number` may speak of it."""
        last, self.domains[variable] = self.domains[variable] - 1, 1
        self.digits[variable] = range(len(self.domains), len(self.domains) + last.bit_length())
        self.domains += [2] * last.bit_length()
        self.row({pair: -w for pair, w in self.number(variable).items()}, -last, [FORBIDDEN])

    def number(self, variable: int) -> Terms:
        """A variable's value, as a sum."""
        if variable in self.digits:
            return {(digit, 1): 1 << place for place, digit in enumerate(self.digits[variable])}
        return {(variable, value): value for value in range(1, self.domains[variable])}
