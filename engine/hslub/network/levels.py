"""Terms and their levels: the vocabulary of cores.

A term is a cost function: a variable's unary costs, a table or a clause, numbered in that order,
or a merged function. Its level k is the statement "it costs at least its k-th positive cost".
A level is written as one integer, `term << BITS | k`, so `level + 1` is the next one up.
"""

from functools import cached_property

import numpy as np

from hslub.network.network import Costs, Ints, Network, equal_rows, joined, runs, starts
from hslub.problem.functions import FORBIDDEN

BITS = 24
RANK = (1 << BITS) - 1
"""`level & RANK` is k. As the rank of an entry it means forbidden."""


class Levels:
    """The levels of a network's own terms. Each also has an index, counted from 0 in term order."""

    def __init__(self, network: Network) -> None:
        self.unary_ranks = np.zeros(len(network.unary), np.int64)
        self.table_ranks: list[Ints] = []  # by block, in the shape of its costs
        self.steps: dict[int, list[int]] = {}  # for terms with levels: what each adds to the last
        if network.size:
            for (size,), variables in equal_rows(network.domains[:, None]):
                cells = network.first[variables, None] + np.arange(size)
                self.unary_ranks[cells] = self._rank(variables, network.unary[cells], network.top)
        term = network.size
        for block in network.blocks:
            terms = term + np.arange(len(block.costs))
            ranks = self._rank(terms, block.costs.reshape(len(terms), -1), network.top)
            self.table_ranks.append(ranks.reshape(block.costs.shape))
            term += len(terms)
        for clause in network.clauses:
            if clause.weight != FORBIDDEN:
                self.steps[term] = [clause.weight]
            term += 1
        self.steps = dict(sorted(self.steps.items()))
        self.counts = np.zeros(term, np.int64)
        self.counts[list(self.steps)] = [len(steps) for steps in self.steps.values()]
        self.first = starts(self.counts)  # each term's first index
        owners = np.repeat(np.arange(term), self.counts)
        self.all: Ints = (owners << BITS) + np.arange(len(owners)) - self.first[owners] + 1

    @cached_property
    def entry_ranks(self) -> Ints:
        """In the order of `Flat.entries`."""
        return joined([self.unary_ranks, *self.table_ranks])

    def _rank(self, terms: Ints, costs: Costs, top: int) -> Ints:
        """Each entry's k, for one term per row."""
        if not ((costs > 0) & (costs < top)).any():
            return np.where(costs >= top, RANK, 0)
        order = np.argsort(costs, axis=1)
        rising = np.take_along_axis(costs, order, axis=1)
        steps = np.diff(rising, axis=1, prepend=0)
        new = (steps > 0) & (rising < top)
        per_term = runs(steps[new].tolist(), new.sum(axis=1))
        self.steps.update((t, own) for t, own in zip(terms.tolist(), per_term, strict=True) if own)
        ranks = np.empty_like(order)
        np.put_along_axis(ranks, order, np.where(rising < top, new.cumsum(axis=1), RANK), axis=1)
        return ranks
