"""The linear expressions and conditions that global constraints take as their parameters."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from hslub.problem.functions import Terms
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Gates
from hslub.problem.intension.penalty import Penalty

Condition = Sequence[tuple[int, int]]
"""It holds if each variable takes its value."""


class Operand(NamedTuple):
    """A constant, plus its `slopes` and its `weights`."""

    constant: int
    slopes: Sequence[tuple[int, int]] = ()  # (x, c) adds c times the value index of x
    weights: Sequence[tuple[int, int, int]] = ()  # (x, value, c) adds c if x takes the value

    @property
    def variables(self) -> list[int]:
        return [term[0] for terms in (self.slopes, self.weights) for term in terms]

    def value(self, assignment: Sequence[int] | Mapping[int, int]) -> int:
        total = self.constant
        for variable, slope in self.slopes:
            total += slope * assignment[variable]
        for variable, value, weight in self.weights:
            total += weight * (assignment[variable] == value)
        return total

    def affine(self, gates: Gates) -> Affine:
        if not (self.slopes or self.weights):
            return Affine.number(self.constant)
        terms = Terms()
        for variable, slope in self.slopes:
            for pair, factor in gates.into.short_number(variable, rows=3).items():
                terms[pair] = terms.get(pair, 0) + slope * factor
        for variable, value, weight in self.weights:
            terms[variable, value] = terms.get((variable, value), 0) + weight
        return Affine.of(gates, {pair: w for pair, w in terms.items() if w}, self.constant)


def holds(condition: Condition, assignment: Sequence[int]) -> bool:
    return all(assignment[variable] == value for variable, value in condition)


class OverOperands(Intension):
    """Subclasses pass their parameters through `operand` and `condition`, which check them."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.penalty = Penalty(call.params.get("cost", math.inf))
        self._sloped: list[int] = []
        self._named: list[tuple[int, int]] = []

    def operand(self, stated: Sequence[Any]) -> Operand:
        operand = Operand(*stated)
        for variable, _ in operand.slopes:
            self.check_value(variable, 0)
            self._sloped.append(variable)
        self.condition([(variable, value) for variable, value, _ in operand.weights])
        return operand

    def condition(self, stated: Condition) -> Condition:
        for variable, value in stated:
            self.check_value(variable, value)
            self._named.append((variable, value))
        return stated

    @property
    def numbers(self) -> Sequence[int]:
        return self._sloped

    @property
    def enumerated(self) -> Iterable[int]:
        return ()

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        return self._named

    def extent(self, domains: Sequence[int]) -> int:
        return sum(domains[variable] for variable in self._sloped) + len(self._named)
