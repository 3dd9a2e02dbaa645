"""Between the solver's costs (non-negative integers, minimised) and a file's own values."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

Value = int | Decimal
"""A total in the file's own units: an int, or an exact Decimal if the file has decimals."""


@dataclass(frozen=True, slots=True)
class Units:
    """value = (cost + offset) / 10**decimals, negated when the file maximises."""

    decimals: int = 0
    offset: int = 0
    maximize: bool = False

    def value(self, cost: int) -> Value:
        """A total cost as the file would state it."""
        return self._scaled(cost + self.offset)

    def amount(self, cost: int) -> Value:
        """A part of a total, which the offset does not apply to."""
        return self._scaled(cost)

    def cutoff(self, value: Value | float) -> int:
        """The least cost that is not strictly better than `value`."""
        scaled = Fraction(str(value)) * int(10**self.decimals)
        return math.ceil(-scaled if self.maximize else scaled) - self.offset

    def bounds(self, lower: int | None, upper: int | None) -> tuple[Value | None, Value | None]:
        """Bounds on the cost as bounds on the value: maximising swaps them."""
        low, high = (None if cost is None else self.value(cost) for cost in (lower, upper))
        return (high, low) if self.maximize else (low, high)

    def _scaled(self, cost: int) -> Value:
        signed = -cost if self.maximize else cost
        return Decimal(f"{signed}e-{self.decimals}") if self.decimals else signed


def gap(lower: Value | None, upper: Value | None) -> float | None:
    """(upper - lower) / max(|lower|, |upper|), or None while a bound is unknown."""
    if lower is None or upper is None:
        return None
    if lower == upper:
        return 0.0
    low, high = Fraction(lower), Fraction(upper)
    return float((high - low) / max(abs(low), abs(high)))
