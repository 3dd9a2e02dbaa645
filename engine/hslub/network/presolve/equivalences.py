"""Constraints that name equivalent variables are rewritten to name the first of them.

Where a table forces x = y, the row 2x - y >= 1 becomes x >= 1. Neither propagation nor clause
learning sees such terms cancel. The table stays, so every solution is kept.
"""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import NUMBER, Ints, Linears, Rows, Tables, joined, owners, starts
from hslub.kernels.incidence import components
from hslub.network.network import Network
from hslub.network.postsolve import Restriction
from hslub.network.rebuild import restrict

_MANY_TWINS = 0.02  # of the variables


def substituted(network: Network) -> tuple[Network, Restriction] | None:
    """None unless a row has a variable twice, under two names, or many variables have a twin."""
    if network.tables_only and not len(network.linears.bounds):
        return None
    least, rows, clauses = _least_equivalents(network), network.rows, network.clauses
    twins = np.count_nonzero(least[network.first] != network.first)
    if not twins:
        return None
    row, named = owners(rows.starts) * network.size, network.first[rows.variables] + rows.values
    twice = _distinct(row + network.owner[least[named]]) < _distinct(row + rows.variables)
    if not twice and twins < _MANY_TWINS * network.size:
        return None
    cells = least[network.first[clauses.variables] + clauses.values]
    variables = network.owner[cells]
    rewritten = replace(
        network,
        tables=_renamed_tables(network, least),
        clauses=clauses._replace(variables=variables, values=cells - network.first[variables]),
        rows=Rows(*_renamed(network, Linears(*rows[:5]), least), rows.offsets, rows.costs),
        linears=_renamed(network, network.linears, least),
    )
    return restrict(rewritten, np.ones(len(network.unary), bool))


def _distinct(keys: Ints) -> int:
    """How many differ. Sorting is twenty times as quick as `np.unique`, which hashes."""
    return int(np.count_nonzero(np.diff(np.sort(keys)))) + bool(len(keys))


def _least_equivalents(network: Network) -> Ints:
    """For each cell, the first that is taken in just the same solutions."""
    pairs = []
    for _, scopes, entries in network.blocks():
        if entries.ndim == 3 and entries.shape[1] == entries.shape[2]:
            allowed = network.tables.costs[entries] < network.top
            one_to_one = ((allowed.sum(1) == 1) & (allowed.sum(2) == 1)).all(1)
            tables, *values = allowed[one_to_one].nonzero()
            pairs.append((network.first[scopes[one_to_one][tables]] + np.transpose(values)).ravel())
    cells = joined(pairs)
    return components(np.arange(0, len(cells) + 1, 2), cells, len(network.unary))


def _renamed(network: Network, rows: Linears, least: Ints) -> Linears:
    """Items that then coincide are added up."""
    integers = np.arange(network.size, network.variables)
    owner, first = np.append(network.owner, integers), np.append(network.first, integers)
    first[network.size :] += len(least) - network.size - NUMBER  # an integer has one further cell
    cells = np.append(least, first[network.size :] + NUMBER)[first[rows.variables] + rows.values]
    keys, merged = np.unique(owners(rows.starts) * len(owner) + cells, return_inverse=True)
    coefficients = np.zeros(len(keys), np.int64)
    np.add.at(coefficients, merged, rows.coefficients)
    row, cells = np.divmod(keys[coefficients != 0], len(owner))
    items = owner[cells], cells - first[owner[cells]], coefficients[coefficients != 0]
    return Linears(starts(np.bincount(row, minlength=len(rows.bounds))), *items, rows.bounds)


def _renamed_tables(network: Network, least: Ints) -> Tables:
    """In their variables of two values. A table that would have one twice stays as it is."""
    tables, boolean = network.tables, network.domains == 2
    twin = np.where(boolean, network.owner[least[network.first]], np.arange(network.size))
    flipped = boolean & (least[network.first] != network.first[twin])
    variables, costs = tables.variables.copy(), tables.costs.copy()
    for chosen, scopes, entries in network.blocks():
        own = (np.diff(np.sort(twin[scopes]), axis=1) > 0).all(axis=1)
        own &= (twin[scopes] != scopes).any(axis=1)
        chosen, scopes, entries = chosen[own], scopes[own], entries[own]
        variables[tables.starts[chosen, None] + np.arange(scopes.shape[1])] = twin[scopes]
        for axis, turned in enumerate(flipped[scopes].T, 1):
            costs[entries[turned]] = np.flip(costs[entries[turned]], axis)
    return tables._replace(variables=variables, costs=costs)
