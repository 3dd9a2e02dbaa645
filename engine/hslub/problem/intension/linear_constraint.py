"""The one linear constraint: a sum, an interval for it, a condition and a cost."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hslub.problem.functions import FEW_VALUES, Function, Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Bit, Gates, negate
from hslub.problem.intension.operands import Condition, holds
from hslub.problem.intension.penalty import FORBID, Penalty

Weights = Mapping[int, Mapping[int, int]]
"""By variable, what each of its values adds to a sum."""


class Rule(NamedTuple):
    """Pay for a sum's distance from an interval; or if that is `avoided`, for being inside."""

    low: Amount = -math.inf
    high: Amount = math.inf
    penalty: Penalty = FORBID
    avoided: bool = False  # then the interval is one number


class Linear(Intension):
    """It asks nothing unless its condition holds."""

    spelling: Callable[[], Function] | None = None  # gives `spelled_out`

    def __init__(
        self,
        call: Call,
        stored_as: str,
        rule: Rule,
        weights: Weights,
        slopes: Sequence[tuple[int, int]] = (),
        products: Sequence[tuple[int, Condition]] = (),
        condition: Condition = (),
    ) -> None:
        """A slope (x, c) adds c times the value index of x. A product adds its weight if all its
        variables take their values."""
        super().__init__(call)
        self.stored_as, self.rule, self.weights = stored_as, rule, weights
        self.slopes, self.products, self.condition = slopes, products, condition
        for variable, _ in slopes:
            self.check_value(variable, 0)
        for variable, value in self._pairs:
            self.check_value(variable, value)

    def spelled_out(self) -> Function:
        return self.spelling() if self.spelling else self

    @cached_property
    def numbers(self) -> Sequence[int]:
        sizes, multiplied = self.sizes, {x for _, pairs in self.products for x, _ in pairs}
        wide = ((x, own) for x, own in self.weights.items() if sizes[x] > 2)
        even = [x for x, own in wide if linear.evenly_spaced(own, sizes[x])]
        return [x for x, _ in self.slopes] + [x for x in even if x not in multiplied]

    @property
    def enumerated(self) -> Iterable[int]:
        many = {x for x, own in self.weights.items() if len(own) > FEW_VALUES}
        return many and many.difference(self.numbers[len(self.slopes) :])

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        few = ((x, own) for x, own in self.weights.items() if len(own) <= FEW_VALUES)
        return [*((x, value) for x, own in few for value in own), *self._pairs]

    @property
    def _pairs(self) -> list[tuple[int, int]]:
        conditions = self.condition, *(pairs for _, pairs in self.products)
        return [(variable, value) for pairs in conditions for variable, value in pairs]

    def mirrors(self, other: Function) -> bool:
        """Whether both are hard, and bound one sum from its two sides at one number."""
        if not isinstance(other, Linear) or self.condition != other.condition:
            return False
        (low, high, penalty, _), theirs = self.rule, other.rule
        if min(penalty.weight, theirs.penalty.weight) < self.top or low == high or self.products:
            return False
        if (self.weights, self.slopes) == (other.weights, other.slopes):
            return (low, high) == (theirs.high, math.inf) or (low, high) == (-math.inf, theirs.low)
        opposite = {x: {v: -w for v, w in own.items()} for x, own in other.weights.items()}
        same = self.weights == opposite and not (self.slopes or other.slopes)
        return same and (low, high) == (-theirs.low, theirs.high)

    def extent(self, domains: Sequence[int]) -> int:
        return sum(domains[x] for x, _ in self.slopes) + sum(map(len, self.weights.values()))

    def total(self, assignment: Sequence[int]) -> int:
        total = sum([own.get(assignment[x], 0) for x, own in self.weights.items()])
        total += sum([slope * assignment[variable] for variable, slope in self.slopes])
        return total + sum([weight for weight, pairs in self.products if holds(pairs, assignment)])

    def amount(self, assignment: Sequence[int]) -> Amount:
        if self.condition and not holds(self.condition, assignment):
            return 0
        (low, high, penalty, avoided), total = self.rule, self.total(assignment)
        if low <= total <= high:
            return penalty.of(1) if avoided else 0
        return 0 if avoided else penalty.of(int(low - total if total < low else total - high))

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        """The sum, as terms and a constant."""
        into, terms, constant = gates.into, Terms(), 0
        for variable, own in self.weights.items():
            size = self.sizes[variable]
            if variable in into.integers and linear.evenly_spaced(own, size):
                terms |= dict.fromkeys(into.number(variable), own.get(1, 0) - own.get(0, 0))
                constant += own.get(0, 0)
            else:
                for value, weight in own.items():
                    terms[variable, value] = weight * (value < size)
        number = into.short_number if len(self.slopes) > 1 else into.number
        for variable, slope in self.slopes:
            for pair, factor in number(variable).items():
                terms[pair] = terms.get(pair, 0) + slope * factor
        for weight, pairs in self.products:
            pair = gates.all_taken(pairs)
            terms[pair] = terms.get(pair, 0) + weight
        return {pair: weight for pair, weight in terms.items() if weight}, constant

    def encode(self, gates: Gates) -> None:
        (terms, constant), (low, high, penalty, avoided) = self.terms(gates), self.rule
        waivers: list[Bit] = [(variable, value, False) for variable, value in self.condition]
        if not avoided:
            ends = (end if abs(end) == math.inf else end - constant for end in (low, high))
            linear.charge_outside(gates, terms, next(ends), next(ends), penalty, penalty, waivers)
            return
        above, number = gates.fresh(), int(low) - constant
        if gates.forbids(penalty.weight):
            below = negate(above)
        else:
            gates.prefer([above, below := gates.fresh(), *waivers], penalty.weight)
            waivers = []
        linear.require(gates, terms, number + 1, negate(above), *waivers)
        linear.require(gates, linear.negated(terms), 1 - number, negate(below), *waivers)
