"""The dual simplex and its cuts, on integer programs small enough to enumerate."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from hslub.kernels.arrays import Matrix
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
