"""A network of Booleans and pairs as a heaviest independent set.

Most tables forbid two free values together. Such a value is a vertex, which weighs what the other
value costs, and the table is an edge. A few variables may be in other tables too. They then get a
vertex for each of their tuples that gains something, and those exclude each other.
"""

from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import LARGEST_TOP, Ints, Mask, joined
from hslub.network.network import Network

_MOST_ODD = 6  # variables
_PLAIN_PER_ODD = 8  # at least
_STRIDES = np.array([2, 1])  # in a table


class Graph(NamedTuple):
    """The first vertices are the variables, and the rest are tuples of the odd ones."""

    weights: Ints
    edges: Ints
    taking: Ints  # by vertex: the value that takes it
    constant: int  # what an assignment costs beside the vertices that it leaves out
    plain: Ints  # the variables that are vertices
    odd: Ints
    tuples: Ints  # one for each further vertex, and last the one for none of those

    def assignment(self, values: Ints) -> Ints:
        """From a value for each vertex."""
        found, count = (
            np.zeros(len(self.plain) + len(self.odd), np.int64),
            len(self.plain),
        )
        found[self.plain] = values[:count]
        found[self.odd] = self.tuples[np.append(values[count:], 1).argmax()]
        return found


def graph_of(network: Network) -> Graph | None:
    """Of a network of Booleans and pairs. None if too many variables are odd."""
    scopes, costs = network.tables.variables.reshape(-1, 2), network.tables.costs.reshape(-1, 4)
    free, unary = _free_values(network), network.unary.reshape(-1, 2)
    forbidden = costs[np.arange(len(costs)), free[scopes] @ _STRIDES] == network.top
    is_edge, is_odd = forbidden & (np.count_nonzero(costs, 1) == 1), np.zeros(network.size, bool)
    is_odd[scopes[~is_edge]] = True
    plain, odd = np.flatnonzero(~is_odd), np.flatnonzero(is_odd)
    if len(odd) > min(_MOST_ODD, len(plain) // _PLAIN_PER_ODD):
        return None
    tuples = np.arange(1 << len(odd))[:, None] >> np.arange(len(odd)) & 1
    totals = _costs_of(network, tuples, is_odd)
    none = (tuples != free[odd]).all(axis=1).argmax()
    if totals[none] >= min(network.top, LARGEST_TOP >> _MOST_ODD):
        return None
    gaining = np.flatnonzero(totals < totals[none])
    vertices, first = (~is_odd).cumsum() - 1, len(plain)
    edges = [vertices[scopes[~is_odd[scopes].any(axis=1)]]]
    edges.append(first + np.column_stack(np.triu_indices(len(gaining), 1)))
    across = scopes[is_odd[scopes].sum(axis=1) == 1]
    for vertex, row in enumerate(tuples[gaining], first):
        touched = across[np.isin(across, odd[row == free[odd]]).any(axis=1)]
        others = vertices[np.unique(touched[~is_odd[touched]])]
        edges.append(np.column_stack((others, 0 * others + vertex)))
    gains = (totals[none] - totals[gaining]).astype(np.int64)
    return Graph(
        np.append(unary[plain].max(axis=1), gains),
        joined(edges).reshape(-1, 2),
        np.append(free[plain], np.ones_like(gains)),
        network.constant + int(totals[none]) - int(gains.sum()),
        plain,
        odd,
        tuples[np.append(gaining, none)],
    )


def _free_values(network: Network) -> Ints:
    """Each variable's cheaper value. Of two that cost nothing, the one that a table forbids.

    A variable in a soft table may have had costs moved to it, so there the tables decide.
    """
    costs, scopes = network.tables.costs.reshape(-1, 4), network.tables.variables.reshape(-1, 2)
    unary, worst = network.unary.reshape(-1, 2), costs.argmax(axis=1)
    hard, free = costs.max(axis=1, initial=0) >= network.top, np.zeros(network.size, np.int64)
    free[scopes[hard]] = np.column_stack((worst >> 1, worst & 1))[hard]
    priced = unary.max(axis=1) > 0
    priced[scopes[~hard]] = False
    return np.where(priced, unary.argmin(axis=1), free)


def _costs_of(network: Network, tuples: Ints, is_odd: Mask) -> Ints:
    """In the functions on the odd variables alone, as Python integers."""
    scopes, costs = network.tables.variables.reshape(-1, 2), network.tables.costs.reshape(-1, 4)
    inside = np.flatnonzero(is_odd[scopes].all(axis=1))
    places = tuples[:, (is_odd.cumsum() - 1)[scopes[inside]]] @ _STRIDES
    parts = network.unary[network.first[is_odd] + tuples], costs[inside, places]
    totals: Ints = np.hstack(parts).astype(object).sum(axis=1)
    return totals
