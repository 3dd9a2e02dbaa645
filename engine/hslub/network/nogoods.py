"""A network's tables as clauses, and its clauses as tables, for techniques that prefer one."""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import (
    Clauses,
    Mask,
    Tables,
    both_clauses,
    both_tables,
    lengths,
    some_clauses,
    some_tables,
    starts,
)
from hslub.kernels.presolve.clauses import extents
from hslub.kernels.presolve.nogoods import add_pairs, sole_tuples
from hslub.network.network import Network
from hslub.network.rebuild import normalise


def as_clauses(network: Network) -> tuple[Mask, Clauses]:
    """Which tables cost something at one tuple only; and those as clauses, before the network's."""
    tables, sizes = network.tables, lengths(network.tables.starts)
    positions, values = sole_tuples(tables, network.domains, tables.costs > 0)
    clausal = positions >= 0
    slots, weights = clausal.repeat(sizes), tables.costs[positions[clausal]]
    variables, values = tables.variables[slots], values[slots]
    equal = network.domains[variables] == 2
    values[equal] ^= 1
    more = Clauses(starts(sizes[clausal]), variables, values, equal, weights)
    return clausal, both_clauses(more, network.clauses)


def tables_and_clauses(network: Network) -> tuple[Tables, Clauses]:
    """With as few tables as can be. Those that are left keep their places in the costs."""
    clausal, clauses = as_clauses(network)
    return some_tables(network.tables, ~clausal), clauses


def with_pairs_tabulated(network: Network, most_entries: int) -> Network:
    """With the clauses on each pair of variables as one table, through which costs can move.

    The network stays as it is if those tables would have more than `most_entries` in all.
    """
    clauses, domains = network.clauses, network.domains
    chosen = extents(clauses.starts, clauses.variables, domains)[0] == 2
    if not chosen.any() or not network.fits_int64:
        return network
    pairs = some_clauses(clauses, chosen)
    ends = np.sort(pairs.variables[[pairs.starts[:-1], pairs.starts[1:] - 1]], axis=0)
    keys, table = np.unique(ends[0] * network.size + ends[1], return_inverse=True)
    scopes = np.column_stack(np.divmod(keys, network.size))
    edges = starts(np.minimum(domains[scopes].prod(axis=1), most_entries + 1))
    if edges[-1] > most_entries:
        return network
    costs = np.zeros(edges[-1], np.int64)
    add_pairs(pairs, domains, edges[table], costs, network.top)
    more = Tables(2 * np.arange(len(edges)), scopes.ravel(), edges[:-1], costs)
    tables = both_tables(network.tables, more)
    return normalise(replace(network, tables=tables, clauses=some_clauses(clauses, ~chosen)))
