"""Rows that name two equivalent variables are rewritten to name one of them.

Where a table forces x = y, the row 2x - y >= 1 becomes x >= 1. Neither propagation nor clause
learning sees such terms cancel. The table stays, so every solution is kept.
"""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Ints, Rows, joined, owners, starts
from hslub.kernels.incidence import components
from hslub.network.network import Network
from hslub.network.postsolve import Restriction
from hslub.network.rebuild import restrict


def substituted(network: Network) -> tuple[Network, Restriction] | None:
    """None if no row has a variable twice, under two names."""
    rows = network.rows
    if not len(rows.bounds):
        return None
    cells = network.first[rows.variables] + rows.values
    least = _least_equivalents(network)[cells]
    row = owners(rows.starts) * network.size
    if _distinct(row + network.owner[least]) == _distinct(row + rows.variables):
        return None
    rewritten = replace(network, rows=_on_cells(network, least))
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


def _on_cells(network: Network, cells: Ints) -> Rows:
    """Its rows with each item on another cell. Items that then coincide are added up."""
    rows, count = network.rows, len(network.unary)
    keys, merged = np.unique(owners(rows.starts) * count + cells, return_inverse=True)
    coefficients = np.zeros(len(keys), np.int64)
    np.add.at(coefficients, merged, rows.coefficients)
    variables = network.owner[keys % count]
    return rows._replace(
        starts=starts(np.bincount(keys // count, minlength=len(rows.bounds))),
        variables=variables,
        values=keys % count - network.first[variables],
        coefficients=coefficients,
    )
