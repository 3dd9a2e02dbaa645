"""A problem's functions as flat arrays, so that a million of them need no million objects."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np

from hslub.kernels.arrays import (
    NO_CLAUSES,
    NO_ROWS,
    NO_TABLES,
    Clauses,
    Costs,
    Ints,
    Rows,
    Tables,
    both_clauses,
    both_tables,
    joined,
    lengths,
    runs,
    starts,
)
from hslub.problem import tables
from hslub.problem.functions import Clause, ClauseLists, Decomposition, Function, RowLists, Table

TABLE, CLAUSE, NOGOOD, OTHER = range(4)
"""The kinds of function in a Listing. A nogood, held as a clause, was a table of one tuple."""


class Bulk(NamedTuple):
    """Functions by kind, in no order. Tables may share their costs."""

    tables: Tables
    clauses: Clauses
    others: list[Function]


class Listing(Sequence[Function]):
    """Functions in a file's order. Each becomes an object only when it is asked for."""

    def __init__(self, domains: Sequence[int], kinds: bytes, bulk: Bulk) -> None:
        self.bulk, self._domains, self.kinds = bulk, domains, kinds

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Function]:
        return map(self._function, self.kinds, self._places.tolist())

    @overload
    def __getitem__(self, index: int) -> Function: ...
    @overload
    def __getitem__(self, index: slice) -> list[Function]: ...
    def __getitem__(self, index: int | slice) -> Function | list[Function]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return self._function(self.kinds[index], int(self._places[index]))

    @cached_property
    def _places(self) -> Ints:
        """Each function's index within its part of the bulk."""
        kinds = np.frombuffer(self.kinds, np.uint8)
        places = np.empty(len(kinds), np.int64)
        for part in (kinds == TABLE, (kinds == CLAUSE) | (kinds == NOGOOD), kinds == OTHER):
            places[part] = np.arange(part.sum())
        return places

    def _function(self, kind: int, place: int) -> Function:
        if kind == OTHER:
            return self.bulk.others[place]
        part = self.bulk.tables if kind == TABLE else self.bulk.clauses
        items = slice(*part.starts[place : place + 2].tolist())
        scope = tuple(part.variables[items].tolist())
        shape = tuple([self._domains[variable] for variable in scope])
        if isinstance(part, Tables):
            begin = part.offsets[place]
            return Table(scope, part.costs[begin : begin + math.prod(shape)].reshape(shape))
        values, weight = part.values[items].tolist(), int(part.weights[place])
        if kind == NOGOOD:
            body = tables.Bodies().from_rows(shape, 0, {tuple(values): weight})
            return tables.function(scope, body)
        literals = zip(scope, values, part.equal[items].tolist(), strict=True)
        return Clause(tuple(dict.fromkeys(literals)), weight)


def extended(
    functions: Sequence[Function],
    more: list[Function],
    domains: Sequence[int],
    change: Callable[[Function], Function] = lambda function: function,
) -> Sequence[Function]:
    """`change` is applied to those that are objects already."""
    if not isinstance(functions, Listing):
        return (*map(change, functions), *more)
    bulk = functions.bulk._replace(others=[*map(change, functions.bulk.others), *more])
    return Listing(domains, functions.kinds + bytes([OTHER]) * len(more), bulk)


def bulk_of(functions: Iterable[Function], domains: Sequence[int]) -> Bulk:
    if isinstance(functions, Listing):
        read, rest = functions.bulk, bulk_of(functions.bulk.others, domains)
        clauses = both_clauses(read.clauses, rest.clauses)
        return Bulk(both_tables(read.tables, rest.tables), clauses, rest.others)
    dense, wide, others = list[Table](), list[Clause](), list[Function]()
    for function in functions:
        if isinstance(function, Table):
            dense.append(function)
        elif isinstance(function, Clause):
            wide.append(function)
        else:
            others.append(function)
    return Bulk(_tables(dense), _clauses(wide, domains), others)


def clauses_of(clauses: Clauses) -> list[Clause]:
    literals = zip(*(part.tolist() for part in clauses[1:4]), strict=True)
    own = runs(tuple(literals), lengths(clauses.starts))
    return [*map(Clause, own, clauses.weights.tolist())]


def cost_array(costs: list[int]) -> Costs:
    try:
        return np.array(costs, np.int64)
    except OverflowError:
        return np.array(costs, object)


def _tables(dense: list[Table]) -> Tables:
    if not dense:
        return NO_TABLES
    bodies = {id(table.costs): table.costs for table in dense}
    begins = dict(zip(bodies, starts([b.size for b in bodies.values()]).tolist(), strict=False))
    return Tables(
        starts([len(table.scope) for table in dense]),
        np.array([variable for table in dense for variable in table.scope], np.int64),
        np.array([begins[id(table.costs)] for table in dense], np.int64),
        joined(bodies.values()),
    )


def packed_clauses(lists: ClauseLists) -> Clauses:
    if not lists.sizes:
        return NO_CLAUSES
    variables, values, equal = np.frombuffer(lists.items, np.int64).reshape(-1, 3).T.copy()
    return Clauses(starts(lists.sizes), variables, values, equal > 0, cost_array(lists.weights))


def packed_rows(lists: RowLists) -> Rows:
    if not lists.sizes:
        return NO_ROWS
    variables, values, coefficients = np.frombuffer(lists.items, np.int64).reshape(-1, 3).T.copy()
    costs = starts(lists.steps), cost_array(lists.costs)
    return Rows(
        starts(lists.sizes), variables, values, coefficients, np.array(lists.bounds), *costs
    )


def _clauses(wide: list[Clause], domains: Sequence[int]) -> Clauses:
    parts = Decomposition(domains if wide else ())
    for clause in wide:
        clause.decompose(parts)
    return packed_clauses(parts.clauses)
