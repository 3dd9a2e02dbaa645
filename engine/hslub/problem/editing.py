"""A problem with some of its rules removed, weighted otherwise, made hard or soft, or capped."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from hslub.problem import hardness, limits, numeric
from hslub.problem.costs import costs_of, too_large
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.names import RuleName, text_of
from hslub.problem.precision import rounding_error
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.rescaling import distinct_costs, scaled
from hslub.problem.rule import Rule
from hslub.problem.rule_spans import named, rule_spans
from hslub.problem.statements import rule_of
from hslub.problem.variables import name_of_rule


class Edit:
    """Of the functions that a name or a `Rule` picks, or with None of all. It is for one change.

    A file's bound is on the file's own total, so it goes with any change of costs.
    """

    def __init__(self, problem: Problem, key: object) -> None:
        self._functions: list[Function | None] = [*problem.functions]
        self._problem = problem = replace(problem, functions=tuple(filter(None, self._functions)))
        self._shifts, self._constant = dict(problem.shifts), problem.constant
        self._decimals, self._error = problem.units.decimals, Fraction(problem.rounding_error)
        self._label = "objective" if key is None else _label(key)
        self._places = range(len(self._functions)) if key is None else _picked(problem, key)

    @property
    def _members(self) -> list[Function]:
        return [function for at in self._places if (function := self._functions[at])]

    def removed(self) -> Problem:
        self._require_stated_ranges()
        repriced = any(map(hardness.may_cost, self._members)) or any(self._own_shifts())
        for at in self._places:
            self._functions[at] = None
        return self._edited(repriced=repriced)

    def hardened(self) -> Problem:
        self._require_stated_ranges(implied=False)
        for at, function in zip(self._places, self._members, strict=True):
            self._functions[at] = hardness.hardened(function, self._problem.domains)
        return self._edited(repriced=False)

    def softened(self, penalty: object) -> tuple[Problem, list[RuleName]]:
        """And the rules that it lacks, which can add themselves with the penalty."""
        self._require_stated_ranges()
        rate, lacking = _exact(penalty, "a penalty"), dict[int, RuleName]()
        self._widen(rate * 10**self._decimals)
        if (cost := int(rate * 10**self._decimals)) > limits.LARGEST_COST:
            raise too_large(penalty)
        for at, function in zip(self._places, self._members, strict=True):
            if isinstance(name := function.given_name, RuleName) and name.restate:
                self._functions[at], lacking[id(name)] = None, name
            elif soft := hardness.softened(function, cost, self._shifts.get(at, 0)):
                self._functions[at] = soft
            elif hardness.may_cost(function):
                raise InputError(f"{quoted(self._label)} has costs, not one penalty: reweight it")
            else:
                text = rule_of(self._problem, range(at, at + 1)).text
                raise InputError(
                    f"{quoted(self._label)} cannot be made soft: {text} is always hard"
                )
        return self._edited(repriced=True), [*lacking.values()]

    def reweighted(self, factor: object) -> Problem:
        self._require_stated_ranges(implied=False)
        rate, costs = _exact(factor, "a factor"), self._own_costs()
        if rate and not any(costs):
            raise InputError(f"{quoted(self._label)} has no cost to weigh: soften it first")
        self._widen(rate * math.gcd(*costs))
        self._scale(self._places, rate)
        self._error *= max(rate, Fraction(1))
        return self._edited(repriced=True)

    def without_costs(self) -> Problem:
        self._require_stated_ranges(implied=False)
        for at, function in zip(self._places, self._members, strict=True):
            self._functions[at] = next(iter(hardness.hard_part(function)), None)
        self._shifts, self._constant, self._error = {}, 0, Fraction()
        return self._edited(repriced=True)

    def capped(self, total: object, name: object) -> Problem:
        self._require_stated_ranges(implied=False)
        if not any(self._own_costs()):
            raise InputError(f"{quoted(self._label)} has no cost to cap")
        maximize, amount = self._problem.units.maximize, _exact(total, "a cap", signed=True)
        most = math.floor((-amount if maximize else amount) * 10**self._decimals)
        title = name_of_rule(name or f"{self._label} at {'least' if maximize else 'most'} {total}")
        members = [*filter(hardness.may_cost, self._members)]
        most -= sum(self._own_shifts())
        self._functions.append(hardness.capped(members, self._problem.domains, most, title))
        return self._edited(repriced=False)

    def _own_shifts(self) -> list[int]:
        return [self._shifts.get(at, 0) for at in self._places]

    def _own_costs(self) -> set[int]:
        return {*self._own_shifts()}.union(*map(distinct_costs, self._members))

    def _require_stated_ranges(self, *, implied: bool = True) -> None:
        problem = self._problem
        require_stated_ranges(problem, {x for f in self._members for x in f.scope}, implied=implied)

    def _widen(self, number: Fraction) -> None:
        """Take so many more decimals that a number of the present units becomes whole."""
        more = next(k for k in range(2 * limits.MOST_DECIMALS) if (number * 10**k).denominator == 1)
        if self._decimals + more > limits.MOST_DECIMALS:
            raise InputError(f"the costs would need more than {limits.MOST_DECIMALS} decimals")
        if more:
            self._scale(range(len(self._functions)), Fraction(10**more))
            self._decimals, self._constant = self._decimals + more, self._constant * 10**more

    def _scale(self, places: Iterable[int], factor: Fraction) -> None:
        for at in places:
            if (function := self._functions[at]) and (
                most := max(distinct_costs(function), default=0)
            ):
                if most * factor > limits.LARGEST_COST:
                    raise too_large(self._problem.units.amount(most))
                self._functions[at] = scaled(function, factor)
            if at in self._shifts:
                self._shifts[at] = int(self._shifts[at] * factor)

    def _edited(self, *, repriced: bool) -> Problem:
        problem = self._problem
        kept = [(at, function) for at, function in enumerate(self._functions) if function]
        shifts = {new: self._shifts[at] for new, (at, _) in enumerate(kept) if at in self._shifts}
        offset = self._constant + sum(shifts.values())
        return replace(
            problem,
            functions=tuple([function for _, function in kept]),
            top=None if repriced else problem.top,
            units=replace(problem.units, decimals=self._decimals, offset=offset),
            shifts=shifts,
            rounding_error=rounding_error(self._error),
        )


def require_stated_ranges(problem: Problem, changed: Iterable[int], *, implied: bool) -> None:
    """Ranges that a reader inferred hold only for the file's own costs, or if `implied`, rows."""
    inferred = {*problem.narrowed, *(problem.implied if implied else ())}.intersection(changed)
    if inferred or problem.unbounded:
        name = quoted(problem.unbounded or problem.variable_name(min(inferred)))
        cause = f"{name} has only the values that its file's own rows and costs need"
        raise InputError(f"{cause}: to change those, declare it an integer with bounds there")


def _label(key: object) -> str:
    return (key.name or key.text) if isinstance(key, Rule) else str(name_of_rule(key))


def _picked(problem: Problem, key: object) -> Sequence[int]:
    """A rule may come from a problem that has since been changed."""
    if not isinstance(key, Rule):
        return named(problem.functions, key)
    functions, names = problem.functions, {*map(text_of, key.variables)}
    spans = [span for span in rule_spans(functions) if functions[span[0]].given_name == key.name]
    for span in sorted(spans, key=lambda span: abs(span.start - key.position)):
        scope = map(problem.variable_name, functions[span[0]].scope)
        if names.issuperset(scope) and rule_of(problem, span).text == key.text:
            return span
    raise InputError(f"there is no rule {quoted(str(key))} here")


def _exact(given: object, role: str, *, signed: bool = False) -> Fraction:
    number = numeric.value_of(numeric.real(given, role))
    costs = costs_of([given], maximize=False)
    if costs.decimals is None or costs.decimals > limits.MOST_DECIMALS:
        raise InputError(f"{role} must be a decimal number that ends, not {given}: round it")
    if number < 0 and not signed:
        raise InputError(f"{role} cannot be negative, as {given} is")
    return Fraction(int(costs.scaled(costs.decimals, 1)[0]), 10**costs.decimals)
