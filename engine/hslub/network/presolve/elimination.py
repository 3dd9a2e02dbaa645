"""Variable elimination (Dechter's buckets): whole components where they are thin, and leaves."""

from collections.abc import Callable, Container
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.kernels.buckets import Buckets
from hslub.kernels.incidence import components
from hslub.kernels.ordering import MinFill
from hslub.network.network import Network
from hslub.network.postsolve import Elimination, Restriction
from hslub.network.rebuild import restrict

_BUCKET_ENTRIES = 1 << 21  # the largest table computed while solving a component outright
_TOTAL_ENTRIES = 1 << 23  # and all of them together
_ENTRIES_PER_VARIABLE = 1000  # a component that needs no more does not count towards that
_MOST_NEIGHBOURS = 20
_MOST_VALUES = 1 << 16
_WORK = 2_000_000  # between two ticks


def movable(network: Network) -> Mask:
    """The variables that are in tables alone."""
    free: Mask = network.domains <= _MOST_VALUES
    free[network.clauses.variables] = free[network.rows.variables] = False
    return free


def worthwhile_order(network: Network, without: Container[str], tick: Callable[[], None]) -> Ints:
    """Variables to eliminate, in order: all of a thin component, and elsewhere the leaves.

    Eliminating more than that multiplies cost levels, which makes cores weaker.
    """
    free, order = movable(network), np.zeros(0, np.int64)
    if "components" not in without:
        labels = components(*network.scopes, network.size)
        whole = np.bincount(labels[~free], minlength=network.size)[labels] == 0
        if whole.any():
            order, entries = _min_fill(network, whole, _MOST_NEIGHBOURS, tick)
            order = order[_affordable(labels, labels[order], entries)]
            free[order] = False
    if "elimination" not in without and free.any():
        order = np.concatenate((order, _min_fill(network, free, 1, tick)[0]))
    return order


def _min_fill(
    network: Network, free: Mask, neighbours: int, tick: Callable[[], None]
) -> tuple[Ints, Ints]:
    ordering = MinFill(network.tables, network.domains, free, neighbours, _BUCKET_ENTRIES)
    limit = _TOTAL_ENTRIES + _ENTRIES_PER_VARIABLE * network.size
    while not ordering.run(_WORK) and ordering.entries.sum() < limit:
        tick()
    return ordering.order, ordering.entries


def _affordable(labels: Ints, ordered: Ints, entries: Ints) -> Mask:
    """Which steps of an order belong to a component that it finishes, cheapest first."""
    sizes = np.bincount(labels)
    finished = np.bincount(ordered, minlength=len(sizes)) == sizes
    work = np.bincount(ordered, entries, len(sizes))
    work[~finished | (work <= _ENTRIES_PER_VARIABLE * sizes)] = 0
    rising = work.argsort()
    finished[rising[work[rising].cumsum() > _TOTAL_ENTRIES]] = False
    steps: Mask = finished[ordered]
    return steps


def eliminate(
    network: Network, order: Ints, tick: Callable[[], None]
) -> tuple[Network, Elimination, Restriction]:
    """Replace each variable's functions by their least sum."""
    buckets = Buckets(network, order)
    while not buckets.run(_WORK):
        tick()
    return without_eliminated(network, order, buckets)


def without_eliminated(
    network: Network, order: Ints, buckets: Buckets
) -> tuple[Network, Elimination, Restriction]:
    stays = np.ones(network.size, bool)
    stays[order] = False
    alive = stays[network.owner]
    rest = replace(network, unary=network.unary * alive, tables=buckets.remaining())
    alive[network.first] = True
    smaller, restriction = restrict(rest, alive)
    return smaller, Elimination(order, *buckets.choices()), restriction
