"""Cost functions as flat arrays, which is how kernels take them.

In each kind, function f has the items from `starts[f]` up to `starts[f + 1]`.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Costs = NDArray[Any]
"""int64 where `top` is at most LARGEST_TOP, otherwise Python ints in an object array."""

LARGEST_TOP = 1 << 61
"""Kernels cap each sum at `top` as they go, so up to this none can overflow."""
LARGEST_SUM = 1 << 60
"""The sizes of a row's coefficients and of its bound add up to less than this."""
NUMBER = -1
"""In place of a value: the item names an integer, and adds its coefficient times that."""


class Tables(NamedTuple):
    starts: Ints
    variables: Ints
    offsets: Ints  # where each table begins in `costs`
    costs: Costs  # a table's last variable changes fastest


class Clauses(NamedTuple):
    """A clause costs its weight unless one of its literals holds."""

    starts: Ints
    variables: Ints
    values: Ints
    equal: Mask  # whether the literal is that the variable takes the value, or that it does not
    weights: Costs


class Rows(NamedTuple):
    """Linear constraints: the coefficients of the values taken should add up to the bound.

    Falling short by s costs a row's s-th cost, or its last if it has fewer. Those never fall.
    A variable's items are adjacent, and its values that are not listed add nothing.
    """

    starts: Ints
    variables: Ints
    values: Ints
    coefficients: Ints
    bounds: Ints
    offsets: Ints  # where each row's costs begin, and where the last ones end
    costs: Costs


class Integers(NamedTuple):
    """Variables that are held as ranges, within 0 to 2^31 - 1. They are numbered after the others.

    Each costs the size of its slope for each unit that it is away from its cheaper end.
    """

    low: Ints
    high: Ints
    slopes: Costs
    stated: Mask  # whether it is one of the problem's own variables


class Linears(NamedTuple):
    """Hard rows in which some items are NUMBER. A variable's items are adjacent."""

    starts: Ints
    variables: Ints
    values: Ints
    coefficients: Ints
    bounds: Ints


class Functions(Protocol):
    """A network, as far as kernels know it. An entry equal to `top` is forbidden."""

    @property
    def domains(self) -> Ints: ...
    @property
    def unary(self) -> Costs: ...
    @property
    def tables(self) -> Tables: ...
    @property
    def clauses(self) -> Clauses: ...
    @property
    def rows(self) -> Rows: ...
    @property
    def constant(self) -> int: ...
    @property
    def top(self) -> int: ...


_START, _NONE = np.zeros(1, np.int64), np.zeros(0, np.int64)
NO_TABLES = Tables(_START, _NONE, _NONE, _NONE)
NO_CLAUSES = Clauses(_START, _NONE, _NONE, np.zeros(0, bool), _NONE)
NO_ROWS = Rows(_START, _NONE, _NONE, _NONE, _NONE, _START, _NONE)
NO_INTEGERS = Integers(_NONE, _NONE, _NONE, np.zeros(0, bool))
NO_LINEARS = Linears(_START, *[_NONE] * 4)


def starts(sizes: Sequence[int] | NDArray[Any]) -> Ints:
    """Where each of some consecutive runs begins, followed by the end of the last."""
    edges = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(sizes, dtype=np.int64, out=edges[1:])
    return edges


def lengths(edges: Ints) -> Ints:
    """The opposite of `starts`."""
    return edges[1:] - edges[:-1]


def owners(edges: Ints) -> Ints:
    """For each item of some consecutive runs, its run."""
    return np.arange(len(edges) - 1).repeat(lengths(edges))


def sums(items: NDArray[Any], edges: Ints) -> Ints:
    """The total of each run, which may be empty. Only each run's own total need fit."""
    return lengths(starts(items)[edges])


def spans(begins: Ints, sizes: Ints) -> Ints:
    """The ranges that begin there and have those sizes, end to end."""
    edges = starts(sizes)
    ranges: Ints = (begins - edges[:-1]).repeat(sizes) + np.arange(edges[-1])
    return ranges


def runs(flat: Sequence[Any] | NDArray[Any], sizes: Sequence[int] | Ints) -> list[Any]:
    """Cut a sequence into consecutive runs."""
    return [flat[begin:end] for begin, end in pairwise(starts(sizes).tolist())]


def joined(arrays: Iterable[NDArray[Any]], dtype: Any = np.int64) -> NDArray[Any]:
    """Flatten and concatenate any number of arrays, none included."""
    return np.concatenate([np.empty(0, dtype), *arrays], axis=None)


def equal_rows(keys: Ints) -> Iterable[tuple[list[int], Ints]]:
    """Each distinct row of a matrix, with the indices at which it occurs."""
    if len(keys) == 1 or (keys == keys[0]).all():
        yield keys[0].tolist(), np.arange(len(keys))
        return
    order = np.lexsort(keys.T[::-1])
    ranked = keys[order]
    for rows in np.split(order, 1 + np.flatnonzero((ranked[1:] != ranked[:-1]).any(axis=1))):
        yield keys[rows[0]].tolist(), rows


def both_tables(one: Tables, other: Tables) -> Tables:
    if not len(one.offsets) or not len(other.offsets):
        return one if len(one.offsets) else other
    return Tables(
        np.concatenate((one.starts[:-1], other.starts + one.starts[-1])),
        np.concatenate((one.variables, other.variables)),
        np.concatenate((one.offsets, other.offsets + len(one.costs))),
        np.concatenate((one.costs, other.costs)),
    )


def both_clauses(one: Clauses, other: Clauses) -> Clauses:
    if not len(one.weights) or not len(other.weights):
        return one if len(one.weights) else other
    edges = np.concatenate((one.starts[:-1], other.starts + one.starts[-1]))
    return Clauses(edges, *map(np.concatenate, zip(one[1:], other[1:], strict=True)))


def some_tables(tables: Tables, chosen: Mask) -> Tables:
    arities = lengths(tables.starts)
    scopes = starts(arities[chosen]), tables.variables[chosen.repeat(arities)]
    return Tables(*scopes, tables.offsets[chosen], tables.costs)


def some_clauses(clauses: Clauses, chosen: Mask) -> Clauses:
    sizes = lengths(clauses.starts)
    items = chosen.repeat(sizes)
    literals = clauses.variables[items], clauses.values[items], clauses.equal[items]
    return Clauses(starts(sizes[chosen]), *literals, clauses.weights[chosen])


def some_rows(rows: Rows, chosen: Mask) -> Rows:
    sizes, steps = lengths(rows.starts), lengths(rows.offsets)
    items = chosen.repeat(sizes)
    terms = rows.variables[items], rows.values[items], rows.coefficients[items]
    costs = starts(steps[chosen]), rows.costs[chosen.repeat(steps)]
    return Rows(starts(sizes[chosen]), *terms, rows.bounds[chosen], *costs)


def some_linears(linears: Linears, chosen: Mask) -> Linears:
    sizes = lengths(linears.starts)
    variables, values, coefficients = (field[chosen.repeat(sizes)] for field in linears[1:4])
    return Linears(starts(sizes[chosen]), variables, values, coefficients, linears.bounds[chosen])


def both_linears(one: Linears, other: Linears) -> Linears:
    edges = np.concatenate((one.starts[:-1], other.starts + one.starts[-1]))
    return Linears(edges, *map(np.concatenate, zip(one[1:], other[1:], strict=True)))


def as_rows(clauses: Clauses) -> Rows:
    """A clause is the row that counts its literals. Each variable's must be adjacent."""
    return Rows(
        clauses.starts,
        clauses.variables,
        clauses.values,
        np.where(clauses.equal, 1, -1),
        1 - sums(~clauses.equal, clauses.starts),
        np.arange(len(clauses.starts)),
        clauses.weights,
    )


def both_rows(one: Rows, other: Rows) -> Rows:
    if not len(one.bounds) or not len(other.bounds):
        return one if len(one.bounds) else other
    return Rows(
        np.concatenate((one.starts[:-1], other.starts + one.starts[-1])),
        np.concatenate((one.variables, other.variables)),
        np.concatenate((one.values, other.values)),
        np.concatenate((one.coefficients, other.coefficients)),
        np.concatenate((one.bounds, other.bounds)),
        np.concatenate((one.offsets[:-1], other.offsets + one.offsets[-1])),
        np.concatenate((one.costs, other.costs)),
    )


class Matrix(NamedTuple):
    """Rows over columns that are never negative. Each one's terms add up to its bound or more."""

    starts: Ints
    columns: Ints
    coefficients: Ints
    bounds: Ints


class Program(NamedTuple):
    """A solution costs `constant`, plus `offset + costs . x` times `denominator / numerator`."""

    constant: int
    numerator: int
    denominator: int
    offset: int
    costs: Ints  # their sizes add up to less than LARGEST_SUM
    rows: Matrix


class Conflicts(NamedTuple):
    """Of each group of vertices at most one holds, and of each triple at most two."""

    literals: Ints  # by vertex: 2c says that column c is 0, and 2c + 1 that it is 1
    starts: Ints
    members: Ints
    triples: Ints  # end to end
