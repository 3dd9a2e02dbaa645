"""Variable elimination that keeps every variable, and the cost of every assignment.

Each bucket becomes one table of regrets: how much more a value costs than the best one, given the
variables eliminated after it. A search in the opposite order then has exact bounds.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Ints, Tables, joined, lengths, runs, starts
from hslub.network.network import Network
from hslub.network.rebuild import normalise

Factor = tuple[list[int], Ints]
"""A sorted scope, and costs with an axis for each of its variables."""


def as_regrets(network: Network, order: Ints, tick: Callable[[], None]) -> Network:
    """Its costs must fit 64 bits. Its clauses and rows stay as they are."""
    tables, top, unary = network.tables, network.top, network.unary.copy()
    ranks = np.full(network.size, len(order))
    ranks[order] = np.arange(len(order))
    buckets = defaultdict[int, list[Factor]](list)

    def place(scope: list[int], costs: Ints) -> None:
        buckets[int(ranks[scope].min(initial=len(order)))].append((scope, costs))

    scopes = runs(tables.variables.tolist(), lengths(tables.starts))
    for scope, costs in zip(scopes, np.split(tables.costs, tables.offsets[1:]), strict=False):
        place(scope, costs)
    kept: list[Factor] = []
    for rank, variable in enumerate(order.tolist()):
        tick()
        own = unary[network.first[variable] :][: network.domains[variable]]
        scope, total = _summed(network, [([variable], own), *buckets.pop(rank, [])])
        least, own[:] = total.min(scope.index(variable), keepdims=True), 0
        kept.append((scope, np.where(total < top, total - least, top)))
        place([other for other in scope if other != variable], least)
    kept += buckets[len(order)]
    regrets = Tables(
        starts([len(scope) for scope, _ in kept]),
        np.array([variable for scope, _ in kept for variable in scope], np.int64),
        starts([costs.size for _, costs in kept])[:-1],
        joined(costs for _, costs in kept),
    )
    return normalise(replace(network, unary=unary, tables=regrets))


def _summed(network: Network, factors: list[Factor]) -> Factor:
    scope = sorted({variable for own, _ in factors for variable in own})
    total = np.zeros(network.domains[scope], np.int64)
    for own, costs in factors:
        total += costs.reshape([network.domains[x] if x in own else 1 for x in scope])
        np.minimum(total, network.top, out=total)
    return scope, total
