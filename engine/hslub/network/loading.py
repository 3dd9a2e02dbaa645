"""A network in the learning kernel. Its first columns are those of the network's program."""

from collections.abc import Callable, Container
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from hslub.kernels.arrays import Ints, Matrix, joined, spans, starts
from hslub.kernels.learning.row_source import RowSource
from hslub.kernels.learning.solver import Solver
from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.levels import BITS, RANK
from hslub.network.program import linear_rows, matrix_of, on_columns, ranges, stacked
from hslub.network.stand_ins import StandIns

_PAIRWISE_VALUES = 5


class _Encoding(NamedTuple):
    low: Ints
    high: Ints
    clauses: list[Clauses]
    channels: tuple[Clauses, Ints]  # clauses on integers, and each literal's bound
    rows: Matrix
    operands: dict[str, Ints]  # of each kind of native: a view, a scale and an offset for each


_encoded = WeakKeyDictionary[ClausalForm, _Encoding]()


def load(
    form: ClausalForm,
    tick: Callable[[], None],
    integer_levels: bool = False,
    without: Container[str] = (),
) -> Solver:
    """Its solutions are the network's. A level that is reached is true.

    The levels of the integers' costs slow every change of a bound. So unless they are asked for,
    they are all false and mean nothing. Natives of the kinds in `without` are left to the caller.
    """
    low, high = column_ranges(form, tick)
    if not integer_levels:
        high = high.copy()
        high[form.level_literals[_integer_levels(form)] - 1] = 0
    solver = Solver(low, high)
    if integer_levels:
        _link_integer_levels(solver, form)
    add_constraints(solver, form, tick, without=without)
    return solver


def column_ranges(form: ClausalForm, tick: Callable[[], None]) -> tuple[Ints, Ints]:
    """Of the form's columns, and then of the kernel's stand-ins."""
    if form not in _encoded:
        _encoded[form] = _encode(form, tick)
    return _encoded[form][:2]


def add_constraints(
    solver: Solver,
    form: ClausalForm,
    tick: Callable[[], None],
    columns: Ints | None = None,
    without: Container[str] = (),
) -> None:
    """`columns` has the solver's for each of those of `column_ranges`, if they are not the same."""
    _, _, clauses, (channels, bounds), rows, operands = _encoded[form]
    if columns is not None:
        *clauses, channels = (_moved(part, columns) for part in (*clauses, channels))
        rows, views = rows._replace(columns=columns[rows.columns]), 2 * np.append(0, columns + 1)
        operands = {
            kind: np.column_stack((views[own[:, 0] >> 1] + (own[:, 0] & 1), own[:, 1:]))
            for kind, own in operands.items()
        }
    for part in clauses:
        solver.add_clauses(part.literals, part.sizes)
        tick()
    solver.add_clauses(channels.literals, channels.sizes, bounds)
    solver.add_rows(rows)
    for kind, natives in form.network.natives.items():
        if kind not in without:
            natives.post(solver, operands[kind])
    tick()


def _moved(clauses: Clauses, columns: Ints) -> Clauses:
    literals = np.sign(clauses.literals) * (columns[np.abs(clauses.literals) - 1] + 1)
    return Clauses(literals.astype(np.int32), clauses.sizes)


def operands_of(form: ClausalForm, kind: str) -> Ints:
    """For a form that has been loaded: a view, a scale and an offset for each operand."""
    return _encoded[form].operands[kind]


def row_sources(form: ClausalForm) -> list[RowSource]:
    """Of the natives of a form that has been loaded."""
    operands, natives = _encoded[form].operands, form.network.natives
    return [source for kind in natives for source in natives[kind].row_sources(operands[kind])]


def _encode(form: ClausalForm, tick: Callable[[], None]) -> _Encoding:
    network, stand_ins = form.network, StandIns(form)
    rows = stand_ins.substituted(linear_rows(form), tick)
    operands = {
        kind: stand_ins.operands(on_columns(form, natives.operands), tick)
        for kind, natives in network.natives.items()
    }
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
        joined([low, np.zeros(len(stand_ins.highest), np.int64)]),
        joined([high, np.array(stand_ins.highest, np.int64)]),
        [*clauses, _level_supports(form)],
        stand_ins.channels(),
        stacked(at_most_one, rows, stand_ins.definitions()),
        operands,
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
