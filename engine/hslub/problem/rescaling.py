"""Functions with other costs, as more decimals or a new weight require."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hslub.kernels.arrays import Costs
from hslub.kernels.evaluation import packed
from hslub.kernels.presolve import tables as table_kernels
from hslub.problem.bulk import Bulk, Listing, bulk_of
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.linear_constraint import Linear

Listed = Table | SparseTable | Clause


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


def distinct_costs(function: Function) -> set[int]:
    """Its finite costs, or those among its parameters."""
    if isinstance(function, Intension):
        return {*catalogue.finite_costs(function)}
    return listed_costs(function) - {FORBIDDEN} if isinstance(function, Listed) else set()


def listed_costs(function: Listed) -> set[int]:
    if isinstance(function, Table):
        return {*function.costs.ravel().tolist()}
    if isinstance(function, SparseTable):
        return {function.default, *function.exceptions.values()}
    return {function.weight, *[0] * bool(function.literals)}


def relisted(function: Function, change: Callable[[Any], Any]) -> Function:
    """One that is not in intension, with other costs. `change` takes and gives an array."""
    if isinstance(function, Table):
        return replace(function, costs=np.asarray(change(function.costs), np.int64))
    if isinstance(function, Clause):
        return replace(function, weight=int(change(np.array([function.weight], object))[0]))
    assert isinstance(function, SparseTable)
    listed = np.array([function.default, *function.exceptions.values()], object)
    default, *costs = map(int, change(listed))
    exceptions = dict(zip(function.exceptions, costs, strict=True))
    return replace(function, default=default, exceptions=exceptions)


def rescaled(
    functions: Sequence[Function], domains: Sequence[int], factor: int
) -> Sequence[Function]:
    if factor == 1:
        return functions
    if not isinstance(functions, Listing):
        return [scaled(function, factor) for function in functions]
    tables, clauses, others = functions.bulk
    bulk = Bulk(
        tables._replace(costs=_many(tables.costs, factor)),
        clauses._replace(weights=_many(clauses.weights, factor)),
        [scaled(function, factor) for function in others],
    )
    return Listing(domains, functions.kinds, bulk)


def scaled(function: Function, factor: int | Fraction) -> Function:
    """Its costs must stay whole."""
    if not isinstance(function, Intension):
        return relisted(function, lambda costs: _many(costs, factor))
    twin = catalogue.with_costs(function, lambda c: c if c == math.inf else int(c * factor), factor)
    twin.name = function.name
    if isinstance(function, Linear) and isinstance(twin, Linear) and function.spelling:
        twin.spelling = lambda: scaled(function.spelled_out(), factor)
    return twin


def _many(costs: Costs, factor: int | Fraction) -> Costs:
    if not costs.max(initial=0) > 0:
        return costs
    return np.where(costs == FORBIDDEN, costs, costs // factor.denominator * factor.numerator)
