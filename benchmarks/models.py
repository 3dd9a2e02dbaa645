"""The usual direct models of a problem of tables, clauses and hard rows, for the peers."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import numpy as np

import hslub
from hslub.kernels.arrays import Ints, both_clauses, lengths, runs
from hslub.kernels.presolve.tables import dearest, summed
from hslub.problem.bulk import packed_clauses, packed_rows
from hslub.problem.functions import FORBIDDEN, Decomposition


class Parts:
    """A file's functions over literals, tables summed by scope. Literal -k is k's opposite."""

    def __init__(self, path: str, booleans: bool) -> None:
        """With `booleans`, a two-valued variable is one literal and its opposite."""
        problem = hslub.read(path)
        self._bulk, more = problem.bulk, Decomposition(problem.domains)
        for function in self._bulk.others:
            function.decompose(more)
        hard = {*more.rows.costs} <= {FORBIDDEN}
        if more.tables or not hard or problem.units != type(problem.units)():
            sys.exit("only toulbar2 is raced on such a file")
        self._domains, self._more = np.array(more.domains), more
        edges = [*accumulate(more.domains, initial=1)]
        self.count = edges[-1] - 1
        self.takes = [
            [-a, a] if booleans and b - a == 2 else [*range(a, b)] for a, b in pairwise(edges)
        ]
        self.top = min(
            problem.top or 2**61,
            1
            + sum(dearest(self._bulk.tables, self._domains).tolist())
            + sum(map(abs, self._bulk.clauses.weights.tolist())),
        )
        unary = np.zeros(self.count, np.int64)
        self._tables, self._unary, self.constant = summed(
            self._bulk.tables, self._domains, unary, 0, self.top
        )
        rows = packed_rows(more.rows)
        pairs = zip(rows.variables.tolist(), rows.values.tolist(), strict=True)
        items = [self.takes[x][value] for x, value in pairs], rows.coefficients.tolist()
        literals, weights = (runs(own, lengths(rows.starts)) for own in items)
        self.rows = [*zip(literals, weights, rows.bounds.tolist(), strict=True)]

    def tables(self) -> Iterator[tuple[list[int], Ints]]:
        for variable, costs in enumerate(runs(self._unary, self._domains)):
            if costs.any():
                yield [variable], costs
        tables = self._tables
        scopes = runs(tables.variables.tolist(), lengths(tables.starts))
        for scope, costs in zip(scopes, np.split(tables.costs, tables.offsets[1:]), strict=False):
            yield scope, costs.reshape(self._domains[scope])

    def clauses(self) -> Iterator[tuple[list[int], int]]:
        edges, *columns, weights = both_clauses(
            self._bulk.clauses, packed_clauses(self._more.clauses)
        )
        listed = runs([*zip(*(column.tolist() for column in columns), strict=True)], lengths(edges))
        for literals, weight in zip(listed, weights.tolist(), strict=True):
            yield [*{self.takes[x][a] * (1 if equal else -1) for x, a, equal in literals}], weight

    def against(self, scope: list[int], values: list[int]) -> list[int]:
        return [-self.takes[x][value] for x, value in zip(scope, values, strict=True)]


@dataclass
class Program:
    """A Boolean for each value, each tuple of a soft table, and each soft clause."""

    count: int
    paid: list[tuple[int, int]] = field(default_factory=list)  # literal, cost
    exactly_one: list[list[int]] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)


def program_of(parts: Parts) -> Program:
    program = Program(parts.count, exactly_one=[own for own in parts.takes if own[0] > 0])
    for scope, table in parts.tables():
        allowed = table < parts.top
        if len(scope) > 1 and table[allowed].any():
            tuples, first = np.argwhere(allowed), program.count + 1
            program.count += len(tuples)
            program.paid += enumerate(table[allowed].tolist(), first)
            program.exactly_one += [
                [*(first + np.flatnonzero(tuples[:, column] == value)).tolist(), -literal]
                for column, variable in enumerate(scope)
                for value, literal in enumerate(parts.takes[variable])
            ]
            continue
        if len(scope) == 1:
            program.paid += zip(parts.takes[scope[0]], (table * allowed).tolist(), strict=True)
        program.clauses += [parts.against(scope, row) for row in np.argwhere(~allowed).tolist()]
    for clause, weight in parts.clauses():
        if weight == FORBIDDEN:
            program.clauses.append(clause)
        elif len(clause) == 1:
            program.paid.append((-clause[0], weight))
        else:
            program.count += 1
            program.paid.append((program.count, weight))
            program.clauses.append([*clause, program.count])
    return program


@dataclass
class Linear:
    """A program over columns of 0 or 1 alone, with no negated literals."""

    costs: dict[int, int]  # by column, for all of them
    constant: int
    rows: list[tuple[dict[int, int], int, int | None]]  # terms, and their least and greatest sum


def linear_of(parts: Parts) -> Linear:
    def positive(weighted: Iterable[tuple[int, int]]) -> tuple[dict[int, int], int]:
        """The terms and the constant of a sum of literals, each with its weight."""
        terms, constant = Counter[int](), 0
        for literal, weight in weighted:
            terms[abs(literal)] += weight if literal > 0 else -weight
            constant += weight * (literal < 0)
        return terms, constant

    program = program_of(parts)
    costs, constant = positive(program.paid)
    columns = {column: costs.get(column, 0) for column in range(1, program.count + 1)}
    linear = Linear(columns, parts.constant + constant, [])
    for rows, equal in (program.exactly_one, True), (program.clauses, False):
        for terms, constant in (positive((literal, 1) for literal in row) for row in rows):
            linear.rows.append((terms, 1 - constant, 1 - constant if equal else None))
    for literals, weights, bound in parts.rows:
        terms, constant = positive(zip(literals, weights, strict=True))
        linear.rows.append((terms, bound - constant, None))
    return linear


def maxsat_of(parts: Parts) -> tuple[list[list[int]], Counter[tuple[int, ...]]]:
    """Hard clauses, and a soft one for each cost level."""
    if parts.rows:
        sys.exit("there is no MaxSAT model of rows")
    hard, soft, fresh = (
        [own for own in parts.takes if own[0] > 0],
        Counter[tuple[int, ...]](),
        parts.count + 1,
    )
    for scope, table in parts.tables():
        rows = np.argwhere(table > 0).tolist()
        levels = np.unique(table[(table > 0) & (table < parts.top)]).tolist()
        if len(rows) == len(levels) == 1:
            soft[tuple(parts.against(scope, rows[0]))] += levels[0]
            continue
        reached = {cost: [fresh + rank] for rank, cost in enumerate(levels)}
        for row, cost in zip(rows, table[table > 0].tolist(), strict=True):
            hard.append(parts.against(scope, row) + reached.get(cost, []))
        for below, cost in pairwise([0, *levels]):
            soft[-fresh,] += cost - below
            hard += [[-fresh, fresh - 1]] * (below > 0)
            fresh += 1
    for clause, weight in parts.clauses():
        if weight == FORBIDDEN:
            hard.append(clause)
        elif weight:
            soft[tuple(sorted(clause))] += weight
    return hard, soft
