"""dimod's constrained and discrete quadratic models as problems."""

import math
from itertools import product
from typing import Any

import numpy as np

from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.expressions import Expression, Variable, numbers_of
from hslub.problem.numeric import size_of
from hslub.problem.problem import Problem

_LARGEST_TABLE = 10_000  # entries, for a product in the objective


def discrete(dqm: Any) -> Problem:
    model = ProblemBuilder("dqm")
    own = {v: model.add_variable(f"x{at}", dqm.num_cases(v)) for at, v in enumerate(dqm.variables)}
    model.add_linear_cost(dqm.offset)
    for label, variable in own.items():
        model.add_table([variable], _finite(dqm.get_linear(label)))
        for other in (each for each in dqm.adj[label] if own[each].index > variable.index):
            model.add_table(
                [variable, own[other]], _finite(dqm.get_quadratic(label, other, array=True))
            )
    return model.build()


def constrained(cqm: Any) -> Problem:
    """Its first variables are the model's, and each of the others is a product of two of those."""
    model = _Quadratic(cqm)
    model.minimise(cqm.objective)
    for label, comparison in cqm.constraints.items():
        try:
            model.require_that(comparison, str(label))
        except InputError as error:
            raise InputError(f"constraint {label!r}: {error.cause}") from None
    return model.build()


def _finite(biases: Any) -> Any:
    if not np.isfinite(biases).all():
        raise InputError("every bias must be a finite number")
    return biases


class _Quadratic(ProblemBuilder):
    def __init__(self, cqm: Any) -> None:
        super().__init__("cqm")
        self._own: dict[Any, Variable] = {}
        self._products: dict[frozenset[int], Variable] = {}
        for label in cqm.variables:
            kind, low, high = (
                cqm.vartype(label).name,
                cqm.lower_bound(label),
                cqm.upper_bound(label),
            )
            if kind == "REAL":
                raise InputError(f"variable {label!r} is real, and only whole values are solved")
            values = range(math.ceil(low), math.floor(high) + 1, 2 if kind == "SPIN" else 1)
            name = f"{label!r}"
            try:
                self._own[label] = self.add_variable(name, values)
            except InputError as error:
                raise InputError(f"{error.cause}: give it narrower bounds") from None

    def minimise(self, objective: Any) -> None:
        self.add_linear_cost(self._linear(objective))
        for one, other, bias in objective.iter_quadratic():
            x, y = self._own[one], self._own[other]
            if x.domain.size * (1 if x is y else y.domain.size) > _LARGEST_TABLE:
                self.add_linear_cost(_finite(bias) * self._product(x, y))
            elif x is y:
                self.add_table([x], _finite(bias) * np.square(numbers_of(x)))
            else:
                self.add_table([x, y], _finite(bias) * np.outer(numbers_of(x), numbers_of(y)))

    def require_that(self, comparison: Any, name: str) -> None:
        left, sense = comparison.lhs, comparison.sense.value
        pairs = left.iter_quadratic()
        products = (
            _finite(bias) * self._product(self._own[u], self._own[v]) for u, v, bias in pairs
        )
        total = sum(products, self._linear(left))
        if not left.is_soft():
            self.add_linear(total, sense, comparison.rhs, name=name)
        elif left.penalty() == "linear":
            self.add_linear(total, sense, comparison.rhs, penalty=left.weight(), name=name)
        else:
            self._add_square(total - comparison.rhs, sense, left.weight(), name)

    def _add_square(self, excess: Expression, sense: str, weight: float, name: str) -> None:
        """dimod has this penalty only for constraints on binary variables."""
        coefficients, constant = excess.terms()
        reach = sum(map(size_of, (*coefficients.values(), constant)))
        miss = self.add_variable(("miss", len(self._variables.all)), math.ceil(reach) + 1)
        sides = [0 if sense == ">=" else excess, 0 if sense == "<=" else -excess]
        self.add_max_equality(miss, sides, name=name)
        self.add_linear_cost(weight * self._product(miss, miss), name=name)

    def _linear(self, terms: Any) -> Expression:
        weighted = (_finite(bias) * self._own[label] for label, bias in terms.iter_linear())
        total: Expression = sum(weighted, Expression()) + _finite(terms.offset)
        return total

    def _product(self, x: Variable, y: Variable) -> Variable:
        if (key := frozenset((x.index, y.index))) not in self._products:
            ends = [(int(own.domain.values[0]), int(own.domain.values[-1])) for own in (x, y)]
            corners = [a * b for a, b in product(*ends)]
            values = range(min(corners), max(corners) + 1)
            own = self._products[key] = self.add_variable(("product", x.index, y.index), values)
            if x.domain.is_binary and y.domain.is_binary:
                self.add([own <= x, own <= y, own >= x + y - 1])
            else:
                self.add_multiplication_equality(own, [x, y])
        return self._products[key]
