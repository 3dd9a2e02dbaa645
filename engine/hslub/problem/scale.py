"""Costs as Python has them, turned into signed integers to be minimised."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from hslub.problem import limits, slips
from hslub.problem.errors import InputError
from hslub.problem.signed import INFINITE

Cost = int | float | Decimal
_EXACT_IN_FLOATS = 2**49


class Scale:
    def __init__(self, decimals: int, maximize: bool) -> None:
        if not isinstance(decimals, int | np.integer) or not 0 <= decimals <= limits.MOST_DECIMALS:
            raise InputError(f"decimals must be from 0 to {limits.MOST_DECIMALS}, not {decimals!r}")
        self.decimals: int = int(decimals)
        self.maximize: bool = bool(maximize)
        self._factor: int = (-1 if maximize else 1) * 10**self.decimals

    def many(self, flat: NDArray[np.generic]) -> NDArray[np.int64]:
        if flat.dtype.kind in "biuf":
            reals = flat.astype(np.float64)
            infinite = np.isinf(reals) if self.maximize else reals == math.inf
            scaled = np.where(infinite, 0, reals) * self._factor
            whole = np.rint(scaled)
            if (np.abs(scaled) < _EXACT_IN_FLOATS).all() and (
                self.decimals or (whole == scaled).all()
            ):
                return np.where(infinite, INFINITE, whole.astype(np.int64))
        return np.array([self.one(cost) for cost in flat.tolist()], dtype=np.int64)

    def one(self, cost: object) -> int:
        if type(cost) is int and abs(scaled := cost * self._factor) <= limits.LARGEST_COST:
            return scaled
        if type(cost) is float and cost == math.inf:
            return INFINITE
        exact: int | Fraction
        if isinstance(cost, Integral | np.bool_):
            slips.warn_if_handle(cost, "a cost")
            exact = int(cost)
        elif not isinstance(cost, Real | Decimal) or str(cost).lower().endswith("nan"):
            raise InputError(f"a cost must be a number, not {cost!r}")
        elif cost == math.inf or (cost == -math.inf and self.maximize):
            return INFINITE
        elif cost == -math.inf:
            raise InputError("a cost cannot be -inf when minimising: inf forbids")
        else:
            exact = Fraction(str(cost))
        if not self.decimals and exact.denominator != 1:
            raise InputError(f"the cost {cost} is not whole: give ProblemBuilder some decimals")
        if abs(scaled := round(exact * self._factor)) > limits.LARGEST_COST:
            raise InputError(f"the cost {cost} is not below 2^63 once its decimals are counted")
        return scaled

    def penalty(self, amount: object) -> int | float:
        """What makes a total worse by that much, in either direction. It may be infinite."""
        if (cost := self.one(amount)) == INFINITE:
            return math.inf
        if cost * self._factor < 0:
            raise InputError(f"a penalty cannot be negative, as {amount} is")
        return abs(cost)

    def signed_penalty(self, amount: object) -> int:
        """A `penalty` as a table of signed costs holds it."""
        return INFINITE if (cost := self.penalty(amount)) == math.inf else int(cost)
