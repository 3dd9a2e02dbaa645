"""Sums of a decomposition's variables, with the arithmetic that global constraints need of them."""

from __future__ import annotations

from dataclasses import dataclass

from hslub.kernels.arrays import NUMBER
from hslub.problem import limits
from hslub.problem.functions import Terms
from hslub.problem.intension import linear
from hslub.problem.intension.gates import Bit, Gates, negate
from hslub.problem.intension.penalty import Penalty

_LISTED = 64  # values of a new variable, in a decomposition that has no integers so far


@dataclass(frozen=True, slots=True)
class Affine:
    """Terms and a constant, whose total lies between `low` and `high`."""

    terms: Terms
    constant: int
    low: int
    high: int

    @classmethod
    def of(cls, gates: Gates, terms: Terms, constant: int = 0) -> Affine:
        least, most = linear.reach(gates, terms)
        return cls(
            terms if least < most else {},
            constant + least * (least == most),
            least + constant,
            most + constant,
        )

    @classmethod
    def number(cls, value: int) -> Affine:
        return cls({}, value, value, value)

    def __add__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.terms, self.constant + other, self.low + other, self.high + other)
        terms = self.terms.copy()
        for pair, weight in other.terms.items():
            if weight := weight + terms.pop(pair, 0):
                terms[pair] = weight
        constant = self.constant + other.constant
        low, high = self.low + other.low, self.high + other.high
        return Affine(terms, constant, low, high) if terms else Affine.number(constant)

    def __neg__(self) -> Affine:
        return Affine(linear.negated(self.terms), -self.constant, -self.high, -self.low)

    def __mul__(self, factor: int) -> Affine:
        terms = {pair: weight * factor for pair, weight in self.terms.items() if factor}
        return Affine(
            terms, self.constant * factor, *sorted((self.low * factor, self.high * factor))
        )

    def __sub__(self, other: Affine | int) -> Affine:
        return self + -other


def require_nonnegative(gates: Gates, total: Affine, when: Bit = True) -> None:
    if total.low < 0:
        linear.require(gates, total.terms, -total.constant, negate(when))


def require_either(gates: Gates, one: Affine, other: Affine) -> None:
    """One of the two is 0 or more, and a new Boolean says which."""
    if max(one.low, other.low) < 0:
        require_nonnegative(gates, one, first := gates.fresh())
        require_nonnegative(gates, other, negate(first))


def implying_nonnegative(gates: Gates, total: Affine) -> Bit:
    """A bit that may hold only if the total is 0 or more."""
    if total.low >= 0 or total.high < 0:
        return total.low >= 0
    require_nonnegative(gates, total, bit := gates.fresh())
    return bit


def is_nonnegative(gates: Gates, total: Affine) -> Bit:
    """A bit that holds just when the total is 0 or more."""
    if len(total.terms) == 1 and total.low < 0 <= total.high:
        (((integer, value), slope),) = total.terms.items()
        if value == NUMBER and slope > 0:
            return gates.into.reaches(integer, -(total.constant // slope)), 1, True
        if value == NUMBER:
            return gates.into.reaches(integer, total.constant // -slope + 1), 1, False
    if not isinstance(bit := implying_nonnegative(gates, total), bool):
        require_nonnegative(gates, -total - 1, negate(bit))
    return bit


def unknown(gates: Gates, most: int) -> Affine:
    """A new quantity that can take every value from 0 to `most`, and perhaps larger ones."""
    into, terms, worth = gates.into, Terms(), 1
    if 0 < most < _LISTED and not into.integers:
        return Affine.of(gates, into.number(into.variable(most + 1)))
    while most > 0:
        digit = into.integer(min(most + 1, limits.LARGEST_RANGE))
        terms |= dict.fromkeys(into.number(digit), worth)
        most, worth = most // limits.LARGEST_RANGE, worth * limits.LARGEST_RANGE
    return Affine.of(gates, terms)


def violation(gates: Gates, most: int, penalty: Penalty) -> Affine:
    """An `unknown` that is paid for; or 0 if the penalty forbids."""
    if gates.forbids(penalty.weight):
        return Affine.number(0)
    amount = unknown(gates, most)
    linear.charge(gates, linear.negated(amount.terms), 0, penalty)
    return amount
