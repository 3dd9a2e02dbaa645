"""Terms and their levels: the vocabulary of cores.

A term is a cost function: a variable's unary costs, a table, a clause, a row or an integer's cost,
numbered in that order, or a merged function. Its level k is the statement "it costs at least its
k-th positive cost". A level is written as one integer, `term << BITS | k`, so `level + 1` is the
next one up.

An integer with a wide range has levels for only some of its costs. Its levels then add up to no
more than its cost, so cores over them give lower bounds but may not reach the optimum.
"""

import numpy as np

from hslub.kernels.arrays import (
    Costs,
    Integers,
    Ints,
    Mask,
    equal_rows,
    lengths,
    runs,
    spans,
    starts,
)
from hslub.network.integers import distances
from hslub.network.network import Network

BITS = 24
RANK = (1 << BITS) - 1
"""`level & RANK` is k. As the rank of an entry it means forbidden."""

_EVERY_UNIT = 32  # an integer has a level at each distance up to this, and then ever fewer
_DISTANCES = np.array(
    [*range(1, _EVERY_UNIT), *((8 + k) << shift for shift in range(2, 28) for k in range(8))]
)
_ALL_INTEGERS, _FEWEST = 100_000, 2  # levels of all integers together, and at least of each


def integer_levels(integers: Integers) -> Ints:
    """How many each has."""
    priced = integers.slopes != 0
    most = max(_ALL_INTEGERS // (1 + int(priced.sum())), _FEWEST)
    counts = _DISTANCES.searchsorted(integers.high - integers.low, "right")
    return np.where(priced, np.minimum(counts, most), 0)


class Levels:
    """The levels of a network's own terms. Each also has an index, counted from 0 in term order."""

    def __init__(self, network: Network) -> None:
        self.unary_ranks = np.zeros(len(network.unary), np.int64)
        self.table_ranks = np.zeros(len(network.tables.costs), np.int64)
        self.row_ranks = np.zeros(len(network.rows.costs), np.int64)
        self.steps: dict[int, list[int]] = {}  # for terms with levels: what each adds to the last
        if network.size:
            for (size,), variables in equal_rows(network.domains[:, None]):
                cells = network.first[variables, None] + np.arange(size)
                self.unary_ranks[cells] = self._rank(variables, network.unary[cells], network.top)
        for tables, _, entries in network.blocks():
            entries = entries.reshape(len(tables), -1)
            costs = network.tables.costs[entries]
            self.table_ranks[entries] = self._rank(network.size + tables, costs, network.top)
        weights, offsets = network.clauses.weights, network.rows.offsets
        self.clause_ranks = np.where(weights < network.top, 1, RANK)
        soft = np.flatnonzero(weights < network.top)
        self.steps.update(
            zip((network.first_clause + soft).tolist(), weights[soft, None].tolist(), strict=True)
        )
        if len(offsets) > 1:
            for (size,), rows in equal_rows(lengths(offsets)[:, None]):
                entries = offsets[rows, None] + np.arange(size)
                costs = network.rows.costs[entries]
                self.row_ranks[entries] = self._rank(network.first_row + rows, costs, network.top)
        slopes = network.integers.slopes
        counts = integer_levels(network.integers)
        self.distances = _DISTANCES[spans(0 * counts, counts)]  # of each integer's levels
        units = np.diff(_DISTANCES, prepend=0).tolist()
        for integer in counts.nonzero()[0].tolist():
            steps = [abs(int(slopes[integer])) * unit for unit in units[: counts[integer]]]
            self.steps[network.first_integer + integer] = steps
        self._network, term = network, network.functions
        self.steps = dict(sorted(self.steps.items()))
        self.counts = np.zeros(term, np.int64)
        self.counts[list(self.steps)] = [len(steps) for steps in self.steps.values()]
        self.first = starts(self.counts)  # each term's first index
        owners = np.repeat(np.arange(term), self.counts)
        self.all: Ints = (owners << BITS) + np.arange(len(owners)) - self.first[owners] + 1

    def reached(self, values: Ints) -> Mask:
        """Which levels an assignment reaches, by index."""
        parts = self.unary_ranks, self.table_ranks, self.clause_ranks, self.row_ranks
        network, ranks = self._network, self._network.look_up(values, *parts)
        if not network.all_listed:
            own = distances(network.integers, values[network.size :])
            ranks = np.append(ranks, _DISTANCES.searchsorted(own, "right"))
        marks: Mask = ranks[self.all >> BITS] >= self.all & RANK
        return marks

    def _rank(self, terms: Ints, costs: Costs, top: int) -> Ints:
        """Each entry's k, for one term per row."""
        ranks = np.where(costs >= top, RANK, 0)
        if (soft := ((costs > 0) & (costs < top)).any(axis=1)).any():
            ranks[soft] = self._rank_soft(terms[soft], costs[soft], top)
        return ranks

    def _rank_soft(self, terms: Ints, costs: Costs, top: int) -> Ints:
        order = np.argsort(costs, axis=1)
        rising = np.take_along_axis(costs, order, axis=1)
        steps = np.diff(rising, axis=1, prepend=0)
        new = (steps > 0) & (rising < top)
        per_term = runs(steps[new].tolist(), new.sum(axis=1))
        self.steps.update((t, own) for t, own in zip(terms.tolist(), per_term, strict=True) if own)
        ranks = np.empty_like(order)
        np.put_along_axis(ranks, order, np.where(rising < top, new.cumsum(axis=1), RANK), axis=1)
        return ranks
