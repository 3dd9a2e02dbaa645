"""A builder's comparison of a sum with 0, hard or at a price, and maybe under a condition."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import Floats, Ints
from hslub.problem import coefficients, numeric
from hslub.problem.arguments import Sum
from hslub.problem.coefficients import IntegerRow
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.global_constraints import conditional
from hslub.problem.intension.operands import Condition
from hslub.problem.intension.penalty import Penalty
from hslub.problem.ledger import Charge, Ledger, Part
from hslub.problem.linear_sums import LinearSum, operand_of
from hslub.problem.numeric import Real
from hslub.problem.variables import Variables


class LinearRule(NamedTuple):
    variables: Variables
    difference: Sum
    comparator: str
    cases: Sequence[Condition]  # in which it must hold
    name: str

    @property
    def is_rescaled(self) -> bool:
        """Whether its functions may measure a violation in another unit than it does."""
        terms, constant = self.difference
        if any(type(number) is not int for number in (constant, *(w for _, w in terms))):
            return True
        sizes = self.variables.domains
        pairs = all(sizes[factor.variable].size <= 2 for factor, _ in terms)  # may become a clause
        return pairs and any(numeric.size_of(weight) * factor.reach > 1 for factor, weight in terms)

    def add_to(self, ledger: Ledger, penalty: object) -> None:
        terms, constant = self.difference
        numbers = [*(weight for _, weight in terms), -constant]
        spans = [factor.span for factor, _ in terms]
        if (price := ledger.penalty(penalty)) is None or self.comparator == "!=":
            rows = coefficients.integer_rows(numbers, spans, self.comparator)
            ledger.penalise(penalty, 1, lambda cost: self._functions(rows, cost))
            return
        row, unit = coefficients.without_margin(numbers, spans, self.comparator) or (None, 0)
        if unit != 1 and self.comparator in ("<", ">"):
            cause = f"with fractions, no sum is the nearest that meets {self.comparator}"
            raise InputError(f"{cause}, so it has no penalty to pay: write {self.comparator}=")
        most = int(self._reach(np.abs(np.array([*row.weights, row.bound], object)))) if row else 0
        if row and (unit == 1 or max(most, *map(abs, row.weights), 0) < 2**62):
            rate = price if unit == 1 else price * numeric.reciprocal(unit)
            ledger.penalise(rate, most + 1, lambda cost: self._functions([row], cost))
        else:
            self._add_in_costs(ledger, [price * number for number in numbers])

    def _add_in_costs(self, ledger: Ledger, numbers: list[Real]) -> None:
        """The row times its penalty is rounded as costs are, and then pays 1 for each unit."""

        def make(scaled: Ints) -> Iterator[Part]:
            *weights, bound = (scaled * (-1 if ledger.maximize else 1)).tolist()
            row = IntegerRow(weights, self.comparator, bound)
            return ((function, 0) for function in self._functions([row], 1))

        ledger.charge(Charge(ledger.costs(numbers), make, self._reach, True, self._reach))

    def _reach(self, sizes: Floats) -> float:
        """How far the sum can be from the bound, given the size of each of their numbers."""
        terms = zip(sizes.tolist(), self.difference.terms, strict=False)
        found: float = sum(size * factor.reach for size, (factor, _) in terms) + sizes[-1]
        return found

    def _functions(self, rows: list[IntegerRow], cost: float = math.inf) -> Iterator[Function]:
        factors = [factor for factor, _ in self.difference.terms]
        sizes = {f.variable: self.variables.domains[f.variable].size for f in factors}
        for weights, comparator, bound in rows:
            weighted = [*zip(factors, weights, strict=True)]
            for case in self.cases:
                if case:
                    total = operand_of(weighted, -bound)
                    yield conditional(self.variables, comparator, total, case, cost, self.name)
                else:
                    linear = LinearSum(weighted, sizes, Penalty(cost), self.name)
                    yield from linear.compared(comparator, bound)
