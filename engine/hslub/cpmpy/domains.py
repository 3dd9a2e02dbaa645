"""The values that are left to a variable by the constraints on it alone."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from cpmpy.expressions.core import Comparison
from cpmpy.expressions.globalfunctions import Element
from cpmpy.expressions.variables import _NumVarImpl

_MOST_LISTED = 256  # values, in a domain with holes

Values = Sequence[int]
"""In rising order: a range if they are evenly spaced, and otherwise a tuple."""


def declared(variable: Any) -> range:
    return range(int(variable.lb), int(variable.ub) + 1)


def bounds_of(expression: Any) -> tuple[int, int]:
    """As its `get_bounds`, which is slow on a long array of numbers."""
    if isinstance(expression, Element) and getattr(expression.args[0], "dtype", None) == np.int64:
        return int(expression.args[0].min()), int(expression.args[0].max())
    low, high = expression.get_bounds()
    return low, high


def spaced(numbers: Iterable[int]) -> Values:
    rising = sorted({*numbers})
    step = rising[1] - rising[0] if len(rising) > 1 else 1
    even = range(rising[0], rising[-1] + 1, step) if rising else range(0)
    return even if len(even) == len(rising) and [*even] == rising else tuple(rising)


def restrictions(constraint: Any) -> list[tuple[Any, Values]]:
    """If all that it says is that some variables lie within some values: those."""
    name = constraint.name
    if isinstance(constraint, Comparison) and name != "!=":
        variable, number = constraint.args
        if _is_plain(variable) and isinstance(number, int | np.integer):
            low, high = int(variable.lb), int(variable.ub)
            low = low if name[0] == "<" else max(low, int(number) + (name == ">"))
            high = high if name[0] == ">" else min(high, int(number) - (name == "<"))
            return [(variable, range(low, high + 1))]
    elif name == "indomain" and not isinstance(constraint, _NumVarImpl):
        variable, numbers = constraint.args
        if _is_plain(variable) and _are_whole(numbers):
            values = spaced(map(int, numbers))
            if isinstance(values, range) or len(values) <= _MOST_LISTED:
                return [(variable, values)]
    elif name == "table" and not isinstance(constraint, _NumVarImpl):
        variables, rows = constraint.args
        if len(rows) == 1 and all(map(_is_plain, variables)) and _are_whole(rows[0]):
            pairs = zip(variables, map(int, rows[0]), strict=True)
            return [(variable, range(number, number + 1)) for variable, number in pairs]
    return []


def narrow(domains: dict[str, Values], found: list[tuple[Any, Values]]) -> bool:
    """Returns whether the domains now say it all. One is never left empty."""
    for variable, values in found:
        if not (left := _common(domains.get(variable.name) or declared(variable), values)):
            return False
        domains[variable.name] = left
    return bool(found)


def _common(one: Values, other: Values) -> Values:
    if isinstance(one, range) and isinstance(other, range) and one.step == other.step == 1:
        return range(max(one.start, other.start), min(one.stop, other.stop))
    if isinstance(one, range) and one.step == 1:
        one, other = other, one
    return spaced(number for number in one if number in other)


def _is_plain(item: Any) -> bool:
    """A variable, and not the negation of one."""
    return isinstance(item, _NumVarImpl) and not hasattr(item, "_bv")


def _are_whole(numbers: Any) -> bool:
    return all(isinstance(number, int | np.integer) for number in numbers)
