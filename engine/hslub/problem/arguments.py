"""What a builder is given as a sum, an operand or a condition, in the indices of its variables."""

import math
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hslub.problem import labelled, numeric
from hslub.problem.errors import InputError
from hslub.problem.expressions import Comparison, Expression, Variable, numbers_of
from hslub.problem.intension.operands import Condition, Operand
from hslub.problem.linear_sums import Factor, operand_of
from hslub.problem.numeric import Real
from hslub.problem.variables import Variables, listed, refuse_stray_numbers

_MOST_CASES = 1000  # of a condition, each of which gets its own copy of the rule
_SWITCH = "add a 0-1 variable b for it, with model.add(b == condition)"


class Sum(NamedTuple):
    terms: list[tuple[Factor, Real]]
    constant: Real = 0

    def plus(self, other: "Sum", times: Real = 1) -> "Sum":
        terms = self.terms + [(factor, times * weight) for factor, weight in other.terms]
        return Sum(terms, self.constant + times * other.constant)


def linear_sum(variables: Variables, given: Any) -> Sum:
    """Of an expression, a number, a variable's name, or a dict of terms."""
    if isinstance(given, Expression):
        coefficients, constant = given.terms()
        pairs = coefficients.items()
        return Sum([(_factor(variables, x, at), weight) for (x, at), weight in pairs], constant)
    if numeric.is_number(given):
        return Sum([], numeric.real(given))
    if labelled.has_labels(given):
        return _of_dict(variables, labelled.as_dict(given))
    if variables.is_pair(given):
        hint = "write a sum as x + 3, and a value that is taken as x == value"
        raise InputError(f"there is no variable {given!r}: {hint}")
    if isinstance(given, str | tuple):
        return Sum([(_factor(variables, given, None), 1)])
    raise TypeError(
        "a sum is an expression such as 2 * x - y, or a dict of coefficients such as "
        f'{{"x": 2, "y": -1}}, not {type(given).__name__}; to add up several, use sum'
    )


def operand(variables: Variables, given: Any) -> Operand:
    """Of what `linear_sum` takes, or of a list of those to be added."""
    parts = given if isinstance(given, list) else [given]
    if len(parts) > 1 and all(map(numeric.is_number, parts)):
        raise InputError(f"an operand is one quantity, not the list {given}: give one of them")
    sums = [linear_sum(variables, part) for part in parts]
    constant = sum((each.constant for each in sums), start=0)
    factors = [(factor, _whole(weight)) for each in sums for factor, weight in each.terms]
    return operand_of(factors, _whole(constant))


def operands(variables: Variables, given: Iterable[Any], role: str) -> list[Operand]:
    return [operand(variables, each) for each in listed(given, f"the {role} must be a list")]


def factors(variables: Variables, given: Iterable[Any]) -> list[Operand]:
    if len(found := operands(variables, given, "factors")) != 2:
        cause = f"a product has two factors, not {len(found)}"
        raise InputError(f"{cause}: for more, add a variable for the product of the first two")
    return found


def target(variables: Variables, given: Any) -> Operand:
    refuse_number(given, "a target")
    return operand(variables, given)


def refuse_number(given: object, role: str) -> None:
    if numeric.is_number(given):
        cause = f"as {role}, {given} could be a constant, or a variable's index"
        raise InputError(f"{cause}: give a variable or its name; it may have only one value")


def cases(variables: Variables, given: Any) -> list[Condition]:
    """The ways in which a condition can hold. No two of them hold together.

    It is a comparison on one variable, a 0-1 variable, a (variable, value) pair, a dict or a list
    of these that must all hold, or None.
    """
    if given is None:
        return [[]]
    if isinstance(given, Mapping):
        found = [(variables.find(key), value) for key, value in given.items()]
        return [[(variable, variables.value(variable, value)) for variable, value in found]]
    parts = given if isinstance(given, list | np.ndarray) else [given]
    choices = [_choices(variables, part) for part in parts]
    if math.prod(map(len, choices)) > _MOST_CASES:
        raise _too_many_cases()
    return [[*case] for case in product(*choices)]


def single_case(variables: Variables, given: Any) -> Condition | None:
    """None if it never holds."""
    if len(found := cases(variables, given)) > 1:
        raise InputError(f"a condition on a task must name one value of each variable: {_SWITCH}")
    return found[0] if found else None


def _choices(variables: Variables, given: Any) -> list[tuple[int, int]]:
    """A variable with each value at which one condition holds."""
    if isinstance(given, bool | np.bool_):
        raise InputError(f"a condition names a variable, or is None to hold always, not {given}")
    if numeric.is_number(given):
        cause = f"as a condition, {given} could be a truth value, a value or a variable's index"
        raise InputError(f"{cause}: write b, ~b or x == value, or None to hold always")
    if isinstance(given, Comparison):
        own, positions, negated = given.cases()
        if negated and own.domain.size - len(positions) > _MOST_CASES:
            raise _too_many_cases()
        chosen = sorted({*range(own.domain.size)} - {*positions}) if negated else positions
        return [(variables.find(own), position) for position in chosen]
    if variables.is_pair(given):
        variable = variables.find(given[0])
        return [(variable, variables.value(variable, given[1]))]
    domain = variables.domains[variable := variables.find(given)]
    if not domain.is_binary:
        name = variables.quoted(variable)
        raise InputError(f"variable {name} is not 0-1: write the condition x == value")
    return [] if (position := domain.position(1)) is None else [(variable, position)]


def _too_many_cases() -> InputError:
    return InputError(f"this condition holds in more than {_MOST_CASES:,} ways: {_SWITCH}")


def _of_dict(variables: Variables, given: Mapping[Any, Any]) -> Sum:
    refuse_stray_numbers(given)
    terms: list[tuple[Factor, Real]] = []
    constant: Real = 0
    for key, coefficient in given.items():
        if isinstance(coefficient, Expression):
            cause = "a coefficient must be a number, and not a variable or an expression"
            advice = "to add up expressions use sum, and for a product add_multiplication_equality"
            raise InputError(f"{cause}: {advice}")
        weight = numeric.real(coefficient)
        if variables.is_pair(key):
            variable = variables.find(key[0])
            terms.append((Factor(variable, (1,), variables.value(variable, key[1])), weight))
        elif isinstance(key, Variable) or not isinstance(key, Expression):
            terms.append((_factor(variables, key, None), weight))
        else:
            own = Sum([]).plus(linear_sum(variables, key), weight)
            terms += own.terms
            constant += own.constant
    return Sum(terms, constant)


def _factor(variables: Variables, key: object, position: int | None) -> Factor:
    variable = variables.find(key)
    if position is None:
        return Factor(variable, numbers_of(variables.all[variable]))
    return Factor(variable, (1,), position)


def _whole(number: Real) -> int:
    if (whole := numeric.whole_number(number)) is None:
        shown = float(numeric.value_of(number))
        raise InputError(f"an operand's numbers must be whole, not {shown}: use a smaller unit")
    return whole
