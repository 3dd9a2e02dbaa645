"""Finding a range for each integer column whose own bounds are missing or too far apart.

A row bounds a column once its other terms are bounded; that keeps every solution. Failing that, a
column that costs more as it grows need never pass the point from which growing helps no row; that
keeps some optimum. Bounds are rounded outwards, so floating point cannot cut a solution off.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from hslub.formats.mip.program import Column, Program, Row
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted

_SLACK = 1e-11  # of the sizes of a row's terms
_LARGEST = 2.0**53  # beyond this, floats skip integers


def find_ranges(program: Program) -> list[range]:
    """One is empty if its column has no value. Raises InputError if one cannot be found."""
    columns = program.columns
    wide = {index for index, column in enumerate(columns) if _is_wide(column)}
    if wide:
        rows_of = program.rows_by_column()
        _propagate(program, wide, rows_of, wide)
        _cap_by_cost(program, wide, rows_of)
    for column in filter(_is_wide, columns):
        name = quoted(column.name)
        for side, bound in ("lower", column.lower), ("upper", column.upper):
            if abs(bound) > _LARGEST:
                raise InputError(f"column {name} needs a finite {side} bound, and none is implied")
        raise InputError(f"column {name} has more than 2^31 values; give it tighter bounds")
    return [range(math.ceil(each.lower), math.floor(each.upper) + 1) for each in columns]


def _is_wide(column: Column) -> bool:
    if max(abs(column.lower), abs(column.upper)) > _LARGEST:
        return True
    return column.upper - column.lower >= limits.LARGEST_RANGE


def _propagate(
    program: Program, wide: set[int], rows_of: list[list[int]], changed: Iterable[int]
) -> None:
    """A row is looked at again only when a column of it gains a side or becomes narrow enough."""
    queued = {row for column in changed for row in rows_of[column]}
    waiting = deque(sorted(queued))
    while waiting:
        queued.remove(index := waiting.popleft())
        for sign, bound in _sides(row := program.rows[index]):
            for own, limit in _limits(program, row, sign, bound, wide, greatest=False):
                column = program.columns[own]
                before = _is_wide(column), math.isinf(column.lower), math.isinf(column.upper)
                if sign * row.terms[own] > 0:
                    column.upper = min(column.upper, limit)
                else:
                    column.lower = max(column.lower, limit)
                if before != (_is_wide(column), math.isinf(column.lower), math.isinf(column.upper)):
                    waiting += (other for other in rows_of[own] if other not in queued)
                    queued.update(rows_of[own])


def _cap_by_cost(program: Program, wide: set[int], rows_of: list[list[int]]) -> None:
    candidates, capped = sorted(wide - program.quadratic_columns()), list[Column]()
    while True:
        before = len(capped)
        for index in candidates:
            if _is_wide(program.columns[index]) and _cap(program, index, rows_of[index]):
                capped.append(program.columns[index])
                _propagate(program, wide, rows_of, [index])
        if len(capped) == before:
            break
    if capped:
        first = capped[0]
        program.warnings.append(
            f"unbounded columns are given a range that keeps an optimum, such as "
            f"{math.ceil(first.lower):,} to {math.floor(first.upper):,} for {quoted(first.name)}"
        )


def _cap(program: Program, index: int, rows: list[int]) -> bool:
    """Whether the column became narrow, by an end beyond which it only costs and helps no row."""
    column = program.columns[index]
    cost = -column.cost if program.maximize else column.cost
    for direction, start in (1, column.lower), (-1, column.upper):
        if direction * cost < 0 or abs(start) > _LARGEST:
            continue
        enough = direction * start
        for row in map(program.rows.__getitem__, rows):
            for sign, bound in _sides(row):
                if direction * sign * row.terms[index] < 0:
                    found = dict(_limits(program, row, sign, bound, {index}, greatest=True))
                    enough = max(enough, direction * found[index] if found else math.inf)
        if enough - direction * start < limits.LARGEST_RANGE - 1:
            if direction > 0:
                column.upper = min(column.upper, math.ceil(enough))
            else:
                column.lower = max(column.lower, -math.ceil(enough))
            return True
    return False


def _sides(row: Row) -> list[tuple[int, float]]:
    """The row as inequalities: a sign times its sum is at most a bound."""
    return [side for side in ((1, row.upper), (-1, -row.lower)) if side[1] < math.inf]


def _limits(
    program: Program, row: Row, sign: int, bound: float, wanted: set[int], *, greatest: bool
) -> Iterator[tuple[int, float]]:
    """For each wanted column, its value at which the inequality is just met while all other terms
    are at their least, or their `greatest`. It is left out if one of those is infinite."""
    ends = {}
    for index, weight in row.terms.items():
        column = program.columns[index]
        end = column.upper if (sign * weight > 0) == greatest else column.lower
        ends[index] = sign * weight * (end if abs(end) <= _LARGEST else math.inf)
    infinite = {index for index, end in ends.items() if math.isinf(end)}
    finite = [end for end in ends.values() if math.isfinite(end)]
    room = bound - math.fsum(finite)
    slack = _SLACK * (abs(bound) + sum(map(abs, finite)))
    for index in filter(wanted.__contains__, row.terms):
        if infinite <= {index}:
            own = 0 if infinite else ends[index]
            yield index, (room + own + (-slack if greatest else slack)) / (sign * row.terms[index])
