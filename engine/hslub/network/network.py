"""The network that is solved: unary costs, tables stacked by shape, and wide clauses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hslub.problem.functions import FORBIDDEN, Clause

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Costs = NDArray[Any]
"""int64 where no sum over all functions can overflow it, otherwise Python ints in object arrays."""

_REACH = 64  # no table has more axes


@dataclass(frozen=True, slots=True)
class Block:
    """Tables of one shape, so that one NumPy call serves them all."""

    scopes: Ints  # table, position -> variable
    costs: Costs  # table, value, value, ... -> cost

    @property
    def arity(self) -> int:
        return int(self.scopes.shape[1])

    def other_axes(self, position: int) -> tuple[int, ...]:
        """The axes of `costs` that belong to the other variables."""
        return tuple(1 + axis for axis in range(self.arity) if axis != position)

    def along(self, position: int, per_value: NDArray[Any]) -> NDArray[Any]:
        """Shape a (table, value) array so that it broadcasts against `costs`."""
        shape = [len(per_value)] + [1] * self.arity
        shape[1 + position] = per_value.shape[1]
        return per_value.reshape(shape)


@dataclass(frozen=True, eq=False)
class Network:
    """Each function's least cost is 0, and an entry equal to `top` is forbidden.

    A cell is one value of one variable; cells are numbered in variable order.
    """

    domains: Ints
    unary: Costs  # by cell
    blocks: Sequence[Block]  # arity 2 and up
    clauses: Sequence[Clause]
    constant: int
    top: int  # only totals below this are of interest

    @property
    def size(self) -> int:
        return len(self.domains)

    @property
    def hopeless(self) -> bool:
        return self.constant >= self.top

    @property
    def binary(self) -> bool:
        return not self.clauses and all(block.arity == 2 for block in self.blocks)

    @property
    def fits_int64(self) -> bool:
        return self.unary.dtype != np.dtype(object)

    @cached_property
    def first(self) -> Ints:
        """Each variable's first cell."""
        return starts(self.domains)[:-1]

    @cached_property
    def owner(self) -> Ints:
        """Each cell's variable."""
        return np.repeat(np.arange(self.size), self.domains)

    def cells(self, block: Block, position: int) -> Ints:
        """(table, value) -> cell, for the variable at one position of a block's scopes."""
        values = np.arange(block.costs.shape[1 + position])
        cells: Ints = self.first[block.scopes[:, position], None] + values
        return cells

    def cheapest(self, per_cell: Costs) -> Ints:
        """Each variable's first value of least `per_cell`."""
        least = np.flatnonzero(per_cell == np.minimum.reduceat(per_cell, self.first)[self.owner])
        values: Ints = least[np.searchsorted(least, self.first)] - self.first
        return values

    def scopes(self) -> Iterator[Sequence[int]]:
        """The scope of every table, then of every clause."""
        for block in self.blocks:
            yield from block.scopes.tolist()
        for clause in self.clauses:
            yield clause.scope

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """Who shares a function. In a very long clause only nearby variables count."""
        around: list[set[int]] = [set() for _ in range(self.size)]
        for scope in self.scopes():
            for place, variable in enumerate(scope):
                short = len(scope) <= _REACH
                around[variable].update(
                    scope if short else scope[max(0, place - _REACH) : place + _REACH + 1]
                )
        for variable, others in enumerate(around):
            others.discard(variable)
        return around


def starts(sizes: Sequence[int] | Ints) -> Ints:
    """Where each of some consecutive runs begins, followed by the end of the last."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def runs(flat: Sequence[Any] | NDArray[Any], sizes: Sequence[int] | Ints) -> list[Any]:
    """Cut a sequence into consecutive runs."""
    return [flat[begin:end] for begin, end in pairwise(starts(sizes).tolist())]


def joined(arrays: Iterable[NDArray[Any]], dtype: Any = np.int64) -> NDArray[Any]:
    """Flatten and concatenate any number of arrays, none included."""
    return np.concatenate([np.empty(0, dtype), *(array.ravel() for array in arrays)])


def equal_rows(keys: Ints) -> Iterator[tuple[list[int], Ints]]:
    """Each distinct row of a matrix, with the indices at which it occurs."""
    if len(keys) == 1 or (keys == keys[0]).all():
        yield keys[0].tolist(), np.arange(len(keys))
        return
    order = np.lexsort(keys.T[::-1])
    ranked = keys[order]
    for rows in np.split(order, 1 + np.flatnonzero((ranked[1:] != ranked[:-1]).any(axis=1))):
        yield keys[rows[0]].tolist(), rows


def assemble(
    domains: Ints,
    unary: Costs,
    parts: Iterable[Block],
    clauses: Iterable[Clause],
    constant: int,
    top: int,
) -> Network:
    """Normalise: one table per scope, least costs moved to the constant, empty functions gone."""
    first, unary = starts(domains)[:-1], unary.copy()
    wide = []
    for part in parts:
        if part.arity == 0:
            constant += int(part.costs.sum())
        elif part.arity == 1:
            cells = first[part.scopes] + np.arange(part.costs.shape[1])
            np.add.at(unary, cells, part.costs)
        else:
            wide.append(part)
    blocks = list(_one_table_per_scope(wide))
    floors = [block.costs.reshape(len(block.costs), -1).min(axis=1) for block in blocks]
    unary_floors = np.minimum.reduceat(unary, first) if len(first) else unary
    clauses = [clause for clause in clauses if clause.weight]
    constant += sum(top if c.weight == FORBIDDEN else c.weight for c in clauses if not c.literals)
    constant += sum(int(floor.sum()) for floor in [unary_floors, *floors])
    if constant >= top:
        return Network(domains, np.zeros_like(unary), [], [], top, top)

    def lowered(costs: Costs, floor: Costs) -> Costs:
        costs = costs - floor
        costs[costs >= top - constant] = top  # forbidden entries too: the floor is in the constant
        return costs

    kept = []
    for block, floor in zip(blocks, floors, strict=True):
        flat = lowered(block.costs.reshape(len(floor), -1), floor[:, None])
        if (used := (flat != 0).any(axis=1)).any():
            kept.append(Block(block.scopes[used], flat.reshape(block.costs.shape)[used]))
    clauses = [
        Clause(clause.literals) if clause.weight >= top - constant else clause
        for clause in clauses
        if clause.literals
    ]
    unary = lowered(unary, np.repeat(unary_floors, domains))
    return Network(domains, unary, kept, clauses, constant, top)


def _one_table_per_scope(parts: list[Block]) -> Iterator[Block]:
    by_shape: dict[tuple[int, ...], list[Block]] = {}
    for part in parts:
        if len(part.scopes) == 1 and (scope := part.scopes[0].tolist()) == sorted(scope):
            by_shape.setdefault(part.costs.shape[1:], []).append(part)
            continue
        for order, rows in equal_rows(np.argsort(part.scopes, axis=1)):
            costs = part.costs[rows].transpose(0, *(1 + axis for axis in order))
            block = Block(part.scopes[rows][:, order], costs)
            by_shape.setdefault(costs.shape[1:], []).append(block)
    for blocks in by_shape.values():
        scopes = np.concatenate([block.scopes for block in blocks])
        costs = np.concatenate([block.costs for block in blocks])
        if len(scopes) > 1:
            ranks = np.lexsort(scopes.T[::-1])
            scopes, costs = scopes[ranks], costs[ranks]
            new = np.concatenate(([True], (scopes[1:] != scopes[:-1]).any(axis=1)))
            if not new.all():
                scopes, costs = scopes[new], np.add.reduceat(costs, np.flatnonzero(new))
        yield Block(scopes, np.ascontiguousarray(costs))
