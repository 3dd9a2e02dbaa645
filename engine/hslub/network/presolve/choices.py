"""Rows on integers that name every option of a choice, such as a duration for each machine.

Exactly one option is taken, so what all of them have in common is a constant. Moving it to the
bound keeps the row's solutions, and lets it propagate before the choice is made.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import NUMBER, Ints, Linears, lengths, owners, starts, sums
from hslub.network.network import Network
from hslub.network.rows import of_linears


def with_choices_lifted(network: Network) -> Network:
    if not len(network.linears.bounds):
        return network
    if not (choices := [*_tabulated_choices(network), *_counted_choices(network)]):
        return network
    # A tag is twice a choice's number for the cell of an option, and one more for its opposite.
    tags, sizes = np.full(len(network.unary), -1), np.array([*map(len, choices)])
    for number, cells in enumerate(choices):
        tags[cells], tags[_opposites(network, cells)] = 2 * number, 2 * number + 1
    rows = of_linears(network)
    items = np.flatnonzero(rows.values != NUMBER)
    own = tags[network.first[rows.variables[items]] + rows.values[items]]
    items, own = items[own >= 0], own[own >= 0]
    keys = owners(rows.starts)[items] * 2 * len(choices) + own
    keys, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
    row, tag = np.divmod(keys, 2 * len(choices))
    common = np.full(len(keys), np.iinfo(np.int64).max)
    np.minimum.at(common, groups, rows.coefficients[items])
    common[counts < sizes[tag // 2]] = 0
    if not common.any():
        return network
    coefficients, bounds = rows.coefficients.copy(), rows.bounds.copy()
    coefficients[items] -= common[groups]
    np.subtract.at(bounds, row, common * np.where(tag % 2, counts - 1, 1))
    kept = coefficients != 0
    fields = rows.variables[kept], rows.values[kept], coefficients[kept]
    return replace(network, linears=Linears(starts(kept)[rows.starts], *fields, bounds))


def _tabulated_choices(network: Network) -> Iterator[Ints]:
    """The cells for value 1 in each table on two-valued variables that allows just one of them."""
    for _, scopes, entries in network.blocks():
        if entries.shape[1:] == (2,) * scopes.shape[1]:
            allowed = network.tables.costs[entries].reshape(len(scopes), -1) < network.top
            others = np.bitwise_count(np.arange(allowed.shape[1])) != 1
            yield from network.first[scopes[~allowed[:, others].any(axis=1)]] + 1


def _counted_choices(network: Network) -> list[Ints]:
    """Sets of cells of two-valued variables, where a clause wants one and a row allows only one."""
    rows, clauses = network.hard_rows(), network.clauses
    unit = (rows.coefficients == 1) & (network.domains[rows.variables] == 2)
    at_most_one = (sums(~unit, rows.starts) == 0) & (rows.bounds == lengths(rows.starts) - 1)
    cells = _opposites(network, network.first[rows.variables] + rows.values)
    exclusive = {
        frozenset(cells[rows.starts[row] : rows.starts[row + 1]].tolist())
        for row in np.flatnonzero(at_most_one)
    }
    cells = network.first[clauses.variables] + clauses.values
    cells = np.where(clauses.equal, cells, _opposites(network, cells))
    likely = np.isin(sums(cells, clauses.starts), [*map(sum, exclusive)])
    likely &= sums(network.domains[clauses.variables] != 2, clauses.starts) == 0
    wanted = (
        cells[clauses.starts[clause] : clauses.starts[clause + 1]]
        for clause in np.flatnonzero(likely & (clauses.weights >= network.top))
    )
    return [own for own in wanted if frozenset(own.tolist()) in exclusive]


def _opposites(network: Network, cells: Ints) -> Ints:
    """For a cell of a two-valued variable, its other one."""
    opposites: Ints = 2 * network.first[network.owner[cells]] + 1 - cells
    return opposites
