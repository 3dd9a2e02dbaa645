"""Functions with all their costs multiplied by one factor, as more decimals require."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Costs
from hslub.kernels.evaluation import packed
from hslub.kernels.presolve import tables as table_kernels
from hslub.problem.bulk import Bulk, Listing, bulk_of
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.linear_constraint import Linear


def largest_costs(functions: Sequence[Function], domains: Sequence[int]) -> list[int]:
    """The largest finite number among the costs of each, in no order."""
    tables, clauses, others = bulk_of(functions, domains)
    found = [*table_kernels.dearest(tables, packed(domains)).tolist(), *clauses.weights.tolist()]
    for function in others:
        if isinstance(function, SparseTable):
            found.append(max([function.default, *function.exceptions.values()]))
        elif isinstance(function, Intension):
            found.append(max(catalogue.finite_costs(function), default=0))
    return [max(cost, 0) for cost in found]


def rescaled(
    functions: Sequence[Function], domains: Sequence[int], factor: int
) -> Sequence[Function]:
    if factor == 1:
        return functions
    if not isinstance(functions, Listing):
        return [_rescaled(function, factor) for function in functions]
    tables, clauses, others = functions.bulk
    bulk = Bulk(
        tables._replace(costs=_many(tables.costs, factor)),
        clauses._replace(weights=_many(clauses.weights, factor)),
        [_rescaled(function, factor) for function in others],
    )
    return Listing(domains, functions.kinds, bulk)


def _rescaled(function: Function, factor: int) -> Function:
    def one(cost: int) -> int:
        return cost if cost == FORBIDDEN else cost * factor

    if isinstance(function, Table):
        return replace(function, costs=_many(function.costs, factor))
    if isinstance(function, Clause):
        return replace(function, weight=one(function.weight))
    if isinstance(function, SparseTable):
        exceptions = {row: one(cost) for row, cost in function.exceptions.items()}
        return replace(function, default=one(function.default), exceptions=exceptions)
    assert isinstance(function, Intension)
    twin = catalogue.with_costs(function, lambda cost: cost * factor, factor)
    twin.name = function.name
    if isinstance(function, Linear) and isinstance(twin, Linear) and function.spelling:
        twin.spelling = lambda: _rescaled(function.spelled_out(), factor)
    return twin


def _many(costs: Costs, factor: int) -> Costs:
    return np.where(costs == FORBIDDEN, costs, costs * factor) if costs.max(initial=0) else costs
