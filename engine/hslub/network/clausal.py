"""A network as clauses and inequalities over its values and levels, for SAT and for programs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Ints, Mask, joined, lengths, owners, runs, starts, sums
from hslub.network.levels import RANK, Levels
from hslub.network.network import Network
from hslub.network.rows import reach

_STARRED_GROWTH = 30  # how much larger than a table its table of partial tuples may be


@dataclass(frozen=True, slots=True)
class Clauses:
    """Clauses of signed variables, stored end to end."""

    literals: NDArray[np.int32]
    sizes: Ints

    @staticmethod
    def padded(rows: Ints) -> "Clauses":
        """One clause per row; zeros are padding."""
        used = rows != 0
        return Clauses(rows[used].astype(np.int32), used.sum(axis=1))

    @staticmethod
    def joined(parts: list["Clauses"]) -> "Clauses":
        return Clauses(
            joined((p.literals for p in parts), np.int32), joined(p.sizes for p in parts)
        )

    def where(self, chosen: Mask) -> "Clauses":
        return Clauses(self.literals[np.repeat(chosen, self.sizes)], self.sizes[chosen])

    def any(self, per_literal: Mask) -> Mask:
        """Which clauses have a literal marked."""
        marked: Mask = np.logical_or.reduceat(
            np.append(per_literal, False), starts(self.sizes)[:-1]
        )
        return marked & (self.sizes > 0)

    def pairs(self) -> Ints:
        return self.where(self.sizes == 2).literals.reshape(-1, 2).astype(np.int64)

    def lists(self) -> Iterator[list[int]]:
        """As plain lists, a few thousand at a time so that memory stays small."""
        edges = starts(self.sizes)
        for begin in range(0, len(self.sizes), 8192):
            end = min(begin + 8192, len(self.sizes))
            yield from runs(
                self.literals[edges[begin] : edges[end]].tolist(), self.sizes[begin:end]
            )


class Inequalities(NamedTuple):
    """In each, the coefficients of the literals that hold add up to the bound or more."""

    literals: Ints
    coefficients: Ints
    groups: Ints  # adjacent literals of one group exclude each other
    sizes: Ints
    bounds: Ints


class ClausalForm:
    """Whatever reaches a level makes its literal true; nothing forces a level's literal false.

    A two-valued variable is one Boolean, and any other has one per value. That each variable
    takes exactly one value is left to the user of the clauses, and so is all that concerns
    integers. Those are numbered after the `count` Booleans.
    """

    def __init__(self, network: Network, levels: Levels) -> None:
        self.network, self.levels = network, levels
        self.value_literals: Ints = np.ones(len(network.unary), np.int64)
        zeros = network.first[network.domains == 2]
        self.value_literals[zeros] = 0
        self.value_literals = np.cumsum(self.value_literals)
        self.value_literals[zeros] = -self.value_literals[zeros + 1]
        self.value_count = len(network.unary) - len(zeros)
        self.level_literals: Ints = np.zeros(len(levels.all) + 1, np.int64)  # the last is for none
        self.unary = self._unary()
        parts: list[Clauses] = []
        for tables, scopes, entries in network.blocks():
            parts += self._tables(scopes, levels.table_ranks[entries], network.size + tables)
        self.functions = Clauses.joined([*parts, self._clauses()])
        self.inequalities = self._inequalities()
        chained = np.flatnonzero(levels.all & RANK > 1)
        order = np.column_stack((-self.level_literals[chained], self.level_literals[chained - 1]))
        self.order = Clauses.padded(order)

    @cached_property
    def literal_of(self) -> dict[int, int]:
        """By level."""
        return dict(zip(self.levels.all.tolist(), self.level_literals[:-1].tolist(), strict=True))

    @property
    def columns(self) -> int:
        return self.count + len(self.network.integers.low)

    def decode(self, point: Mask | Ints) -> Ints:
        """The assignment, from the values of variables 1, 2, ..."""
        false = point[np.abs(self.value_literals) - 1] != (self.value_literals > 0)
        listed = self.network.cheapest(false.astype(np.int8))
        return np.append(listed, point[self.count : self.columns])

    def encode(self, values: Ints) -> Ints:
        """The opposite of `decode`. Only the levels that are reached are true."""
        reached = self.level_literals[:-1][self.levels.reached(values)]
        true, point = np.append(self.chosen(values), reached), np.zeros(self.columns, np.int64)
        point[true[true > 0] - 1] = 1
        point[self.count :] = values[self.network.size :]
        return point

    def chosen(self, values: Ints) -> Ints:
        """The literal of each listed variable's value."""
        literals: Ints = self.value_literals[self.network.first + values[: self.network.size]]
        return literals

    def _unary(self) -> Clauses:
        """Number the levels. A variable's last, if only one value reaches it, is that value."""
        network, levels, ranks = self.network, self.levels, self.levels.unary_ranks
        indices = self._indices(network.owner, ranks)
        alone = np.bincount(indices + 1, minlength=1)[indices + 1] == 1
        itself = alone & (ranks > 0) & (ranks == levels.counts[network.owner])
        self.level_literals[indices[itself]] = self.value_literals[itself]
        fresh = np.flatnonzero(self.level_literals[:-1] == 0)
        self.level_literals[fresh] = self.value_count + 1 + np.arange(len(fresh))
        self.count = self.value_count + len(fresh)
        rows = np.column_stack((-self.value_literals, self.level_literals[indices]))
        return Clauses.padded(rows[(ranks > 0) & ~itself])

    def _indices(self, terms: Ints, ranks: Ints) -> Ints:
        return np.where((ranks > 0) & (ranks < RANK), self.levels.first[terms] + ranks - 1, -1)

    def _tables(self, scopes: Ints, ranks: Ints, terms: Ints) -> Iterator[Clauses]:
        firsts = self.network.first[scopes].T[:, :, None]
        values = [
            self.value_literals[f + np.arange(n)]
            for f, n in zip(firsts, ranks.shape[1:], strict=True)
        ]
        if len(values) == 2 and min(ranks.shape[1:]) > 2:
            # Supports take one clause per value and level, conflicts one per costly tuple.
            rounds = self.levels.counts[terms] + (ranks == RANK).any(axis=(1, 2))
            shorter = rounds * sum(ranks.shape[1:]) < (ranks > 0).sum(axis=(1, 2))
            if shorter.any():
                yield from self._supports(
                    [v[shorter] for v in values], ranks[shorter], terms[shorter]
                )
                values, ranks, terms = (
                    [v[~shorter] for v in values],
                    ranks[~shorter],
                    terms[~shorter],
                )
        if len(terms):
            yield self._conflicts(values, ranks, terms)

    def _conflicts(self, values: list[Ints], ranks: Ints, terms: Ints) -> Clauses:
        """One clause per shortest partial tuple that implies a level."""
        ranks, shortest = _partial_tuples(ranks)
        tables, *tuples = np.nonzero(shortest)
        nothing = np.zeros((len(terms), 1), np.int64)
        columns = [
            -np.hstack((literals, nothing))[tables, index]
            for literals, index in zip(values, tuples, strict=True)
        ]
        implied = self.level_literals[self._indices(terms[tables], ranks[shortest])]
        return Clauses.padded(np.column_stack((*columns, implied)))

    def _supports(self, values: list[Ints], ranks: Ints, terms: Ints) -> Iterator[Clauses]:
        """Below a level, a value needs a cheap partner: unit propagation gives arc consistency."""
        counts = self.levels.counts[terms]
        for rank in [*range(1, int(counts.max()) + 1), RANK]:
            rows = np.flatnonzero((counts >= rank) | (rank == RANK))
            implied = self.level_literals[self._indices(terms[rows], np.full(len(rows), rank))]
            sides = (ranks[rows], *values), (ranks[rows].transpose(0, 2, 1), *values[::-1])
            for side, own, partners in sides:
                tables, index = np.nonzero((side == rank).any(axis=2))
                cheap = np.where(side[tables, index] < rank, partners[rows[tables]], 0)
                heads = -own[rows[tables], index]
                yield Clauses.padded(np.column_stack((heads, implied[tables], cheap)))

    def _clauses(self) -> Clauses:
        network, clauses = self.network, self.network.clauses
        literals = self.value_literals[network.first[clauses.variables] + clauses.values]
        terms = np.arange(network.first_clause, network.first_row)
        soft = self.levels.clause_ranks < RANK
        levels = self.level_literals[self.levels.first[terms[soft]]]
        literals = np.insert(
            np.where(clauses.equal, literals, -literals), clauses.starts[1:][soft], levels
        )
        return Clauses(literals.astype(np.int32), lengths(clauses.starts) + soft)

    def _inequalities(self) -> Inequalities:
        """Each level of a soft row makes up for the shortfalls that reach it and no higher one."""
        network, rows = self.network, self.network.rows
        ranks, owner = self.levels.row_ranks, owners(rows.offsets)
        widths = np.ones(len(ranks), np.int64)
        if len(ranks):
            widths[rows.offsets[1:] - 1] += rows.bounds - reach(rows)[0] - lengths(rows.offsets)
        indices = self._indices(network.first_row + owner, ranks)
        paid = indices >= 0
        indices, begins = np.unique(indices[paid], return_index=True)
        at = rows.starts[1:][owner[paid][begins]]
        literals = self.value_literals[network.first[rows.variables] + rows.values]
        return Inequalities(
            np.insert(literals, at, self.level_literals[indices]),
            np.insert(rows.coefficients, at, np.add.reduceat(widths[paid], begins)),
            np.insert(rows.variables, at, -1 - indices),
            lengths(rows.starts) + self.levels.counts[network.first_row : network.first_integer],
            rows.bounds - sums(widths * (ranks == 0), rows.offsets),
        )


def _partial_tuples(ranks: Ints) -> tuple[Ints, Mask]:
    """Tables in which an axis may get a last index that stands for any value, and the entries that
    no shorter tuple implies.

    NumPy is slow where its innermost loop is short. So the work is done with the tables on the last
    axis, and the outermost axis grows last.
    """
    starred, size = [], ranks.size
    for axis, values in enumerate(ranks.shape[1:]):
        if size + size // values <= _STARRED_GROWTH * ranks.size:
            starred.append(axis)
            size += size // values
    ranks = np.ascontiguousarray(np.moveaxis(ranks, 0, -1))
    for axis in reversed(starred):
        ranks = np.concatenate((ranks, ranks.min(axis, keepdims=True)), axis)
    shortest = ranks > 0
    for axis in starred:
        before = (slice(None),) * axis
        named, anything = (*before, slice(None, -1)), (*before, slice(-1, None))
        shortest[named] &= ranks[named] > ranks[anything]
    return np.moveaxis(ranks, -1, 0), np.moveaxis(shortest, -1, 0)
