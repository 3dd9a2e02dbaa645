"""Finding a range for each integer column whose own bounds are missing or too far apart.

A row bounds a column once its other terms are bounded; that keeps every solution. Failing that, a
column that costs more as it grows need never pass the point from which growing helps no row; that
keeps some optimum. Failing that too, a ceiling on the objective is one more row; that keeps every
solution below the ceiling.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from hslub.formats.mip.program import Bound, Program, Row
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.numeric import Exact, Real, error_of, reciprocal, size_of, value_of
from hslub.problem.quoting import quoted

_End = Exact | float
_ROOM = 10**6  # values, at least, that a ceiling leaves to each column where it can
_BEYOND_THE_DATA = 1000  # times what any one row asks of a column


class Ranges(NamedTuple):
    values: list[range]  # one is empty if its column has no value
    narrowed: set[int]  # the columns whose range keeps only some optimum
    implied: set[int]  # those that state no range
    unbounded: int | None = None  # a column that only the ceiling bounds
    ceiling: Exact = 0  # on the objective as it is minimised


def find_ranges(program: Program) -> Ranges:
    """Raises InputError if one cannot be found."""
    search = _Search(program)
    search.narrow()
    if not search.wide:
        return search.ranges()
    priced = [*filter(search.cost, search.wide)]
    if priced and not program.products and (least := search.least_objective()) is not None:
        for room in search.rooms(priced):
            if not (attempt := search.below(least + room)).wide and all(attempt.ranges().values):
                return attempt.ranges()._replace(unbounded=priced[0], ceiling=least + room)
    name = quoted(program.columns[column := min(search.wide)].name)
    for side, bound in ("lower", search.lower[column]), ("upper", search.upper[column]):
        if isinstance(bound, float):
            raise InputError(f"column {name} needs a finite {side} bound, and none is implied")
    raise InputError(f"column {name} has more than 2^31 values; give it tighter bounds")


def outwards(number: Bound, direction: int) -> _End:
    if isinstance(number, float):
        return number
    return value_of(number) + direction * error_of(number)


class _Search:
    def __init__(self, program: Program) -> None:
        self._program, self._rows, self._narrowed = program, program.rows, set[int]()
        self.lower = [outwards(column.lower, -1) for column in program.columns]
        self.upper = [outwards(column.upper, 1) for column in program.columns]
        self._open = {index for index in range(len(self.lower)) if self._is_wide(index)}
        self._rows_of = program.rows_by_column() if self._open else []

    @property
    def wide(self) -> list[int]:
        return sorted(filter(self._is_wide, self._open))

    def cost(self, index: int) -> Exact:
        return value_of(self._program.columns[index].cost) * (-1 if self._program.maximize else 1)

    def ranges(self) -> Ranges:
        ends = zip(self.lower, self.upper, strict=True)
        values = [range(math.ceil(a), math.floor(b) + 1) for a, b in ends]
        return Ranges(values, self._narrowed, self._open)

    def narrow(self) -> None:
        self._propagate(self._open)
        wide = self.wide
        candidates = sorted({*wide} - self._program.quadratic_columns())
        switching, capped = self._program.switching_columns(), True
        while capped:
            capped = False
            for index in filter(self._is_wide, candidates):
                if self._cap(index, keeps_zero=index in switching):
                    self._propagate([index])
                    capped = True
        self._narrowed = self._narrowed | {*wide}.difference(self.wide)

    def least_objective(self) -> Exact | None:
        costs = [(self.cost(index), index) for index in range(len(self.lower))]
        ends = [(cost, (self.lower if cost > 0 else self.upper)[at]) for cost, at in costs if cost]
        offset = value_of(self._program.offset) * (-1 if self._program.maximize else 1)
        finite = [cost * end for cost, end in ends if not isinstance(end, float)]
        return offset + sum(finite) if len(finite) == len(ends) else None

    def rooms(self, priced: list[int]) -> list[Exact]:
        """How far above its least the ceiling might lie, the most first."""
        rates, asked = [size_of(self.cost(index)) for index in priced], Fraction(_ROOM)
        for index in priced:
            for row in map(self._rows.__getitem__, self._rows_of[index]):
                sizes = [b for b in (row.lower, row.upper) if not isinstance(b, float)]
                largest = max(size_of(size) for size in (*sizes, *row.terms.values()))
                asked = max(asked, Fraction(_BEYOND_THE_DATA * largest) / size_of(row.terms[index]))
        narrow = (x for x in range(len(self.lower)) if not self._is_wide(x))
        others = sum(
            size_of(self.cost(x)) * Fraction(self.upper[x] - self.lower[x]) for x in narrow
        )
        room = min(max(rates) * asked + others, min(rates) * (limits.LARGEST_RANGE - 2))
        return [Fraction(room) / 100**fewer for fewer in range(3)]

    def below(self, ceiling: Exact) -> "_Search":
        """A copy, narrowed by one more row: the objective is at most this."""
        twin, program = _Search(self._program), self._program
        terms: dict[int, Real] = {x: cost for x in range(len(self.lower)) if (cost := self.cost(x))}
        room = ceiling - value_of(program.offset) * (-1 if program.maximize else 1)
        twin._rows = [*self._rows, Row("", terms, -math.inf, room)]
        for index in terms:
            twin._rows_of[index].append(len(self._rows))
        twin.lower, twin.upper, twin._narrowed = [*self.lower], [*self.upper], self._narrowed
        twin._open = {*self.wide}
        twin.narrow()
        return twin

    def _is_wide(self, index: int) -> bool:
        lower, upper = self.lower[index], self.upper[index]
        infinite = isinstance(lower, float) or isinstance(upper, float)
        return infinite or upper - lower >= limits.LARGEST_RANGE

    def _propagate(self, changed: Iterable[int]) -> None:
        """A row is looked at again only when a column of it gains a side or becomes narrow."""

        def standing(index: int) -> list[bool]:
            infinite = [isinstance(ends[index], float) for ends in (self.lower, self.upper)]
            return [self._is_wide(index), *infinite]

        queued = {row for column in changed for row in self._rows_of[column]}
        waiting = deque(sorted(queued))
        while waiting:
            queued.remove(index := waiting.popleft())
            for sign, bound in () if (row := self._rows[index]).condition else _sides(row):
                for own, limit in self._limits(row, sign, bound, self._open, greatest=False):
                    before = standing(own)
                    if sign * value_of(row.terms[own]) > 0:
                        self.upper[own] = min(self.upper[own], outwards(limit, 1))
                    else:
                        self.lower[own] = max(self.lower[own], outwards(limit, -1))
                    if standing(own) != before:
                        waiting += (other for other in self._rows_of[own] if other not in queued)
                        queued.update(self._rows_of[own])

    def _cap(self, index: int, *, keeps_zero: bool) -> bool:
        """Whether it became narrow, by an end beyond which it only costs and helps no row."""
        for direction, start in (1, self.lower[index]), (-1, self.upper[index]):
            if direction * self.cost(index) < 0 or isinstance(start, float):
                continue
            enough: _End = max(direction * start, 0) if keeps_zero else direction * start
            for row in map(self._rows.__getitem__, self._rows_of[index]):
                for sign, bound in _sides(row):
                    if direction * sign * value_of(row.terms[index]) < 0:
                        found = dict(self._limits(row, sign, bound, {index}, greatest=True))
                        limit = outwards(found[index], -direction) if found else None
                        enough = math.inf if limit is None else max(enough, direction * limit)
                if isinstance(enough, float):
                    break
            if enough - direction * start < limits.LARGEST_RANGE - 1:
                if direction > 0:
                    self.upper[index] = min(self.upper[index], math.ceil(enough))
                else:
                    self.lower[index] = max(self.lower[index], -math.ceil(enough))
                return True
        return False

    def _limits(
        self, row: Row, sign: int, bound: Real, wanted: set[int], *, greatest: bool
    ) -> Iterator[tuple[int, Real]]:
        """For each wanted column, its value at which the inequality is just met while all other
        terms are at their least, or their `greatest`. It is left out if one is infinite."""
        ends, infinite = dict[int, Real](), set[int]()
        for index, weight in row.terms.items():
            end = (self.upper if (sign * value_of(weight) > 0) == greatest else self.lower)[index]
            if not isinstance(end, float):
                ends[index] = sign * weight * end
            elif len(infinite := infinite | {index}) > 1:
                return
        room = bound + -sum(ends.values(), start=0)
        for index in infinite or row.terms:
            if index in wanted:
                own = value_of(ends.get(index, 0))
                yield index, (room + own) * reciprocal(sign * row.terms[index])


def _sides(row: Row) -> list[tuple[int, Real]]:
    """The row as inequalities: a sign times its sum is at most a bound."""
    both = (1, row.upper), (-1, row.lower)
    return [(sign, sign * bound) for sign, bound in both if not isinstance(bound, float)]
