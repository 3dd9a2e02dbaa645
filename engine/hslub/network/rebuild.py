"""Making a network anew: in normal form, and without some of its values."""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import (
    NO_CLAUSES,
    NO_ROWS,
    NO_TABLES,
    Ints,
    Mask,
    as_rows,
    both_clauses,
    both_tables,
    some_clauses,
    some_rows,
    starts,
)
from hslub.kernels.presolve import clauses as clause_kernels
from hslub.kernels.presolve import tables as table_kernels
from hslub.network import rows as row_forms
from hslub.network.integers import affordable, reduced_linears
from hslub.network.network import Network
from hslub.network.postsolve import Restriction

_TABULATED_ENTRIES = 16  # a clause or row this small becomes a table, which presolve can work on
_TABULATED_PAIR = 2500  # and so does a row on two variables, up to this


def normalise(network: Network) -> Network:
    """Sum the tables on each scope, move least costs to the constant, and forbid each cost that
    fills the gap. Clauses and rows must be as `restrict` leaves them."""
    top = network.top
    parts = network.tables, network.domains, network.unary, network.constant, top
    tables, unary, constant = table_kernels.summed(*parts)
    if constant >= top:
        return Network(network.domains, unary * 0, NO_TABLES, NO_CLAUSES, NO_ROWS, top, top)
    clauses, rows, gap = network.clauses, network.rows, top - constant
    if len(clauses.weights):
        clauses = clauses._replace(weights=clauses.weights.copy())
        clauses.weights[clauses.weights >= gap] = top
    if len(rows.bounds):
        rows = rows._replace(costs=rows.costs.copy())
        rows.costs[rows.costs >= gap] = top
    integers = network.integers if network.all_listed else affordable(network.integers, gap)
    return replace(
        network,
        unary=unary,
        tables=tables,
        clauses=clauses,
        rows=rows,
        constant=constant,
        integers=integers,
    )


def restrict(network: Network, alive: Mask) -> tuple[Network, Restriction]:
    """Keep the cells marked, at least one per variable. A variable left with one goes too."""
    cells = alive.nonzero()[0]
    owners = network.owner[cells]
    values, sizes = cells - network.first[owners], np.bincount(owners, minlength=network.size)
    edges, kept = starts(sizes), sizes > 1
    stays, numbers = kept[owners], np.where(kept, kept.cumsum() - 1, -1)
    step = Restriction(values[edges[:-1]], kept.nonzero()[0], sizes[kept], values[stays])
    tables, constant = network.tables, network.constant
    if len(step.values) < len(alive):
        tables = table_kernels.sliced(tables, network.domains, edges, values, numbers)
        constant += sum(network.unary[cells[~stays]].tolist())
    unary = network.unary[cells[stays]]
    result = Network(step.domains, unary, tables, NO_CLAUSES, NO_ROWS, constant, network.top)
    if not (network.tables_only and network.all_listed):
        renamed = np.full(len(alive), -1)
        renamed[cells] = np.arange(len(cells)) - edges[owners]
        result = _with_clauses_and_rows(result, network, renamed, numbers)
        if not network.all_listed:
            result = _with_integers(result, network, renamed, numbers)
    return normalise(result), step


def _with_clauses_and_rows(new: Network, old: Network, renamed: Ints, numbers: Ints) -> Network:
    domains, tables, rows, paid = new.domains, new.tables, old.rows, 0
    clauses = clause_kernels.shortened(old.clauses, old.first, renamed, numbers, domains)
    if len(rows.bounds):
        rows, paid = row_forms.reduced(rows, old.first, renamed, numbers, domains)
        rows, more = row_forms.without_clauses(rows)
        clauses = both_clauses(clauses, more)
        arities, entries = clause_kernels.extents(rows.starts, rows.variables, domains)
        small = (arities < 2) | (
            entries <= np.where(arities == 2, _TABULATED_PAIR, _TABULATED_ENTRIES)
        )
        tables = both_tables(tables, table_kernels.tabulated(some_rows(rows, small), domains))
        rows = some_rows(rows, ~small)
    arities, entries = clause_kernels.extents(clauses.starts, clauses.variables, domains)
    small = (arities < 2) | (entries <= _TABULATED_ENTRIES)
    tables = both_tables(
        tables, table_kernels.tabulated(as_rows(some_clauses(clauses, small)), domains)
    )
    clauses = some_clauses(clauses, ~small & (clauses.weights > 0))
    return replace(new, tables=tables, clauses=clauses, rows=rows, constant=new.constant + paid)


def _with_integers(new: Network, old: Network, renamed: Ints, numbers: Ints) -> Network:
    numbers = np.append(numbers, new.size + np.arange(len(old.integers.low)))
    natives, hopeless = {}, False
    for kind, own in old.natives.items():
        operands = reduced_linears(own.operands, old.first, renamed, numbers)
        natives[kind], broken = replace(own, operands=operands).without_settled()
        hopeless |= broken
    return replace(
        new,
        constant=new.top if hopeless else new.constant,
        integers=old.integers,
        linears=reduced_linears(old.linears, old.first, renamed, numbers),
        natives={kind: own for kind, own in natives.items() if len(own)},
    )
