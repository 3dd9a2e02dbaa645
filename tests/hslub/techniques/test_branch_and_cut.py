"""Branch and cut, its restarts and its dives, on 0-1 programs small enough to enumerate."""

import itertools

import numpy as np
import pytest

from hslub import Problem
from hslub.kernels.arrays import Matrix, Program
from hslub.kernels.search.diving import Diving
from hslub.kernels.search.equalities import with_equalities
from hslub.network.binary_program import BinaryProgram
from hslub.problem.functions import Table
from hslub.techniques import diving, simplex
from hslub.techniques.common.bandit import Arm, Bandit
from tests.support.engine import Linear, network_of, run_loop

COLUMNS = 14
POINTS = np.array(list(itertools.product((0, 1), repeat=COLUMNS)))
NONE = 10**6  # above every cost


def program_for(seed):
    """Knapsacks, packings, coverings and equalities. Returns each point's cost too."""
    rng, dense, bounds = np.random.default_rng(seed), [], []
    inside = rng.choice(POINTS)
    for low, high in rng.choice([(-40, 0), (-1, 0), (0, 1), (-1, 1), (-9, 30)], rng.integers(3, 8)):
        row = rng.integers(low, high + 1, COLUMNS) * (rng.random(COLUMNS) < 0.6)
        dense.append(row)
        bounds.append(row @ inside + (rng.random() < 0.05))
        if rng.random() < 0.25:
            dense.append(-row)
            bounds.append(-bounds[-1])
    dense, bounds, costs = np.array(dense), np.array(bounds), rng.integers(0, 60, COLUMNS)
    return dense, bounds, costs, np.where((bounds <= POINTS @ dense.T).all(1), POINTS @ costs, NONE)


def matrix_of(dense, bounds):
    rows, columns = np.nonzero(dense)
    edges = np.searchsorted(rows, np.arange(len(dense) + 1))
    return Matrix(edges, columns.copy(), dense[rows, columns], bounds)


def relaxation_of(dense, bounds, costs):
    literals = np.outer(np.arange(1, COLUMNS + 1), [-1, 1]).ravel()
    program = Program(0, 1, 1, 0, costs, matrix_of(dense, bounds))
    return BinaryProgram(np.full(COLUMNS, 2), literals, program)


def least_found(search, totals):
    cutoff = NONE
    search.enter(np.zeros(0, np.int64), cutoff)
    while not search.exhausted:
        if (values := search.advance(cutoff, 1000)) is not None:
            cutoff = min(cutoff, int(totals[values @ 2 ** np.arange(COLUMNS)[::-1]]))
    return cutoff


def test_the_root_keeps_every_solution_below_the_cutoff():
    fixed = 0
    for seed in range(150):
        *program, totals = program_for(seed)
        search = simplex.search_on(relaxation_of(*program), seed)
        for cutoff in NONE, min(int(totals.min()) + 20, NONE):
            while not search.prepare(cutoff):
                pass
            (lower, upper), wanted = search.ends, POINTS[totals < cutoff]
            assert search.bound <= totals.min()
            assert ((lower <= wanted) & (wanted <= upper)).all()
        fixed += np.count_nonzero(lower == upper)
    assert fixed > 150


def test_a_program_without_its_fixed_columns_keeps_their_optimum():
    for seed in range(150):
        *program, totals = program_for(seed)
        rng = np.random.default_rng(seed)
        best, fixed = POINTS[totals.argmin()] ^ (rng.random(COLUMNS) < 0.1), rng.random(COLUMNS)
        lower, upper = best * (fixed < 0.3), best | (fixed >= 0.3)
        part = relaxation_of(*program).within(lower, upper)
        inside = ((lower <= POINTS) & (upper >= POINTS)).all(axis=1)
        assert least_found(simplex.search_on(part, seed), totals) == totals[inside].min()


@pytest.mark.parametrize("rule", range(5))
def test_a_dive_that_backtracks_to_the_end_finds_the_optimum(rule):
    for seed in range(40):
        *program, totals = program_for(seed)
        search, ends = Diving(*relaxation_of(*program), seed), POINTS[seed * 401].copy()
        search.steer(rule, 0.5, ends)
        search.prepare(NONE)
        search.narrowed(np.arange(COLUMNS), ends, 4)  # which must leave no trace
        assert least_found(search, totals) == totals.min()


def test_without_a_solution_the_likeliest_dive_is_repeated_before_an_unlikely_one_is_tried():
    likely, unlikely = Arm(None, 3, 3, effort=1, runs=1), Arm(None, 0.2, 0.2)
    assert Bandit([unlikely, likely]).next(has_solution=False) is likely
    assert Bandit([unlikely, likely]).next(has_solution=True) is unlikely
    likely.seconds = likely.runs = 15
    assert Bandit([unlikely, likely]).next(has_solution=False) is unlikely


def test_only_opposite_rows_become_an_equality():
    dense = np.array([[1, 2, 0], [0, 1, 1], [-1, -2, 0], [0, -1, -1], [3, 0, 1]])
    rows, equal = with_equalities(matrix_of(dense, np.array([2, 1, -2, -2, 1])))
    assert len(rows.bounds) == 4
    assert np.abs(rows.bounds[equal]).tolist() == [2]


@pytest.mark.parametrize("loop", [simplex.branch_on_the_relaxation, diving.dive])
def test_a_technique_that_restarts_often_ends_at_the_optimum(loop, monkeypatch):
    monkeypatch.setattr("hslub.tuning.Root.FEWEST_FIXED", 1)
    for seed in range(60):
        dense, bounds, costs, totals = program_for(seed)
        functions = [Table((x,), np.array([0, cost])) for x, cost in enumerate(costs)]
        for row, bound in zip(dense.tolist(), bounds.tolist(), strict=True):
            functions.append(Linear({(x, 1): w for x, w in enumerate(row) if w}, bound, [NONE]))
        if network := network_of(Problem("program", (2,) * COLUMNS, tuple(functions), top=NONE)):
            replica = run_loop(network, loop, until=lambda replica: not replica.open)
            assert replica.cutoff == min(totals.min(), network.top)
