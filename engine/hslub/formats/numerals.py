"""Numbers as files spell them, turned into exact integers."""

import re
from collections.abc import Iterable
from fractions import Fraction

from hslub.problem import limits

_NUMBER = re.compile(r"[+-]?(\d{1,400}(\.\d{0,400})?|\.\d{1,400})([eE][+-]?\d{1,3})?", re.ASCII)
_INTEGER = re.compile(r"[+-]?\d{1,400}", re.ASCII)
_NUMBERED = re.compile(r"x(0|[1-9]\d{0,17})", re.ASCII)
_SIGNIFICANT_DIGITS = 15
_FEWEST_DECIMALS = 6


def integer(token: str) -> int | None:
    return int(token) if _INTEGER.fullmatch(token) else None


def number(token: str) -> Fraction | None:
    return Fraction(token) if _NUMBER.fullmatch(token) else None


def variable_number(name: str) -> int | None:
    """7 for x7, as pseudo-Boolean files name their variables."""
    return int(name[1:]) if _NUMBERED.fullmatch(name) else None


def is_infinity(token: str) -> bool:
    return token.lower().removeprefix("+") in ("inf", "infinity")


def decimals_for(numbers: Iterable[Fraction], largest: int | Fraction) -> int:
    """The decimals that hold all `numbers` exactly, or that leave `largest` with 15 digits."""
    whole = min(int(largest), 10**_SIGNIFICANT_DIGITS)
    room = _SIGNIFICANT_DIGITS - (len(str(whole)) if whole >= 1 else 0)
    most = min(max(room, _FEWEST_DECIMALS), limits.MOST_DECIMALS)
    decimals = 0
    for denominator in {value.denominator for value in numbers}:
        while decimals < most and 10**decimals % denominator:
            decimals += 1
    return decimals


def spelled(scaled: int, decimals: int) -> str:
    """scaled / 10**decimals, with all its decimals."""
    if not decimals:
        return str(scaled)
    whole, part = divmod(abs(scaled), 10**decimals)
    return f"{'-' if scaled < 0 else ''}{whole}.{part:0{decimals}}"
