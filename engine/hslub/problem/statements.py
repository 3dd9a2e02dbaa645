"""A rule as people read it."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product

import numpy as np

from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.intension.linear_constraint import Linear
from hslub.problem.names import Domain, given_name
from hslub.problem.problem import Problem
from hslub.problem.rule import Rule
from hslub.problem.rule_spans import is_equation, rule_spans

_SHOWN = 4  # items of a list, before it is cut short


def rule_of(problem: Problem, span: range) -> Rule:
    functions = [problem.functions[at] for at in span]
    scope = {variable: None for function in functions for variable in function.scope}
    variables = tuple([given_name(problem.variable_name(variable)) for variable in scope])
    writer = _Writer(problem)
    if len(functions) == 2 and is_equation(*functions):
        assert isinstance(functions[0], Linear)
        text = writer.linear(functions[0], equation=True)
    else:
        text = "; ".join(map(writer.function, functions[:2]))
        text += f"; and {len(functions) - 2:,} more" * (len(functions) > 2)
    return Rule(str(functions[0].given_name), text, variables, span.start)


def rule_at(problem: Problem, position: int) -> Rule:
    """The one that a function belongs to."""
    return rule_of(
        problem, next(span for span in rule_spans(problem.functions) if position in span)
    )


def _few(words: Sequence[str], joint: str = ", ") -> str:
    if len(words) <= _SHOWN:
        return joint.join(words)
    return joint.join([*words[:2], "...", words[-1]])


def _sum(terms: Sequence[tuple[Fraction, str]]) -> str:
    words = [
        f"{'-' if weight < 0 else '+'} " + f"{abs(weight)} * " * (abs(weight) != 1) + word
        for weight, word in terms
    ]
    shown = words if len(words) <= _SHOWN else [*words[:2], "...", words[-1]]
    return " ".join(shown).removeprefix("+ ") or "0"


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._name, self._value = problem, problem.variable_name, problem.value_name

    def function(self, function: Function) -> str:
        if not function.scope:
            return "can never hold" if function.cost(()) == FORBIDDEN else "a constant"
        if isinstance(function, Clause):
            return _few([self._literal(*literal) for literal in function.literals], " or ")
        if isinstance(function, Table | SparseTable):
            return self._table(function)
        if type(function) is Linear:
            return self.linear(function)
        kind = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", type(function).__name__).strip("_").lower()
        return f"{kind} on {self._variables(function.scope)}"

    def _variables(self, scope: Sequence[int]) -> str:
        return _few([*map(self._name, scope)])

    def _literal(self, variable: int, value: int, equal: bool = True) -> str:
        return f"{self._name(variable)} {'==' if equal else '!='} {self._value(variable, value)}"

    def _table(self, table: Table | SparseTable) -> str:
        """By what it forbids, or if that is nothing, by what costs more than its least."""
        if isinstance(table, Table):
            costs = table.costs
            bad = costs == FORBIDDEN if costs.min() == FORBIDDEN else costs > costs.min()
            allowed = 2 * int(bad.sum()) >= bad.size
            rows = np.argwhere(bad != allowed).tolist()
        else:
            listed = {table.default, *table.exceptions.values()}
            wrong = {FORBIDDEN} if FORBIDDEN in listed else listed - {min(listed)}
            allowed = table.default in wrong
            rows = [[*row] for row, cost in table.exceptions.items() if (cost in wrong) != allowed]
        scope = table.scope
        if not rows:
            return f"{self._variables(scope)} can take {'no' if allowed else 'any'} value"
        if len(scope) == len(rows) == 1:
            return self._literal(scope[0], rows[0][0], allowed)
        shown = rows if len(rows) <= _SHOWN else [*rows[:_SHOWN], rows[-1]]
        tuples = [_few([*map(self._value, scope, row)]) for row in shown]
        tuples = [f"({each})" for each in tuples] if len(scope) > 1 else tuples
        return f"{self._variables(scope)} {'in' if allowed else 'not in'} {{{_few(tuples)}}}"

    def linear(self, function: Linear, *, equation: bool = False) -> str:
        terms, constant = self._terms(function)
        low, high = (end if abs(end) == math.inf else end - constant for end in function.rule[:2])
        if equation:
            low = high = high if low == -math.inf else low
        if terms and terms[0][0] < 0:
            terms, low, high = [(-weight, word) for weight, word in terms], -high, -low
        bound: object = low if high == math.inf else high
        if bound == 0 and (low == high or high - low == math.inf):
            right = [(-weight, word) for weight, word in terms if weight < 0]
            terms, bound = [term for term in terms if term[0] > 0], _sum(right)
        if low == high:
            text = f"{_sum(terms)} {'!=' if function.rule.avoided else '=='} {bound}"
        elif high == math.inf:
            text = f"{_sum(terms)} >= {bound}"
        else:
            text = f"{low} <= " * (low != -math.inf) + f"{_sum(terms)} <= {bound}"
        condition = " and ".join(self._literal(*pair) for pair in function.condition)
        return f"{text} if {condition}" if condition else text

    def _terms(self, function: Linear) -> tuple[list[tuple[Fraction, str]], Fraction]:
        """Each coefficient with what it multiplies, and a constant."""
        slopes, terms, constant = Counter[int](), list[tuple[Fraction, str]](), Fraction()
        counted: dict[tuple[tuple[str, int], ...], list[int]] = {}  # by their values and weights
        for variable, slope in function.slopes:
            slopes[variable] += slope
        for variable in function.scope:
            size, own = self._problem.domains[variable], function.weights.get(variable, {})
            numbers = Domain(size, self._problem.names.labels(variable)).numbers or range(size)
            if slopes[variable] and size > 1:
                terms.append(
                    (Fraction(slopes[variable], numbers[1] - numbers[0]), self._name(variable))
                )
                constant -= terms[-1][0] * numbers[0]
            if (rate := self._rate(variable, own)) is not None:
                terms.append((rate, self._name(variable)))
                constant += own.get(0, 0) - rate * numbers[0]
            elif taken := {value: w for value, w in own.items() if w and value < size}:
                key = tuple((self._value(variable, value), w) for value, w in taken.items())
                counted.setdefault(key, []).append(variable)
        terms[:0] = [term for key, own in counted.items() for term in self._counts(key, own)]
        for weight, pairs in function.products:
            terms.append((Fraction(weight), f"({' and '.join(self._literal(*p) for p in pairs)})"))
        return terms, constant

    def _rate(self, variable: int, weights: Mapping[int, int]) -> Fraction | None:
        """If the weights are a multiple of the variable's values, plus a constant."""
        size = self._problem.domains[variable]
        numbers = Domain(size, self._problem.names.labels(variable)).numbers
        if numbers is None or size < 2 or len(weights) < size - 1:
            return None
        own = [weights.get(value, 0) for value in range(size)]
        rate = Fraction(own[1] - own[0], numbers[1] - numbers[0])
        fits = all(w - own[0] == rate * (n - numbers[0]) for w, n in zip(own, numbers, strict=True))
        return rate if fits and rate else None

    def _counts(
        self, weights: Sequence[tuple[str, int]], variables: list[int]
    ) -> list[tuple[Fraction, str]]:
        """For variables that all have these weights on these values."""
        if len(variables) < 3:
            pairs = product(variables, weights)
            return [(Fraction(w), f"({self._name(x)} == {value})") for x, (value, w) in pairs]
        values: dict[int, list[str]] = {}
        for value, weight in weights:
            values.setdefault(weight, []).append(value)
        among = self._variables(variables)
        return [
            (Fraction(w), f"count of {_few(own, ' or ')} in [{among}]") for w, own in values.items()
        ]
