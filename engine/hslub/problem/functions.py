"""Cost functions. Each decomposes into the few kinds that the solver takes."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import NUMBER, Ints, Linears, lengths
from hslub.problem import diagrams, limits
from hslub.problem.layouts import Layout

FORBIDDEN = -1
"""In place of a cost: no solution may do this. Every other cost is non-negative."""

Literal = tuple[int, int, bool]
"""(variable, value, True) holds if the variable takes the value; with False, if it does not."""
Terms = dict[tuple[int, int], int]
"""What each (variable, value) adds to a sum when it is taken. For a variable that is held as an
integer, (variable, NUMBER) adds its coefficient times the variable's value."""

MEMBERS = "functions"
"""The parameter that holds the `members` of a function in intension."""

FEW_VALUES = 8
"""An integer stays one if functions name no more of its values than this."""

_WORK = 20_000  # terms between two ticks
_ENTRIES_PER_CLAUSE = 32  # of a full table, which take as much memory as a clause being built
_MOST_AXES = 30
_SPELLED = 64  # values of a listed variable, up to which a sum has a term for each
_LARGEST_CONSTANT = 1 << 58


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

    @property
    def enumerated(self) -> Iterable[int]:
        """The variables of which its decomposition may name many values, one by one."""
        return set(self.scope).difference(self.numbers)

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        """The few values that its decomposition names of other variables, as (variable, value)."""
        return ()

    @property
    def members(self) -> Sequence[Function]:
        """The functions that it is made of. Their costs are whole numbers of no unit."""
        return ()

    def layout(self, assignment: Sequence[int]) -> Layout | None:
        """What a solution makes of it, if that can be drawn."""
        return None

    def spelled_out(self) -> Function:
        """The same function with a term for each value, as toulbar2 reads it. Most functions have
        no other form."""
        return self

    def stored_in(self, version: int) -> Iterable[Function]:
        """What a checkpoint of this format has in its place."""
        return [self.spelled_out() if version < 3 else self]

    def extent(self, domains: Sequence[int]) -> int:
        """Roughly the terms of its decomposition, where that can be far more than a file lists.

        A variable that is held as an integer has 1 in `domains`.
        """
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
        into.clause(self.literals, self.weight)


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

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope if len(self.exceptions) > FEW_VALUES else ()

    def decompose(self, into: Decomposition) -> None:
        """Costs move and values are pruned best in a full table, so it becomes one if it can.

        Otherwise a tuple dearer than the default is a clause, and a new variable may pick a
        cheaper one.
        """
        shape, cheaper = [into.domains[variable] for variable in self.scope], {}
        if self._fits_table(shape) and not any(x in into.integers for x in self.scope):
            costs = np.full(shape, self.default, np.int64)
            costs[tuple(np.array([*self.exceptions]).T)] = [*self.exceptions.values()]
            into.table(self.scope, costs)
            into.spend(len(self.exceptions))
            return
        if diagrams.is_worthwhile(len(self.exceptions) * len(shape)) and self._only_allows():
            layers = diagrams.of_tuples(np.array([*self.exceptions], np.int64))
            diagrams.require_path(into, self.scope, layers)
            return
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
        if self.default == FORBIDDEN:
            _require_supports(into, self.scope, [*cheaper], picked)

    def _only_allows(self) -> bool:
        return self.default == FORBIDDEN and not any(self.exceptions.values())

    def _fits_table(self, shape: list[int]) -> bool:
        """Whether that takes no more memory than the clauses which tie a picker to each tuple."""
        size, tuples = math.prod(shape), len(self.exceptions)
        picks = self.default != 0 and len(shape) <= _MOST_AXES
        return picks and 0 < size <= _ENTRIES_PER_CLAUSE * tuples * len(shape)


def _require_supports(
    into: Decomposition, scope: Sequence[int], tuples: list[tuple[int, ...]], picked: int
) -> None:
    """A value needs a tuple that has it. This is implied, but it lets propagation remove values."""
    for variable, column in zip(scope, zip(*tuples, strict=True), strict=True):
        supports: dict[int, list[Literal]] = {}
        for row, value in enumerate(column):
            supports.setdefault(value, []).append((picked, row, True))
        into.clause([(variable, value, True) for value in supports])
        for value, rows in supports.items():
            into.clause([(variable, value, False), *rows])


class RowLists:
    """Rows end to end, as `Rows` will hold them."""

    def __init__(self) -> None:
        self.sizes, self.bounds, self.steps = array("q"), array("q"), array("q")
        self.items = array("q")  # a variable, a value and a coefficient for each term
        self.costs: list[int] = []  # so many `steps` for each

    def add(self, terms: Terms, bound: int, costs: list[int]) -> None:
        self.items.extend([n for pair, weight in sorted(terms.items()) for n in (*pair, weight)])
        self.sizes.append(len(terms))
        self.bounds.append(bound)
        self.steps.append(len(costs))
        self.costs += costs


class ClauseLists:
    """Clauses end to end. A literal may be repeated, or be there with its opposite."""

    def __init__(self) -> None:
        self.sizes, self.weights = array("q"), list[int]()
        self.items = array("q")  # a variable, a value and a sign for each literal


class NativeLists:
    """The global constraints of one kind, end to end, as `network.natives` will hold them."""

    def __init__(self) -> None:
        self.sizes, self.numbers = array("q"), array("q")  # by constraint
        self.widths, self.constants = array("q"), array("q")  # by operand
        self.fields = array("q")  # by operand and field
        self.items = array("q")  # a variable, a value and a coefficient for each term


class Decomposition:
    """Tables, clauses, rows and global constraints over a problem's variables, then any new ones.

    A variable is either listed, or held as an integer. An integer may be in no table, and a row
    with a NUMBER term is hard.
    """

    def __init__(self, domains: Iterable[int], tick: Callable[[], None] = lambda: None) -> None:
        self.domains, self._tick, self._work = list(domains), tick, 0
        self.tables: list[Table] = []
        self.clauses = ClauseLists()
        self.rows = RowLists()
        self.integers: dict[int, range] = {}  # with the values that each may still take
        self.slopes: list[tuple[int, int, int]] = []  # as `price` takes them
        self.natives: dict[str, NativeLists] = {}  # by the name of their folder
        self._sums = Counter[int]()  # by variable, how many asked for its `short_number`
        self._twins: dict[int, int] = {}  # the integer that equals a listed variable
        self._bounds: dict[tuple[int, int], int] = {}  # the Boolean for "integer >= bound"
        self._equalities: dict[tuple[int, int], int] = {}  # the Boolean for "integer = value"

    def spend(self, work: int) -> None:
        """Count terms that were handled, so that `tick` is called often."""
        self._work += 1 + work
        if self._work > _WORK:
            self._work = 0
            self._tick()

    def variable(self, size: int = 2) -> int:
        """A new listed variable with values 0 to size - 1."""
        self.domains.append(size)
        return len(self.domains) - 1

    def integer(self, size: int) -> int:
        """A new integer with values 0 to size - 1. The size is at most 2^31."""
        self.hold_as_integer(variable := self.variable(size))
        return variable

    def hold_as_integer(self, variable: int) -> None:
        self.integers[variable] = range(self.domains[variable])

    def number(self, variable: int) -> Terms:
        """A variable's value, as a sum."""
        if variable in self.integers:
            return {(variable, NUMBER): 1}
        return {(variable, value): value for value in range(1, self.domains[variable])}

    def short_number(self, variable: int, rows: int = 1) -> Terms:
        """As `number`. But among integers, a listed variable of many values that is in many sums
        gets an integer of its own, so that each further sum needs only one term for it. This sum
        will be in so many `rows`."""
        if variable in self.integers or not self.integers or self.domains[variable] <= _SPELLED:
            return self.number(variable)
        self._sums[variable] += rows
        if self._sums[variable] <= 2:  # as many as tie it to its integer
            return self.number(variable)
        if variable not in self._twins:
            twin = self._twins[variable] = self.integer(self.domains[variable])
            terms = self.number(variable) | {(twin, NUMBER): -1}
            self.row(terms, 0, [FORBIDDEN])
            self.row({pair: -weight for pair, weight in terms.items()}, 0, [FORBIDDEN])
        return self.number(self._twins[variable])

    def table(self, scope: Iterable[int], costs: NDArray[np.int64]) -> None:
        self.tables.append(Table(tuple(scope), costs))

    def clause(self, literals: Iterable[Literal], weight: int = FORBIDDEN) -> None:
        """Pay `weight` unless a literal holds. Without literals this is a constant."""
        items: list[int] = []
        for variable, value, equal in literals:
            if not 0 <= value < self.domains[variable]:
                if not equal:
                    return
            elif variable in self.integers:
                items += (*self._listed(variable, value), equal)
            else:
                items += variable, value, equal
        self.clauses.items.extend(items)
        self.clauses.sizes.append(size := len(items) // 3)
        self.clauses.weights.append(weight)
        self.spend(size)

    def row(self, terms: Terms, bound: int, costs: list[int]) -> None:
        """The terms should reach `bound`. Falling short by s costs the s-th cost, or the last."""
        self.rows.add(self._on_listed(terms) if self.integers else terms, bound, costs)

    def hard_rows(self, rows: Linears) -> None:
        """Many at once, on listed variables. Each one's items are sorted, and none is repeated."""
        lists = self.rows
        _extend(lists.items, np.column_stack(rows[1:4]))
        _extend(lists.sizes, lengths(rows.starts))
        _extend(lists.bounds, rows.bounds)
        lists.steps.extend([1] * len(rows.bounds))
        lists.costs += [FORBIDDEN] * len(rows.bounds)

    def listed(self, variables: Ints, values: Ints) -> tuple[Ints, Ints]:
        """With a Boolean in place of each integer that takes a value."""
        pairs = np.column_stack((variables, values)).astype(np.int64, copy=False)
        for at in np.flatnonzero(np.isin(variables, [*self.integers])).tolist():
            pairs[at] = self._listed(*pairs[at].tolist())
        return pairs[:, 0], pairs[:, 1]

    def narrow(self, integer: int, low: int, high: int) -> None:
        """An integer lies between two bounds, inclusive."""
        own = self.integers[integer]
        self.integers[integer] = range(max(own.start, low), min(own.stop, high + 1))

    def price(self, integer: int, slope: int, free: int) -> None:
        """Pay `slope * (value - free)`, which must not be negative at any value left."""
        self.slopes.append((integer, slope, free))

    def native(
        self, kind: str, operands: Iterable[tuple[Terms, int, Sequence[int]]], number: int = 0
    ) -> None:
        """A hard constraint that the network holds whole. Its folder says what its numbers mean.

        Each operand is terms, a constant, and its further fields. It must be `fit_for_a_native`.
        """
        lists = self.natives.setdefault(kind, NativeLists())
        before = len(lists.widths)
        for terms, constant, fields in operands:
            if terms:
                terms = self._on_listed(terms) if self.integers else terms
                for pair, weight in sorted(terms.items()):
                    lists.items.extend((*pair, weight))
                self.spend(len(terms))
            lists.widths.append(len(terms))
            lists.constants.append(constant)
            lists.fields.extend(fields)
        lists.sizes.append(len(lists.widths) - before)
        lists.numbers.append(number)

    def native_in_bulk(self, kind: str, operands: Linears, fields: Ints, number: int) -> None:
        """As `native`, from arrays. The operands are on listed variables."""
        lists = self.natives.setdefault(kind, NativeLists())
        _extend(lists.items, np.column_stack(operands[1:4]))
        _extend(lists.widths, lengths(operands.starts))
        _extend(lists.constants, -operands.bounds)
        _extend(lists.fields, fields)
        lists.sizes.append(len(fields))
        lists.numbers.append(number)
        self.spend(len(fields))

    def fit_for_a_native(self, terms: Terms, constant: int) -> bool:
        """Whether one integer can stand for this sum, and its size is well within 64 bits."""
        ends = dict[object, tuple[int, int]]()  # a listed variable adds only one of its terms
        for (variable, value), weight in terms.items():
            key = (variable, value) if variable in self.integers else variable
            weight *= self.domains[variable] - 1 if value == NUMBER else 1
            low, high = ends.get(key, (0, 0))
            ends[key] = min(low, weight), max(high, weight)
        spread = sum(high - low for low, high in ends.values())
        return spread < limits.LARGEST_RANGE and abs(constant) < _LARGEST_CONSTANT

    def reaches(self, integer: int, bound: int) -> int:
        """The Boolean that holds just when an integer reaches a bound above 0."""
        if (integer, bound) not in self._bounds:
            bit = self._bounds[integer, bound] = self.variable()
            number, rest = (integer, NUMBER), self.domains[integer] - bound
            self.rows.add({number: 1, (bit, 1): -bound}, 0, [FORBIDDEN])
            self.rows.add({number: -1, (bit, 1): rest}, 1 - bound, [FORBIDDEN])
        return self._bounds[integer, bound]

    def _on_listed(self, terms: Terms) -> Terms:
        listed = {self._listed(*pair): weight for pair, weight in terms.items()}
        if len(listed) < len(terms):  # a value at the end of a range has its bound's Boolean
            listed = dict.fromkeys(listed, 0)
            for pair, weight in terms.items():
                listed[self._listed(*pair)] += weight
        return listed

    def _listed(self, variable: int, value: int) -> tuple[int, int]:
        """In place of an integer taking a value, a Boolean taking one just then."""
        if value == NUMBER or variable not in self.integers:
            return variable, value
        if not value:
            return self.reaches(variable, 1), 0
        if value == self.domains[variable] - 1:
            return self.reaches(variable, value), 1
        if (variable, value) not in self._equalities:
            reached, passed = self.reaches(variable, value), self.reaches(variable, value + 1)
            equal = self._equalities[variable, value] = self.variable()
            self.clause([(equal, 1, False), (reached, 1, True)])
            self.clause([(equal, 1, False), (passed, 1, False)])
            self.clause([(equal, 1, True), (reached, 1, False), (passed, 1, True)])
        return self._equalities[variable, value], 1


def _extend(numbers: array[int], more: Ints) -> None:
    numbers.frombytes(np.ascontiguousarray(more, np.int64).reshape(-1).view(np.uint8).data)
