"""The numbers of a linear constraint, which may be floats, turned into integers.

A float that looks typed, such as 0.1, is the decimal that it prints as. Any other, such as 1 / 3
or 0.1 * 3, is the rounded result of a computation, and is trusted only to within a small error.
The errors of a row add up to its margin, and a sum within the margin of the bound equals the bound.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hslub.problem import limits, slips
from hslub.problem.errors import InputError

_RELATIVE_ERROR = Fraction(1, 10**14)  # of a computed float: what some hundred operations may lose
_TYPED_DIGITS = 12  # about one computed float in 10,000 prints as briefly, by chance
_LARGEST_DENOMINATOR = 10**6  # of the fraction that a computed float is tried as
_LARGEST_SUM = 2**60  # of a row that is scaled and rounded
_WIDEST_MARGIN = Fraction(1, 10**4)  # as a share of the bound, or of the smallest coefficient
_ADVICE = "round the numbers to fewer digits, or scale them to integers"


class IntegerRow(NamedTuple):
    """The sum of the weighted terms must pass each test, a comparator and a bound."""

    weights: list[int]
    tests: list[tuple[str, int]]


class _Number(NamedTuple):
    printed: Fraction
    value: Fraction
    error: Fraction | int  # how far from `value` the number that was meant may lie


def integer_row(
    coefficients: Sequence[object],
    reaches: Sequence[int],
    comparator: str,
    bound: object,
    *,
    soft: bool,
) -> IntegerRow:
    """`reaches` has, for each coefficient, the largest absolute value that multiplies it.

    A `soft` row is never scaled, since its penalty is paid for each unit of the sum.
    """
    for coefficient in coefficients:
        slips.warn_if_handle(coefficient, "a coefficient")
    given, reaches = [*coefficients, bound], [*reaches, 1]  # from here on, the bound comes last
    numbers = [*map(_number, given)]
    margin = sum(number.error * reach for number, reach in zip(numbers, reaches, strict=True))
    printed, meant = [number.printed for number in numbers], [*map(_simplified, numbers)]
    # Sums of these fractions are so far apart that only one equal to the bound is within the
    # margin. So the row needs no margin, and keeps small integers.
    unit = _common_denominator(meant)
    simple = 2 * margin * unit < 1
    if soft:
        whole = meant if simple else printed
        if _common_denominator(whole) > 1:
            raise InputError("with a penalty, the coefficients and the bound must be whole")
        return _scaled(whole, comparator)
    if simple and _fits(row := _scaled(meant, comparator), reaches):
        return row
    if not any(isinstance(number, float | np.floating) for number in given):
        if unit > 1:
            raise InputError(f"over their common denominator, these fractions pass 2^63: {_ADVICE}")
        return row  # integers that are too large are refused where the functions are made
    if rounded := _rounded([number.value for number in numbers], reaches, comparator, margin):
        return rounded
    cause = "!= cannot allow for" if comparator == "!=" else "this row spans too many digits for"
    if not _fits(row := _scaled(printed, comparator), reaches):
        raise InputError(f"{cause} the rounding of its floats: {_ADVICE}")
    slips.warn(f"{cause} the rounding of its floats, so they are taken as they print: {_ADVICE}")
    return row


def whole_number(given: object) -> int | None:
    meant = _simplified(_number(given))
    return int(meant) if meant.denominator == 1 else None


def _number(given: object) -> _Number:
    try:
        printed = Fraction(int(given) if isinstance(given, int | np.bool_) else str(given))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"a coefficient or bound must be a finite number, not {given!r}") from None
    if not isinstance(given, float | np.floating) or _looks_typed(given):
        return _Number(printed, printed, 0)
    value = Fraction(*given.as_integer_ratio())
    half_step = Fraction(abs(float(np.spacing(given)))) / 2  # a float32 is coarser than 1e-14
    return _Number(printed, value, max(abs(value) * _RELATIVE_ERROR, half_step))


def _looks_typed(number: float | np.floating) -> bool:
    """Whole, or short, or a large amount with few decimals that the float's type holds in full."""
    kind, text = np.finfo(type(number) if isinstance(number, np.floating) else float), str(number)
    digits = len(text.partition("e")[0].replace(".", "").strip("-0"))
    if number.is_integer() and abs(float(number)) <= 2 ** (kind.nmant + 1):
        return True
    few_decimals = int(Decimal(text).as_tuple().exponent) >= -4
    return digits <= kind.precision and (digits <= _TYPED_DIGITS or few_decimals)


def _simplified(number: _Number) -> Fraction:
    """A simple fraction or a short decimal within the number's error, if there is one."""
    if number.error:
        fraction = number.value.limit_denominator(_LARGEST_DENOMINATOR)
        decimal = Fraction(f"{float(number.value):.{_TYPED_DIGITS}g}")
        near = [each for each in (fraction, decimal) if abs(each - number.value) <= number.error]
        return min(near, key=lambda each: each.denominator, default=number.value)
    return number.value


def _common_denominator(numbers: Sequence[Fraction]) -> int:
    return math.lcm(*(number.denominator for number in numbers))


def _scaled(numbers: Sequence[Fraction], comparator: str) -> IntegerRow:
    unit = _common_denominator(numbers)
    *weights, bound = (number.numerator * (unit // number.denominator) for number in numbers)
    return IntegerRow(weights, [(comparator, bound)])


def _fits(row: IntegerRow, reaches: Sequence[int]) -> bool:
    terms = (abs(weight) * reach for weight, reach in zip(row.weights, reaches, strict=False))
    return max([abs(row.tests[0][1]) + 1, *terms]) <= limits.LARGEST_COST


def _rounded(
    numbers: Sequence[Fraction], reaches: Sequence[int], comparator: str, margin: Fraction | int
) -> IntegerRow | None:
    """Scaled as far as 64 bits allow and rounded, with the bound moved by the margin.

    None for `!=`, which is no pair of inequalities, and if the margin would blur the row.
    """
    if comparator == "!=":
        return None
    sizes = [abs(number) * reach for number, reach in zip(numbers, reaches, strict=True)]
    factor = Fraction(2) ** (_LARGEST_SUM.bit_length() - 2 - _log2(sum(sizes, Fraction())))
    whole = [round(number * factor) for number in numbers]
    lost = (abs(n * factor - w) * r for n, w, r in zip(numbers, whole, reaches, strict=True))
    width = margin * factor + sum(lost)
    smallest = min(
        (abs(n) for n, size in zip(numbers[:-1], sizes, strict=False) if size), default=0
    )
    if width > max(abs(numbers[-1]), smallest) * factor * _WIDEST_MARGIN:
        return None
    *weights, bound = whole
    low, high = bound - math.floor(width), bound + math.floor(width)
    bounds = {">=": low, "<": low, "<=": high, ">": high}
    sides = [">=", "<="] if comparator == "==" else [comparator]
    return IntegerRow(weights, [(side, bounds[side]) for side in sides])


def _log2(number: Fraction) -> int:
    """To within 1."""
    return number.numerator.bit_length() - number.denominator.bit_length()
