"""A builder's linear cost, as a few functions on each variable."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from hslub.problem import limits, signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.intension import catalogue
from hslub.problem.linear_sums import Factor
from hslub.problem.variables import Variables

_TABULATED = 256  # values; a longer range gets one coefficient


def linear_cost(
    variables: Variables, factors: Iterable[tuple[Factor, int]], name: str
) -> Iterator[tuple[Function, int]]:
    """Each function with the constant taken out of it. The coefficients are signed costs."""
    listed = defaultdict[int, defaultdict[int, int]](lambda: defaultdict(int))
    for (variable, numbers, first), cost in factors:
        if cost == signed.INFINITE:
            raise InputError("a linear cost's coefficients must be finite; use forbid for a value")
        if cost and isinstance(numbers, range) and len(numbers) > _TABULATED:
            yield _sloped(variable, numbers, cost, name)
        elif cost:
            for value, number in enumerate(numbers, first):
                listed[variable][value] += cost * number
    for variable, costs in listed.items():
        if max(map(abs, costs.values())) > limits.LARGEST_COST:
            raise InputError(f"a cost of variable {variables.quoted(variable)} is not below 2^63")
        size = variables.domains[variable].size
        body: tables.Body
        if size > max(_TABULATED, len(costs)):
            body = 0, {(value,): cost for value, cost in costs.items()}
        else:
            body = np.array([costs[value] for value in range(size)], np.int64)
        body, shift = signed.shifted(body)
        yield tables.function((variable,), body, name), shift


def _sloped(variable: int, numbers: range, cost: int, name: str) -> tuple[Function, int]:
    """It pays for how far the value, or its opposite, is above 0 or above its negative least."""
    sign = 1 if cost > 0 else -1
    least = min(0, sign * numbers[0], sign * numbers[-1])
    if max(abs(numbers.step), abs(to := least - sign * numbers[0])) >= limits.LARGEST_COST:
        raise InputError("coefficients and bounds must be below 2^63")
    params = {"metric": "lin", "cost": abs(cost), "comparator": "<=", "to": to, "terms": []}
    slopes = [[variable, sign * numbers.step]]
    function = catalogue.made(
        "linear", (variable,), (len(numbers),), name, numbers=slopes, **params
    )
    return function, least * abs(cost)
