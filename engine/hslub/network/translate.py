"""From a problem as read to a network."""

from collections.abc import Callable, Sequence

import numpy as np

from hslub.kernels import tables as table_kernels
from hslub.kernels.arrays import (
    LARGEST_TOP,
    NO_ROWS,
    Costs,
    Rows,
    both_clauses,
    both_tables,
    starts,
)
from hslub.network.network import Network, total
from hslub.network.postsolve import Digits, Model, Step
from hslub.network.rebuild import restrict
from hslub.problem.bulk import bulk_of, cost_array
from hslub.problem.functions import FORBIDDEN, Decomposition, Row
from hslub.problem.problem import Problem

_LISTED_VALUES = 256  # a larger variable that is only read as a number is held in binary


def translate(problem: Problem, below: int | None, tick: Callable[[], None]) -> Model:
    """The network of all solutions that cost less than `below`, and the way back from it."""
    parts, bulk = decomposition_for(problem), problem.bulk
    for function in bulk.others:
        function.decompose(parts)
        tick()
    more = bulk_of([*parts.tables, *parts.clauses], parts.domains)
    tables, clauses = (
        both_tables(bulk.tables, more.tables),
        both_clauses(bulk.clauses, more.clauses),
    )
    domains, rows = np.array(parts.domains, np.int64), rows_of(parts.rows)
    used = np.zeros(len(domains), bool)
    used[tables.variables] = used[clauses.variables] = used[rows.variables] = True
    domains[~used] = 1
    tick()
    top = 1 + total(table_kernels.dearest(tables, domains)) + total(np.maximum(clauses.weights, 0))
    top += sum(max(0, *row.costs) for row in parts.rows)
    top = top if below is None else max(0, min(below, top))
    unary = np.zeros(domains.sum(), np.int64 if top <= LARGEST_TOP else object)

    def capped(costs: Costs) -> Costs:
        costs = costs.astype(np.result_type(costs, unary))
        costs[(costs == FORBIDDEN) | (costs > top)] = top
        return costs.astype(unary.dtype, copy=False)

    clauses, rows = (
        clauses._replace(weights=capped(clauses.weights)),
        rows._replace(costs=capped(rows.costs)),
    )
    whole = Network(domains, unary, tables, clauses, rows, 0, top)
    network, restriction = restrict(whole, np.ones(len(unary), bool))
    steps: list[Step] = [Digits.of(parts.digits)] if parts.digits else []
    if network.size < whole.size:
        steps.append(restriction)
    return Model(network, steps, whole.size, below)


def decomposition_for(problem: Problem) -> Decomposition:
    """An empty one, but for the digits of the large variables whose values need no listing."""
    parts, bulk = Decomposition(problem.domains), problem.bulk
    large = {
        v for function in bulk.others for v in function.numbers if parts.domains[v] > _LISTED_VALUES
    }
    if large:
        for function in bulk.others:
            large -= set(function.scope).difference(function.numbers)
        listed = np.zeros(len(parts.domains), bool)
        listed[bulk.tables.variables] = listed[bulk.clauses.variables] = True
        for variable in sorted(large):
            if not listed[variable]:
                parts.hold_in_binary(variable)
    return parts


def rows_of(rows: Sequence[Row]) -> Rows:
    if not rows:
        return NO_ROWS
    items = [(*pair, weight) for row in rows for pair, weight in sorted(row.terms.items())]
    variables, values, coefficients = np.array(items, np.int64).reshape(-1, 3).T.copy()
    return Rows(
        starts([len(row.terms) for row in rows]),
        variables,
        values,
        coefficients,
        np.array([row.bound for row in rows], np.int64),
        starts([len(row.costs) for row in rows]),
        cost_array([cost for row in rows for cost in row.costs]),
    )
