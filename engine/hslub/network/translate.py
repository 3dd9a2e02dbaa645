"""From a problem as read to a network."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import (
    LARGEST_TOP,
    NO_INTEGERS,
    NO_LINEARS,
    NUMBER,
    Costs,
    Integers,
    Linears,
    Rows,
    both_clauses,
    both_tables,
    some_clauses,
    some_rows,
    some_tables,
    spans,
    starts,
    sums,
)
from hslub.kernels.evaluation import packed
from hslub.kernels.presolve import tables as table_kernels
from hslub.network.natives import Natives, natives_of
from hslub.network.network import Network, total
from hslub.network.postsolve import Model, Ranges, Restriction, Step
from hslub.network.rebuild import restrict
from hslub.problem import limits
from hslub.problem.bulk import Bulk, bulk_of, clauses_of, packed_clauses, packed_rows
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Decomposition, NativeLists
from hslub.problem.garbage import collector_paused
from hslub.problem.problem import Problem
from hslub.problem.quoting import printable, quoted


@collector_paused()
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
    parts, bulk = decomposed(problem, tick, on_step, small_integers=not every_solution)
    tick()
    tables, clauses = (
        both_tables(bulk.tables, bulk_of(parts.tables, parts.domains).tables),
        both_clauses(bulk.clauses, packed_clauses(parts.clauses)),
    )
    rows, linears = packed_rows(parts.rows), NO_LINEARS
    if (numeric := sums(rows.values == NUMBER, rows.starts) > 0).any():
        rows, linears = some_rows(rows, ~numeric), Linears(*some_rows(rows, numeric)[:5])
    natives = {kind: _natives(kind, lists) for kind, lists in parts.natives.items()}
    domains, held = packed(parts.domains), np.array(sorted(parts.integers), np.int64)
    steps: list[Step] = [Ranges(held)] if len(held) else []
    used = np.zeros(len(domains), bool)
    for kind in tables, clauses, rows, linears:
        used[kind.variables] = True
    for own in natives.values():
        used[own.operands.variables] = True
    used[: len(problem.domains)] |= every_solution
    used[held] = False
    if not used.all():
        kept = used.nonzero()[0]
        domains = domains[kept]
        steps.append(
            Restriction(np.zeros(len(used), np.int64), kept, domains, spans(0 * kept, domains))
        )
        numbers = np.zeros(len(used), np.int64)
        numbers[np.append(kept, held)] = np.arange(len(kept) + len(held))
        tables = tables._replace(variables=numbers[tables.variables])
        clauses = clauses._replace(variables=numbers[clauses.variables])
        rows = rows._replace(variables=numbers[rows.variables])
        linears = linears._replace(variables=numbers[linears.variables])
        for name, own in natives.items():
            operands = own.operands._replace(variables=numbers[own.operands.variables])
            natives[name] = replace(own, operands=operands)
    if fault := limits.domains_fault([int(domains.sum())]):
        raise InputError(fault, printable(problem.name))
    stated = len(problem.domains) - (0 if every_solution else problem.helpers)
    integers, constant = _integers(parts, held.tolist(), stated)
    empty = not all(parts.integers.values())
    del parts
    tick()
    top = 1 + total(table_kernels.dearest(tables, domains)) + total(np.maximum(clauses.weights, 0))
    top += dearest_of(rows) + constant
    if len(held):
        top += sum(np.abs(integers.slopes) * (integers.high - integers.low).astype(object))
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
    constant = top if empty else min(constant, top)
    slopes = np.clip(integers.slopes, -top, top) if len(held) else integers.slopes
    integers = integers._replace(slopes=slopes.astype(unary.dtype))
    whole = Network(
        domains, unary, tables, clauses, rows, constant, top, integers, linears, natives
    )
    tick()
    on_step(f"building a network of {len(unary):,} values")
    network, restriction = restrict(whole, np.ones(len(unary), bool))
    if network.size < whole.size:
        steps.append(restriction)
    return Model(network, steps, len(used), below)


def decomposed(
    problem: Problem,
    tick: Callable[[], None],
    on_step: Callable[[str], None],
    *,
    small_integers: bool,
) -> tuple[Decomposition, Bulk]:
    """The decomposition, and the tables and clauses that needed none.

    Raises InputError if it would take too much.
    """
    parts, bulk = Decomposition(problem.domains, tick), problem.bulk
    if not bulk.others and problem.sizes.max(initial=0) <= limits.LARGEST_DOMAIN:
        return parts, bulk
    from hslub.problem.integers import convex, integer_variables, unary_tables

    held = integer_variables(problem, tick, small=small_integers)
    _check_extent(problem, np.where(held, 1, problem.sizes).tolist())
    functions = bulk.others
    if held.any():
        for variable in held.nonzero()[0].tolist():
            parts.hold_as_integer(variable)
        stays = np.ones(len(bulk.tables.offsets), bool)
        for table, variable, costs in unary_tables(bulk.tables, problem.sizes, held):
            if (pieces := convex(costs)) is not None:
                pieces.decompose(variable, parts)
                stays[table] = False
        naming = sums(held[bulk.clauses.variables], bulk.clauses.starts) > 0
        functions = [*functions, *clauses_of(some_clauses(bulk.clauses, naming))]
        bulk = Bulk(some_tables(bulk.tables, stays), some_clauses(bulk.clauses, ~naming), [])
        if listed := bulk.tables.variables[held[bulk.tables.variables]].tolist():
            name = quoted(problem.variable_name(listed[0]))
            cause = (
                f"variable {name} is in a table, so it may have {limits.LARGEST_DOMAIN:,} values"
            )
            raise InputError(f"{cause} at most", printable(problem.name))
    for index, function in enumerate(functions):
        function.decompose(parts)
        tick()
        on_step(f"decomposed {index + 1:,} of {len(functions):,} functions")
    return parts, bulk


def _check_extent(problem: Problem, domains: Sequence[int]) -> None:
    """Raises InputError if its functions in intension would decompose into too much."""
    others = problem.bulk.others
    sizes = [function.extent(domains) for function in others]
    if sum(sizes) > limits.MOST_TERMS:
        largest = others[sizes.index(max(sizes))]
        raise InputError(
            f"its functions in intension need {sum(sizes):,} terms, past the limit of "
            f"{limits.MOST_TERMS:,}; the largest is {quoted(largest.name)}, with {max(sizes):,}",
            printable(problem.name),
        )


def _integers(parts: Decomposition, held: list[int], stated: int) -> tuple[Integers, int]:
    """With slopes as Python integers; and what they cost at their cheaper ends."""
    if not held:
        return NO_INTEGERS, 0
    slopes = dict.fromkeys(held, 0)
    for integer, slope, _ in parts.slopes:
        slopes[integer] += slope
    ranges = {integer: parts.integers[integer] or range(1) for integer in held}
    ends = {integer: own[-1 if slopes[integer] < 0 else 0] for integer, own in ranges.items()}
    constant = sum(slope * (ends[integer] - free) for integer, slope, free in parts.slopes)
    low, high = (np.array([own[end] for own in ranges.values()], np.int64) for end in (0, -1))
    own_slopes = np.array([*slopes.values()], object)
    return Integers(low, high, own_slopes, np.array(held, np.int64) < stated), max(constant, 0)


def _natives(kind: str, lists: NativeLists) -> Natives:
    variables, values, coefficients = np.frombuffer(lists.items, np.int64).reshape(-1, 3).T.copy()
    bounds = -np.array(lists.constants)
    operands = Linears(starts(lists.widths), variables, values, coefficients, bounds)
    fields = np.array(lists.fields).reshape(len(bounds), len(lists.fields) // len(bounds))
    return natives_of(kind)(starts(lists.sizes), operands, fields, np.array(lists.numbers))


def dearest_of(rows: Rows) -> int:
    """What they cost together at the most, where they do not forbid."""
    return total(np.maximum(np.maximum.reduceat(rows.costs, rows.offsets[:-1]), 0))
