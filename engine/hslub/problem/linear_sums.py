"""A builder's linear constraint, as functions whose size does not grow with a variable's range."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.inequalities import Product, comparison, gathered
from hslub.problem.intension import catalogue
from hslub.problem.intension.linear_constraint import Linear
from hslub.problem.intension.operands import Operand
from hslub.problem.intension.penalty import Penalty

_SPELLED_OUT = 32  # values; a longer range gets one coefficient
_LARGEST_REACH = 10**100  # the sizes of costs are estimated in floats


class Factor(NamedTuple):
    """What a coefficient multiplies: a number for each value of a variable, from `first` on."""

    variable: int
    numbers: Sequence[int]
    first: int = 0

    @property
    def long(self) -> bool:
        return isinstance(self.numbers, range) and len(self.numbers) > _SPELLED_OUT

    @property
    def span(self) -> tuple[int, int]:
        ends = (self.numbers[0], self.numbers[-1]) if self.long else self.numbers
        return min(ends), max(ends)

    @property
    def reach(self) -> int:
        if (reach := max(map(abs, self.span))) >= _LARGEST_REACH:
            raise InputError("a variable in a sum must have values below 10^100 in size")
        return reach

    def terms(self, weight: int) -> Iterator[tuple[Product, int]]:
        for value, number in enumerate(self.numbers, self.first):
            yield ((self.variable, value),), weight * number


def operand_of(factors: Iterable[tuple[Factor, int]], constant: int = 0) -> Operand:
    slopes, weights = Counter[int](), Counter[tuple[int, int]]()
    for (variable, numbers, first), weight in factors:
        if isinstance(numbers, range):
            constant += weight * numbers.start
            slopes[variable] += weight * numbers.step
        else:
            for value, number in enumerate(numbers, first):
                weights[variable, value] += weight * number
    own = [(variable, value, weight) for (variable, value), weight in weights.items() if weight]
    return Operand(constant, [pair for pair in slopes.items() if pair[1]], own)


class LinearSum(NamedTuple):
    factors: Sequence[tuple[Factor, int]]  # each with its coefficient
    sizes: Mapping[int, int]  # of the variables
    penalty: Penalty
    name: str

    def compared(self, comparator: str, bound: int) -> list[Function]:
        long = [(factor, weight) for factor, weight in self.factors if weight and factor.long]
        if not long:
            return self._spelled_out(comparator, bound)
        listable = all(len(factor.numbers) <= limits.LARGEST_DOMAIN for factor, _ in long)
        slopes = Counter[int]()
        for factor, weight in long:
            slopes[factor.variable] += weight * (factor.numbers[1] - factor.numbers[0])
        to = bound - sum(weight * factor.numbers[0] for factor, weight in long)
        terms = gathered(t for f, weight in self.factors if not f.long for t in f.terms(weight))
        if max(map(abs, [to, *slopes.values(), *terms.values()])) >= limits.LARGEST_COST:
            if listable:
                return self._spelled_out(comparator, bound)
            raise InputError("coefficients and bounds must be below 2^63")
        scope = tuple({factor.variable: None for factor, weight in self.factors if weight})
        made = partial(
            catalogue.made,
            "linear",
            scope,
            tuple([self.sizes[variable] for variable in scope]),
            self.name,
            metric=self.penalty.shape,
            cost=self.penalty.weight,
            to=to,
            numbers=[*map(list, slopes.items())],
            terms=[[*pair, weight] for (pair,), weight in terms.items() if weight],
        )
        knapsack = self.penalty.weight == math.inf and comparator != "!="
        sides = [">=", "<="] if knapsack and comparator == "==" else [comparator]
        functions = [made(comparator=side) for side in sides]
        for index, function in enumerate(functions if listable else ()):
            assert isinstance(function, Linear)
            function.spelling = partial(self._side, comparator, bound, index)
            function.name = self.name or ("knapsackv" if knapsack else "weightedsum")
        return list(functions)

    def _side(self, comparator: str, bound: int, index: int) -> Function:
        functions = self._spelled_out(comparator, bound)
        return functions[min(index, len(functions) - 1)]

    def _spelled_out(self, comparator: str, bound: int) -> list[Function]:
        factors = ((f, weight) for f, weight in self.factors if weight or not f.long)
        terms = gathered(term for factor, weight in factors for term in factor.terms(weight))
        return comparison(terms, comparator, bound, self.sizes, self.penalty, self.name)
