"""An integer program, as cost functions."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from hslub.formats import numerals
from hslub.formats.mip.integrality import make_integer
from hslub.formats.mip.loading import load
from hslub.formats.mip.program import Program, Row
from hslub.formats.mip.ranges import find_ranges
from hslub.formats.source import Source
from hslub.problem import limits
from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_OBJECTIVE = "objective"
_LARGEST_PRODUCT = 10**6  # entries in the table of one quadratic term


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    try:
        program = load(text, source.format)
        on_progress(0.1)
        make_integer(program)
        return _problem(program, find_ranges(program), source.stem, on_progress)
    except InputError as error:
        raise InputError(error.cause, source.label, error.line) from None


def _problem(
    program: Program, ranges: list[range], name: str, on_progress: Callable[[float], None]
) -> Problem:
    decimals = _decimals(program, ranges)
    builder = ProblemBuilder(name, maximize=program.maximize, decimals=decimals)
    for index, (column, values) in enumerate(zip(program.columns, ranges, strict=True)):
        builder.add_variable(column.name, values or range(1))
        if not values:
            builder.allow([index], [], name=f"bounds of {column.name}")
    _add_objective(builder, program, ranges)
    for index, row in enumerate(program.rows):
        _add_row(builder, row, program.warnings)
        if not index % 64:
            on_progress(0.1 + 0.9 * index / len(program.rows))
    return replace(builder.build(), warnings=tuple(program.warnings))


def _decimals(program: Program, ranges: list[range]) -> int:
    """As many as leave the largest term with 15 digits, and the sum of all with 18."""
    reach = [max(1, -values.start, values.stop - 1) for values in ranges]
    terms = [
        (program.offset, 1),
        *((each.cost, reach[c]) for c, each in enumerate(program.columns)),
    ]
    terms += ((weight, reach[a] * reach[b]) for (a, b), weight in program.products.items())
    sizes = [min(abs(cost) * factor, limits.LARGEST_COST) for cost, factor in terms]
    exact = (Fraction(str(cost)) for cost in {cost for cost, _ in terms})
    return numerals.decimals_for(exact, Fraction(max(*sizes, sum(sizes) / 1000)))


def _add_objective(builder: ProblemBuilder, program: Program, ranges: list[range]) -> None:
    costs = {index: _typed(each.cost) for index, each in enumerate(program.columns) if each.cost}
    builder.add_linear_cost(costs, name=_OBJECTIVE)
    if program.offset:
        builder.add_table([], _typed(program.offset), name=_OBJECTIVE)  # type: ignore[arg-type]
    entries = 0
    for pair, weight in program.products.items():
        scope = list(dict.fromkeys(pair))
        entries += (size := math.prod(len(ranges[column]) for column in scope))
        if size > _LARGEST_PRODUCT or entries > limits.MOST_VALUES:
            names = " and ".join(quoted(program.columns[column].name) for column in pair)
            raise InputError(f"the product of columns {names} has too many values to list")
        if size:
            one, other = (np.array(ranges[column], object) for column in pair)
            table = one * other if len(scope) == 1 else np.outer(one, other)
            builder.add_table(scope, table * _typed(weight), name=_OBJECTIVE)


def _typed(number: float) -> int | Decimal:
    return int(number) if number.is_integer() else Decimal(str(number))


def _add_row(builder: ProblemBuilder, row: Row, said: list[str]) -> None:
    """The builder's rule for floats applies, and its first warning joins the file's."""
    terms = {c: int(weight) if weight.is_integer() else weight for c, weight in row.terms.items()}
    sides = {"==": row.lower} if row.lower == row.upper else {">=": row.lower, "<=": row.upper}
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            for comparator, bound in sides.items():
                if math.isfinite(bound):
                    builder.add_linear(terms, comparator, bound, name=row.name)
        except InputError as error:
            raise InputError(f"row {quoted(row.name)}: {error.cause}") from None
    if caught and not any(text.startswith("row ") for text in said):
        said.append(f"row {quoted(row.name)}: {caught[0].message}")
