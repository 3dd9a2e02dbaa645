"""The network that is solved: its variables and cost functions, as flat arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hslub.kernels import evaluation
from hslub.kernels.arrays import (
    NO_INTEGERS,
    NO_LINEARS,
    Clauses,
    Costs,
    Integers,
    Ints,
    Linears,
    Mask,
    Rows,
    Tables,
    equal_rows,
    joined,
    lengths,
    owners,
    starts,
    sums,
)
from hslub.kernels.incidence import components
from hslub.network.integers import integer_costs, linear_sums
from hslub.network.natives import Natives

_VARIABLES_PER_SOFT = 60  # at least, for each soft table or clause beside a linear objective


class Block(NamedTuple):
    """Tables of one shape, so that one NumPy call serves them all."""

    tables: Ints
    scopes: Ints  # table, position -> variable
    entries: Ints  # table, value, value, ... -> position in the tables' costs


@dataclass(frozen=True, eq=False)
class Network:
    """A cost equal to `top` is forbidden. A cell is one value of one listed variable.

    An assignment has a value for each listed variable, and then for each integer. Functions are
    numbered in this order: each listed variable's own costs, tables, clauses, rows, each integer's
    own cost, linears, natives.

    Once `normalise` has made it, each function's least cost is 0 and it has two or more variables.
    The tables then lie end to end, one for each scope, and their scopes are sorted.
    """

    domains: Ints
    unary: Costs  # by cell
    tables: Tables
    clauses: Clauses
    rows: Rows
    constant: int
    top: int  # only totals below this are of interest
    integers: Integers = NO_INTEGERS
    linears: Linears = NO_LINEARS
    natives: Mapping[str, Natives] = field(default_factory=dict)  # by kind; none is empty

    @property
    def size(self) -> int:
        """How many variables are listed."""
        return len(self.domains)

    @property
    def variables(self) -> int:
        """How many there are, with the integers."""
        return len(self.domains) + len(self.integers.low)

    @property
    def all_listed(self) -> bool:
        """Whether it has only listed variables, tables, clauses and rows."""
        return not len(self.integers.low) and not self.natives

    @property
    def empty(self) -> bool:
        return not self.size and self.all_listed

    @property
    def hopeless(self) -> bool:
        return self.constant >= self.top

    @property
    def tables_only(self) -> bool:
        return not len(self.clauses.weights) and not len(self.rows.bounds)

    @property
    def binary(self) -> bool:
        return self.tables_only and len(self.tables.variables) == 2 * len(self.tables.offsets)

    @cached_property
    def linear_objective(self) -> bool:
        """Whether next to none of its tables and clauses are soft."""
        soft = (self.tables.costs > 0) & (self.tables.costs < self.top)
        tables = sums(soft, np.append(self.tables.offsets, len(soft))) if soft.any() else 0
        count = np.count_nonzero(tables) + np.count_nonzero(self.clauses.weights < self.top)
        return bool(count * _VARIABLES_PER_SOFT <= self.size)

    @property
    def fits_int64(self) -> bool:
        return self.unary.dtype != np.dtype(object)

    @property
    def first_clause(self) -> int:
        return self.size + len(self.tables.offsets)

    @property
    def first_row(self) -> int:
        return self.first_clause + len(self.clauses.weights)

    @property
    def first_integer(self) -> int:
        return self.first_row + len(self.rows.bounds)

    @property
    def functions(self) -> int:
        hard = len(self.linears.bounds) + sum(map(len, self.natives.values()))
        return self.first_integer + len(self.integers.low) + hard

    @cached_property
    def first(self) -> Ints:
        """Each variable's first cell."""
        return starts(self.domains)[:-1]

    @cached_property
    def owner(self) -> Ints:
        """Each cell's variable."""
        return np.arange(self.size).repeat(self.domains)

    @cached_property
    def scopes(self) -> tuple[Ints, Ints]:
        """Where each function's variables start, and all of them. Some may be repeated."""
        listed, integers = np.arange(self.size), np.arange(self.size, self.variables)
        kinds = [
            (np.arange(len(listed) + 1), listed),
            *(kind[:2] for kind in (self.tables, self.clauses, self.rows)),
            (np.arange(len(integers) + 1), integers),
            self.linears[:2],
            *(kind.scopes for kind in self.natives.values()),
        ]
        sizes = np.concatenate([lengths(edges) for edges, _ in kinds])
        return starts(sizes), np.concatenate([members for _, members in kinds])

    def blocks(self) -> Iterator[Block]:
        tables, arities = self.tables, lengths(self.tables.starts)
        for arity in np.bincount(arities).nonzero()[0].tolist():
            chosen = np.flatnonzero(arities == arity)
            scopes = tables.variables[tables.starts[chosen, None] + np.arange(arity)]
            for shape, rows in equal_rows(self.domains[scopes]):
                entries = tables.offsets[chosen[rows], None] + np.arange(np.prod(shape))
                yield Block(chosen[rows], scopes[rows], entries.reshape(-1, *shape))

    def cheapest(self, per_cell: Costs) -> Ints:
        """Each variable's first value of least `per_cell`."""
        least = np.flatnonzero(per_cell == np.minimum.reduceat(per_cell, self.first)[self.owner])
        values: Ints = least[np.searchsorted(least, self.first)] - self.first
        return values

    def cheapest_assignment(self) -> Ints:
        """By each variable's own costs alone."""
        low, high, slopes, _ = self.integers
        return np.append(self.cheapest(self.unary), np.where(slopes < 0, high, low))

    def priced(self) -> Mask:
        """Which listed variables have a value with a cost of its own."""
        priced: Mask = np.logical_or.reduceat(self.unary > 0, self.first)
        return priced

    @cached_property
    def soft_share(self) -> float:
        """Of its listed variables, those that are in a function with a cost that is not hard."""
        parts = self.unary, self.tables.costs, self.clauses.weights, self.rows.costs
        begins = self.first, self.tables.offsets, np.arange(len(parts[2])), self.rows.offsets[:-1]
        soft = np.zeros(self.functions, bool)
        soft[: self.first_integer] = joined(
            sums((costs > 0) & (costs < self.top), np.append(own, len(costs)))
            for costs, own in zip(parts, begins, strict=True)
        )
        return np.count_nonzero(self.members(soft)) / max(self.size, 1)

    def in_arithmetic(self) -> Mask:
        """Which listed variables are in a row, a linear or a native."""
        marked = np.zeros(self.variables, bool)
        marked[self.rows.variables] = marked[self.linears.variables] = True
        for natives in self.natives.values():
            marked[natives.operands.variables] = True
        return marked[: self.size]

    def components(self) -> Ints:
        """For each listed variable, the first that functions connect it to."""
        return components(*self.scopes, self.variables)[: self.size]

    def touching(self, variables: Mask) -> Mask:
        """Which functions have one of the variables marked."""
        edges, members = self.scopes
        return sums(variables[members], edges) > 0

    def members(self, functions: Mask) -> Mask:
        """Which variables are in one of the functions marked."""
        marked, (edges, members) = np.zeros(self.variables, bool), self.scopes
        marked[members[functions.repeat(lengths(edges))]] = True
        return marked

    def look_up(self, values: Ints, *parts: NDArray[Any]) -> NDArray[Any]:
        """What an assignment selects for each function up to the rows, from arrays laid out as
        the costs are."""
        unary, entries, weights, steps = parts
        found = [
            unary[self.first + values[: self.size]],
            entries[evaluation.positions(self.tables, self.domains, values)],
            weights * evaluation.broken(self.clauses, values),
        ]
        if len((rows := self.rows).bounds):
            taken = values[rows.variables] == rows.values
            short = np.maximum(rows.bounds - sums(rows.coefficients * taken, rows.starts), 0)
            at = np.minimum(rows.offsets[:-1] + short, rows.offsets[1:]) - 1
            found.append(steps[at] * (short > 0))
        return np.concatenate(found)

    def costs(self, values: Ints) -> Costs:
        """Every function's cost."""
        parts = self.unary, self.tables.costs, self.clauses.weights, self.rows.costs
        costs = self.look_up(values, *parts)
        if self.all_listed:
            return costs
        own = integer_costs(self.integers, values[self.size :], self.top)
        short = linear_sums(self.linears, values) < self.linears.bounds
        broken = np.concatenate(
            [short, *(kind.broken_by(values) for kind in self.natives.values())]
        )
        return np.concatenate((costs, own, broken.astype(costs.dtype) * self.top))

    def cost(self, values: Ints) -> int | None:
        """The total, even if it is not below `top`; None if some function forbids the values."""
        costs = self.costs(values)
        return None if costs.max(initial=0) >= self.top else self.constant + total(costs)

    def hard_rows(self) -> Rows:
        """The rows with the bounds that they must reach. A soft one's is far below any sum."""
        rows = self.rows
        allowed = np.bincount(
            owners(rows.offsets)[rows.costs < self.top], minlength=len(rows.bounds)
        )
        hard = allowed < lengths(rows.offsets)
        return rows._replace(bounds=np.where(hard, rows.bounds - allowed, -(1 << 62)))


def total(costs: Costs) -> int:
    """The exact sum."""
    return int(costs.sum()) if costs.dtype == object else evaluation.total(costs)
