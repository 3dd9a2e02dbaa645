"""A network in the learning kernel. Its first columns are those of the network's program."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hslub.kernels.arrays import Ints, Matrix, joined, lengths, owners, spans, starts
from hslub.kernels.learning.circuits import Circuit
from hslub.kernels.learning.resources import Resource
from hslub.kernels.learning.solver import Solver
from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.levels import BITS, RANK
from hslub.network.program import linear_rows, matrix_of, ranges, stacked
from hslub.problem.limits import LARGEST_RANGE

_PAIRWISE_VALUES = 5


class _Encoding(NamedTuple):
    low: Ints
    high: Ints
    clauses: list[Clauses]
    channels: tuple[Clauses, Ints]  # clauses on integers, and each literal's bound
    rows: Matrix


_encoded = WeakKeyDictionary[ClausalForm, _Encoding]()


def load(
    form: ClausalForm,
    tick: Callable[[], None],
    integer_levels: bool = False,
    resources: bool = True,
) -> Solver:
    """Its solutions are the network's. A level that is reached is true.

    The levels of the integers' costs slow every change of a bound. So unless they are asked for,
    they are all false and mean nothing.
    """
    if form not in _encoded:
        _encoded[form] = _encode(form, tick)
    low, high, clauses, (channels, bounds), rows = _encoded[form]
    if not integer_levels:
        high = high.copy()
        high[form.level_literals[_integer_levels(form)] - 1] = 0
    solver = Solver(low, high)
    for part in clauses:
        solver.add_clauses(part.literals, part.sizes)
        tick()
    solver.add_clauses(channels.literals, channels.sizes, bounds)
    if integer_levels:
        _link_integer_levels(solver, form)
    solver.add_rows(rows)
    if resources:
        _add_resources(solver, form)
    for arcs in circuits(form):
        Circuit(solver, *arcs)
    tick()
    return solver


def _add_resources(solver: Solver, form: ClausalForm) -> None:
    edges, variables, *tasks, capacities = form.network.resources
    columns = variables - form.network.size + form.count
    for (begin, end), capacity in zip(pairwise(edges), capacities.tolist(), strict=True):
        offsets, durations, demands = (field[begin:end] for field in tasks)
        Resource(solver, columns[begin:end], offsets, durations, demands, capacity)


def circuits(form: ClausalForm) -> Iterator[tuple[int, Ints, Ints, Ints]]:
    """Each one's nodes, and its arcs' tails, heads and literals. Literal 0 is always true."""
    edges, variables, values, tails, heads, nodes = form.network.circuits
    literals, open_ = np.zeros(len(tails), np.int64), variables >= 0
    literals[open_] = form.value_literals[form.network.first[variables[open_]] + values[open_]]
    for (begin, end), count in zip(pairwise(edges), nodes.tolist(), strict=True):
        yield count, tails[begin:end], heads[begin:end], literals[begin:end]


def _encode(form: ClausalForm, tick: Callable[[], None]) -> _Encoding:
    network, views = form.network, _Views(form)
    rows = views.substituted(linear_rows(form), tick)
    values = Clauses(form.value_literals.astype(np.int32), network.domains)
    clauses = [form.unary, form.order, form.functions, values.where(network.domains != 2)]
    for size in range(3, _PAIRWISE_VALUES + 1):
        own = form.value_literals[network.domains[network.owner] == size].reshape(-1, size)
        pairs = np.column_stack(np.triu_indices(size, 1))
        clauses.append(Clauses.padded(-own[:, pairs].reshape(-1, 2)))
    many = values.where(network.domains > _PAIRWISE_VALUES)
    at_most_one = matrix_of(-many.literals.astype(np.int64), many.sizes, many.sizes - 1)
    low, high = ranges(form)
    return _Encoding(
        joined([low, np.zeros(len(views.highest), np.int64)]),
        joined([high, np.array(views.highest, np.int64)]),
        [*clauses, _level_supports(form)],
        views.channels(),
        stacked(at_most_one, rows),
    )


def _integer_levels(form: ClausalForm) -> slice:
    return slice(form.levels.first[form.network.first_integer], len(form.levels.all))


def _link_integer_levels(solver: Solver, form: ClausalForm) -> None:
    """Each is true just when its integer is far enough from its cheaper end."""
    network, own, distances = form.network, _integer_levels(form), form.levels.distances
    integer = (form.levels.all[own] >> BITS) - network.first_integer
    low, high, slopes = (field[integer] for field in network.integers[:3])
    signed = np.where(slopes > 0, 1, -1) * (form.count + 1 + integer)
    bounds = np.where(slopes > 0, low + distances, high - distances + 1)
    for sign in 1, -1:
        clauses = Clauses.padded(sign * np.column_stack((-form.level_literals[own], signed)))
        both = np.column_stack((np.ones_like(bounds), bounds)).ravel()
        solver.add_clauses(clauses.literals, clauses.sizes, both)


def _level_supports(form: ClausalForm) -> Clauses:
    """A variable reaches a level once it has no value left that costs less. So each level that
    holds needs a value of just that cost, or the next level; and so does costing nothing."""
    network, levels, ranks = form.network, form.levels, form.levels.unary_ranks
    counts = levels.counts[: network.size] * (network.domains > 2)
    first = starts(counts + (counts > 0))  # of each variable's clauses, one for each rank from 0
    cells = np.flatnonzero((counts[network.owner] > 0) & (ranks < RANK))
    own = spans(levels.first[: network.size], counts)
    places = first[levels.all[own] >> BITS] + (levels.all[own] & RANK)
    clause = joined([first[network.owner[cells]] + ranks[cells], places, places - 1])
    literals = joined(
        [form.value_literals[cells], -form.level_literals[own], form.level_literals[own]]
    )
    sizes = np.bincount(clause, minlength=first[-1])
    return Clauses(literals[clause.argsort(kind="stable")].astype(np.int32), sizes)


class _Views:
    """Where a row weighs several values of one variable, an integer stands for that weight.

    The row then reasons on its bounds. Rows whose weights differ only in scale share one.
    """

    def __init__(self, form: ClausalForm) -> None:
        self._form, network = form, form.network
        self.highest: list[int] = []
        self._known: dict[tuple[int, bytes], int] = {}
        self._clauses: list[list[tuple[int, int]]] = []  # of signed variables with their bounds
        self._owners = -1 - np.arange(form.columns)  # by column: its variable, if that has many
        cells = np.flatnonzero(network.domains[network.owner] > 2)
        self._owners[form.value_literals[cells] - 1] = network.owner[cells]

    def substituted(self, rows: Matrix, tick: Callable[[], None]) -> Matrix:
        network, owner, row = self._form.network, self._owners[rows.columns], owners(rows.starts)
        edges = np.flatnonzero(np.r_[True, (np.diff(owner) != 0) | (np.diff(row) != 0), True])
        columns, coefficients, bounds = (field.copy() for field in rows[1:])
        kept = np.ones(len(columns), bool)
        for group in np.flatnonzero(lengths(edges) > 1).tolist():
            begin, end = edges[group : group + 2].tolist()
            variable = int(owner[begin])
            first = int(self._form.value_literals[network.first[variable]])
            weights = np.zeros(network.domains[variable], np.int64)
            weights[columns[begin:end] + 1 - first] = coefficients[begin:end]
            falling = weights[0] > weights[(weights != weights[0]).argmax()]
            origin = weights.max() if falling else weights.min()
            unit = (np.gcd.reduce(weights - origin) or 1) * (-1 if falling else 1)
            if (numbers := (weights - origin) // unit).max() < LARGEST_RANGE:
                columns[begin], coefficients[begin] = self._view(first, numbers) - 1, unit
                bounds[row[begin]] -= origin
                kept[begin + 1 : end] = False
            if not group % 64:
                tick()
        return Matrix(starts(kept)[rows.starts], columns[kept], coefficients[kept], bounds)

    def channels(self) -> tuple[Clauses, Ints]:
        items = np.array([item for clause in self._clauses for item in clause], np.int64)
        literals, bounds = items.reshape(-1, 2).T
        sizes = np.array([*map(len, self._clauses)], np.int64)
        return Clauses(literals.astype(np.int32), sizes), bounds.copy()

    def _view(self, first: int, numbers: Ints) -> int:
        """The integer that is `numbers[v]` when the variable whose literals start there takes v."""
        if (key := (first, numbers.tobytes())) not in self._known:
            self.highest.append(int(numbers.max()))
            view = self._known[key] = self._form.columns + len(self.highest)
            takers: dict[int, list[tuple[int, int]]] = {}
            for literal, number in enumerate(numbers.tolist(), first):
                takers.setdefault(number, []).append((literal, 1))
            steps = sorted(takers)
            for number, following in zip(steps, [*steps[1:], None], strict=True):
                above = [] if following is None else [(view, following)]
                for literal, _ in takers[number]:
                    self._clauses.append([(-literal, 1), (view, number)])
                    self._clauses += [[(-literal, 1), (-view, number + 1)]] * len(above)
                self._clauses.append([(-view, number), *above, *takers[number]])
                if above and following != number + 1:
                    self._clauses.append([(-view, number + 1), *above])
        return self._known[key]
