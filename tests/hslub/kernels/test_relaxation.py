"""The dual simplex and its cuts, on integer programs small enough to enumerate."""

import itertools
import math
from fractions import Fraction

import highspy
import numpy as np
import pytest

from hslub.kernels.arrays import Matrix
from hslub.kernels.cuts.separator import Separator
from hslub.kernels.search.dual_simplex import DualSimplex

CUTOFF = 2**60


def matrix_of(dense, bounds):
    rows, columns = np.nonzero(dense)
    edges = np.searchsorted(rows, np.arange(len(dense) + 1))
    return Matrix(edges, columns.copy(), dense[rows, columns], bounds)


def best_vertex(costs, dense, bounds, lower, upper):
    """The relaxation's optimum on two columns, in fractions."""
    sides = [((1, 0), lower[0]), ((0, 1), lower[1]), ((-1, 0), -upper[0]), ((0, -1), -upper[1])]
    rows, best = [*zip(dense, bounds, strict=True), *sides], CUTOFF
    for ((a, b), e), ((c, d), f) in itertools.combinations(rows, 2):
        if det := a * d - b * c:
            x, y = Fraction(e * d - b * f, det), Fraction(a * f - e * c, det)
            if all(p * x + q * y >= bound for (p, q), bound in rows):
                best = min(best, costs[0] * x + costs[1] * y)
    return math.ceil(best)


@pytest.mark.parametrize("highest", [1, 9, 10**5, 2**31 - 1])
def test_bounds_on_ranges_are_those_of_the_best_vertex(highest):
    rng, refuted = np.random.default_rng(highest), 0
    for seed in range(40):
        costs, dense = rng.integers(-50, 50, 2), rng.integers(-30, 30, (4, 2))
        bounds = dense @ rng.integers(0, highest + 1, 2) - rng.integers(0, 5 * highest, 4)
        simplex = DualSimplex(costs, matrix_of(dense, bounds), 0, 0, seed, np.full(2, highest))
        for _ in range(10):
            lower, upper = np.sort(rng.integers(0, highest + 1, (2, 2)), axis=0)
            best = best_vertex(*(part.tolist() for part in (costs, dense, bounds, lower, upper)))
            assert best - 1 <= simplex.bound_within(lower, upper, CUTOFF, 10**6) <= best
            refuted += best == CUTOFF
    assert 0 < refuted < 400


def solved_by_highs(costs, matrix, equal, lower, upper):
    highs, count = highspy.Highs(), len(costs)
    highs.silent()
    highs.addVars(count, lower, upper)
    highs.changeColsCost(count, np.arange(count), costs)
    most = np.where(equal, matrix.bounds, np.inf)
    highs.addRows(len(equal), matrix.bounds, most, len(matrix.columns), *matrix[:3])
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if solved else CUTOFF


@pytest.mark.parametrize("largest, density", [(1, 0.04), (1, 0.3), (1000, 0.08)])
def test_warm_bounds_agree_with_highs_over_many_updates_of_the_factors(largest, density):
    rng = np.random.default_rng(largest)
    dense = rng.integers(-largest, largest + 1, (120, 150)) * (rng.random((120, 150)) < density)
    dense[-5:] = dense[:5] + dense[5:10]  # rows that depend on others
    costs, inside = rng.integers(-999, 999, 150), rng.integers(0, 4, 150)
    equal = rng.random(120) < 0.3
    matrix = matrix_of(dense, dense @ inside - rng.integers(0, 2, 120) * ~equal)
    simplex = DualSimplex(costs, matrix, 0, 0, 0, np.full(150, 3), equal)
    for _ in range(15):
        fixed, values = rng.random(150) < 0.2, inside ^ (rng.random(150) < 0.03)
        lower, upper = np.where(fixed, values, 0), np.where(fixed, values, 3)
        best = solved_by_highs(costs, matrix, equal, lower, upper)
        assert -0.3 < simplex.bound_within(lower, upper, CUTOFF, 10**8) - best < 1


@pytest.mark.parametrize("kinds", [1, 2, 4, 15])
@pytest.mark.parametrize("columns, highest, largest", [(11, 1, 3), (11, 1, 40), (4, 6, 9)])
def test_cuts_keep_every_integer_point_and_raise_the_bound(kinds, columns, highest, largest):
    rng, raised = np.random.default_rng(kinds), 0
    points = np.array(list(itertools.product(range(highest + 1), repeat=columns)))
    lower, upper = np.zeros(columns, np.int64), np.full(columns, highest)
    for seed in range(40):
        scale = 10**12 if seed % 8 == 7 else 1
        dense = rng.integers(-largest * scale, largest * scale, (4, columns))
        dense *= rng.random(dense.shape) < 0.7
        costs, equal = rng.integers(-99, 99, columns), rng.random(4) < 0.15
        bounds = dense @ rng.choice(points) - rng.integers(0, 3, 4) * ~equal
        slacks = points @ dense.T - bounds
        solutions = points[np.where(equal, slacks == 0, slacks >= 0).all(axis=1)]
        simplex = DualSimplex(costs, matrix_of(dense, bounds), 200, 3000, seed, upper, equal)
        separator = Separator(simplex, seed)
        first = simplex.bound_within(lower, upper, CUTOFF, 10**6)
        for _ in range(6):
            cuts = Matrix(*separator.tighten(kinds, 10**6))
            for row, bound in enumerate(cuts.bounds):
                own = slice(*cuts.starts[row : row + 2])
                assert (solutions[:, cuts.columns[own]] @ cuts.coefficients[own]).min() >= bound
        last = simplex.bound_within(lower, upper, CUTOFF, 10**6)
        assert last <= (solutions @ costs).min()
        raised += last > first
    assert raised >= 5


def test_mixing_keeps_every_plan_of_a_small_lot_sizing():
    """Three weeks. The columns are what is made, the stock and the switches, some turned round."""
    rng, raised, one = np.random.default_rng(8), 0, np.eye(3, dtype=np.int64)
    upper = np.array([5] * 3 + [4] * 3 + [1] * 3)
    points = np.indices(upper + 1).reshape(9, -1).T
    for seed in range(40):
        demand, turned = rng.integers(0, 4, 3), rng.random(9) < 0.25
        balance = np.hstack([one * rng.integers(1, 3), np.eye(3, k=-1, dtype=int) - one, 0 * one])
        switches = np.hstack([-one, 0 * one, one * rng.integers(3, 8, 3)])
        dense = np.vstack([balance, -balance, switches])
        bounds = np.r_[demand, -demand - rng.integers(0, 2, 3), -(rng.random(3) < 0.2).astype(int)]
        bounds, dense = bounds - dense @ (upper * turned), np.where(turned, -dense, dense)
        costs = rng.integers(1, 9, 9) * np.repeat([1, 3, 20], 3) * np.where(turned, -1, 1)
        solutions = points[(points @ dense.T >= bounds).all(axis=1)]
        simplex = DualSimplex(costs, matrix_of(dense, bounds), 200, 3000, seed, upper)
        separator = Separator(simplex, seed)
        first = simplex.bound_within(0 * upper, upper, CUTOFF, 10**6)
        for _ in range(5):
            cuts = Matrix(*separator.tighten(8, 10**6))
            for row, bound in enumerate(cuts.bounds):
                own = slice(*cuts.starts[row : row + 2])
                assert (solutions[:, cuts.columns[own]] @ cuts.coefficients[own] >= bound).all()
        raised += simplex.bound_within(0 * upper, upper, CUTOFF, 10**6) > first
    assert raised >= 20
