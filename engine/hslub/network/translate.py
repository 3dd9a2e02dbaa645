"""From a problem as read to a network."""

from array import array
from collections.abc import Callable, Sequence

import numpy as np

from hslub.kernels.arrays import (
    LARGEST_TOP,
    NO_ROWS,
    Costs,
    Rows,
    both_clauses,
    both_tables,
    spans,
    starts,
)
from hslub.kernels.evaluation import packed
from hslub.kernels.presolve import tables as table_kernels
from hslub.network.network import Network, total
from hslub.network.postsolve import Digits, Model, Restriction, Step
from hslub.network.rebuild import restrict
from hslub.problem import limits
from hslub.problem.bulk import bulk_of, cost_array
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Decomposition, Row
from hslub.problem.problem import Problem
from hslub.problem.quoting import printable, quoted

_LISTED_VALUES = 256  # a larger variable that is only read as a number is held in binary


def translate(
    problem: Problem,
    below: int | None,
    tick: Callable[[], None],
    on_step: Callable[[str], None] = lambda _: None,
    *,
    every_solution: bool = False,
) -> Model:
    """The network of the solutions that cost less than `below`, and the way back from it.

    With `every_solution` each of the problem's variables stays as it is, even if nothing uses it.
    """
    parts, bulk = decomposition_for(problem, tick, digits=not every_solution), problem.bulk
    for index, function in enumerate(bulk.others):
        function.decompose(parts)
        tick()
        on_step(f"decomposed {index + 1:,} of {len(bulk.others):,} functions")
    more = bulk_of([*parts.tables, *parts.clauses], parts.domains)
    tick()
    tables, clauses = (
        both_tables(bulk.tables, more.tables),
        both_clauses(bulk.clauses, more.clauses),
    )
    domains, rows = packed(parts.domains), rows_of(parts.rows, tick)
    steps: list[Step] = [Digits.of(parts.digits)] if parts.digits else []
    used = np.zeros(len(domains), bool)
    used[tables.variables] = used[clauses.variables] = used[rows.variables] = True
    used[: len(problem.domains)] |= every_solution
    if not used.all():
        kept = used.nonzero()[0]
        domains = domains[kept]
        steps.append(
            Restriction(np.zeros(len(used), np.int64), kept, domains, spans(0 * kept, domains))
        )
        numbers = np.zeros(len(used), np.int64)
        numbers[kept] = np.arange(len(kept))
        tables = tables._replace(variables=numbers[tables.variables])
        clauses = clauses._replace(variables=numbers[clauses.variables])
        rows = rows._replace(variables=numbers[rows.variables])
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
    tick()
    on_step(f"building a network of {len(unary):,} values")
    network, restriction = restrict(whole, np.ones(len(unary), bool))
    if network.size < whole.size:
        steps.append(restriction)
    return Model(network, steps, len(used), below)


def decomposition_for(
    problem: Problem, tick: Callable[[], None], *, digits: bool = True
) -> Decomposition:
    """An empty one, but for the digits of the large variables whose values need no listing.

    Raises InputError if filling it would take too much.
    """
    parts, bulk = Decomposition(problem.domains, tick), problem.bulk
    large = {
        v for function in bulk.others for v in function.numbers if parts.domains[v] > _LISTED_VALUES
    }
    if large and digits:
        for function in bulk.others:
            large -= set(function.scope).difference(function.numbers)
        listed = np.zeros(len(parts.domains), bool)
        listed[bulk.tables.variables] = listed[bulk.clauses.variables] = True
        for variable in sorted(large):
            if not listed[variable]:
                parts.hold_in_binary(variable)
    sizes = [function.extent(parts.domains) for function in bulk.others]
    if sum(sizes) > limits.MOST_TERMS:
        largest = bulk.others[sizes.index(max(sizes))]
        raise InputError(
            f"its functions in intension need {sum(sizes):,} terms, past the limit of "
            f"{limits.MOST_TERMS:,}; the largest is {quoted(largest.name)}, with {max(sizes):,}",
            printable(problem.name),
        )
    return parts


def rows_of(rows: Sequence[Row], tick: Callable[[], None] = lambda: None) -> Rows:
    if not rows:
        return NO_ROWS
    items = array("q")
    for row in rows:
        items.extend([n for pair, weight in sorted(row.terms.items()) for n in (*pair, weight)])
        tick()
    variables, values, coefficients = np.frombuffer(items, np.int64).reshape(-1, 3).T.copy()
    return Rows(
        starts([len(row.terms) for row in rows]),
        variables,
        values,
        coefficients,
        np.array([row.bound for row in rows], np.int64),
        starts([len(row.costs) for row in rows]),
        cost_array([cost for row in rows for cost in row.costs]),
    )
