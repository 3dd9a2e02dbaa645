"""From costs of either sign, to be minimised or maximised, to the solver's own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.tables import Body

INFINITE = -(2**63)
"""In a table of signed costs, where FORBIDDEN would be an ordinary one."""


def shifted(body: Body) -> tuple[Body, int]:
    """A signed table, to be minimised, as one of the solver's and the constant taken out of it."""
    if isinstance(body, tuple):
        default, exceptions = body
        costs, shift = shifted(np.array([default, *exceptions.values()], dtype=np.int64))
        assert not isinstance(costs, tuple)
        return (int(costs[0]), dict(zip(exceptions, costs[1:].tolist(), strict=True))), shift
    least = int(body.min())
    if least >= 0:
        return body, 0
    finite = body != INFINITE
    shift = int(body.min(where=finite, initial=0)) if least == INFINITE else least
    if int(body.max()) - shift > limits.LARGEST_COST:
        raise InputError("the costs of one function must lie within 2^63 of each other")
    return np.where(finite, np.maximum(body, shift) - shift, FORBIDDEN), shift


def capped(functions: Sequence[Function], top: int | None) -> tuple[Function, ...]:
    """With every cost that reaches `top` by itself forbidden. Shared arrays stay shared."""
    if top is None or not 0 < top <= limits.LARGEST_COST:
        return tuple(functions)
    result, arrays = [], {}
    for function in functions:
        if isinstance(function, Table):
            costs = function.costs
            if id(costs) not in arrays:
                reached = costs >= top
                arrays[id(costs)] = np.where(reached, FORBIDDEN, costs) if reached.any() else costs
            function = Table(function.scope, arrays[id(costs)], function.name)
        elif isinstance(function, SparseTable):
            pairs = function.exceptions.items()
            function = replace(
                function,
                default=function.default if function.default < top else FORBIDDEN,
                exceptions={row: cost if cost < top else FORBIDDEN for row, cost in pairs},
            )
        elif isinstance(function, Clause) and function.weight >= top:
            function = replace(function, weight=FORBIDDEN)
        result.append(function)
    return tuple(result)
