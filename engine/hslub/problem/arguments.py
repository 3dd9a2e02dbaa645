"""What a builder is given as a term, an operand or a condition, in the indices of its variables."""

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np

from hslub.problem import slips
from hslub.problem.coefficients import whole_number
from hslub.problem.errors import InputError
from hslub.problem.intension.operands import Condition, Operand
from hslub.problem.linear_sums import Factor, operand_of
from hslub.problem.variables import Variables, listed


def factor(variables: Variables, key: Any) -> Factor:
    """What the coefficient of a key among linear terms multiplies."""
    if variables.is_pair(key):
        variable = variables.find(key[0])
        return Factor(variable, (1,), variables.value(variable, key[1]))
    variable = variables.find(key)
    if (numbers := variables.domains[variable].numbers) is None:
        name = variables.quoted(variable)
        raise InputError(f"variable {name} is no number: give ({name}, value) a coefficient")
    return Factor(variable, numbers)


def operand(variables: Variables, given: Any) -> Operand:
    """Of a number, a variable, a dict of terms, or a list of these to be added."""
    factors, constant = list[tuple[Factor, int]](), 0
    for part in given if isinstance(given, list) else [given]:
        slips.refuse_arithmetic(part)
        if isinstance(part, Mapping):
            factors += [(factor(variables, key), _whole(c)) for key, c in part.items()]
        elif type(part) is not slips.Handle and isinstance(part, Number | np.bool_):
            constant += _whole(part)
        elif variables.is_pair(part):
            hint = "write a sum as a list, [x, 3], and a value that is taken as {(x, value): 1}"
            raise InputError(f"there is no variable {part!r}: {hint}")
        else:
            factors.append((factor(variables, part), 1))
    return operand_of(factors, constant)


def operands(variables: Variables, given: Iterable[Any], role: str) -> list[Operand]:
    if isinstance(given, Mapping):
        raise InputError(f"the {role} must be a list, not a dict")
    return [operand(variables, each) for each in listed(given, f"the {role} must be a list")]


def warn_if_only_numbers(given: list[Operand], role: str) -> None:
    if len(given) > 1 and not any(each.variables for each in given):
        slips.warn(
            f"the {role} are all numbers. Here a plain int is a number, not an index: give a "
            "variable by its name or its handle, and keep handles out of NumPy's integer arrays"
        )


def condition(variables: Variables, given: Any) -> Condition:
    """Of a 0-1 variable, a (variable, value) pair, a dict or a list of these, or None."""
    if isinstance(given, Mapping):
        found = [(variables.find(key), value) for key, value in given.items()]
        return [(variable, variables.value(variable, value)) for variable, value in found]
    pairs = []
    for key in [] if given is None else given if isinstance(given, list) else [given]:
        slips.refuse_arithmetic(key)
        if isinstance(key, bool | np.bool_):
            raise InputError(f"a condition names a variable, or is None to hold always, not {key}")
        if variables.is_pair(key):
            variable = variables.find(key[0])
            pairs.append((variable, variables.value(variable, key[1])))
            continue
        domain = variables.domains[variable := variables.find(key)]
        if domain.size > 2 or {*domain.values} - {0} != {1}:
            name = variables.quoted(variable)
            raise InputError(f"variable {name} is not 0-1: write the condition ({name}, value)")
        pairs.append((variable, variables.value(variable, 1)))
    return pairs


def _whole(given: object) -> int:
    slips.warn_if_handle(given, "a coefficient")
    if (whole := whole_number(given)) is None:
        raise InputError(f"an operand's numbers must be whole, not {given}")
    return whole
