"""The kernels that only steer: annealing, regions, cliques, and the simplex's relaxation."""

import itertools
import math

import highspy
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hslub.kernels.arrays import Matrix, Program
from hslub.kernels.local_search.regions import Regions
from hslub.kernels.presolve.cliques import Cliques, adjacency, densest_last
from hslub.kernels.search.branch_and_cut import BranchAndCut
from hslub.network.crossover import crossed
from hslub.techniques.common.scoring import annealer, soft_costs
from tests.support.effort import cases
from tests.support.engine import network_of, optimum, problems
from tests.support.files import parsed

SEEDS = st.integers(0, 10**6)


def annealed(network, cascading, movable=None, sweeps=600):
    soft, start = soft_costs(network), np.zeros(network.size, np.int64)
    annealing, best = annealer(network, soft[-1], seed=1), None
    annealing.start(start, np.ones(network.size, bool) if movable is None else movable)
    temperatures = np.geomspace(2 * soft[-1], soft[0] / 10, sweeps)
    while len(temperatures):
        done, found = annealing.run(temperatures, 500, cascading)
        temperatures, best = temperatures[done:], best if found is None else found
    return best


@pytest.mark.parametrize("cascading", [False, True])
@settings(max_examples=cases(80))
@given(problems())
def test_annealing_returns_only_what_is_allowed_and_moves_only_what_it_may(cascading, problem):
    network = network_of(problem)
    assume(network)
    best = annealed(network, cascading, np.arange(network.size) > 0)
    assert best is None or (network.cost(best) is not None and best[0] == 0)


@settings(max_examples=cases(10))
@given(SEEDS)
def test_annealing_finds_the_best_permutation_under_an_all_different(seed):
    costs = np.random.default_rng(seed).integers(1, 99, (5, 5))
    lines = [
        f"1 {x} 0 5 " + " ".join(f"{a} {c}" for a, c in enumerate(own))
        for x, own in enumerate(costs)
    ]
    problem = parsed("p 5 5 6 999\n5 5 5 5 5\n" + "\n".join(lines) + "\n5 0 1 2 3 4 -1 alldiff 0 0")
    network = network_of(problem)
    assert len(network.rows.bounds) == 5
    assert network.cost(annealed(network, cascading=False)) == optimum(problem)


@given(st.integers(0, 29), st.integers(1, 40), st.sampled_from([0.0, 3.0]))
def test_a_region_of_a_path_is_a_stretch_of_it(root, size, luck):
    variables = np.array([*itertools.pairwise(range(30))]).ravel()
    inside = np.flatnonzero(
        Regions(2 * np.arange(30), variables, 30, 1).grow(root, size, luck, 1.0)
    )
    assert root in inside and len(inside) == min(size, 30) == inside[-1] - inside[0] + 1


@settings(max_examples=cases(30))
@given(SEEDS)
def test_cliques(seed):
    rng, size = np.random.default_rng(seed), 70
    edges = rng.integers(size, size=(900, 2))
    around = [
        {b for e in edges.tolist() for a, b in (e, e[::-1]) if a == v != b} for v in range(size)
    ]
    graph = adjacency(size, edges)

    def members(row):
        return set(np.flatnonzero(np.unpackbits(row.view(np.uint8), bitorder="little")).tolist())

    assert [*map(members, graph)] == around
    order = densest_last(graph).tolist()
    for count in range(1, size + 1):
        degrees = [len(around[vertex] & {*order[:count]}) for vertex in order[:count]]
        assert degrees[-1] == max(degrees)
    weights = rng.integers(9, size=size)
    clique = Cliques(graph).grow(0, graph[0], graph[0], weights).tolist()
    assert all(b in around[a] for a, b in itertools.combinations(clique, 2))
    assert not set.intersection(*(around[vertex] for vertex in clique))
    assert weights[clique[1]] == weights[[*around[0]]].max()
    uncovered = graph.copy()
    cliques = [*map(set, Cliques(graph).cover(0, uncovered, weights))]
    assert all(set.intersection(*(around[v] | {v} for v in own)) == own for own in cliques)
    assert set.union(*cliques) == around[0] | {0}
    assert [*map(members, uncovered)] == [
        own.difference(*(c for c in cliques if v in c)) for v, own in enumerate(around)
    ]


@settings(max_examples=cases(40))
@given(SEEDS)
def test_the_relaxations_bound_is_that_of_highs(seed):
    rng, count, rows = np.random.default_rng(seed), 40, 30
    costs, matrix = rng.integers(1000, size=count), rng.integers(-3, 9, size=(rows, count))
    bounds = matrix.sum(axis=1) // 3
    sparse = Matrix(
        count * np.arange(rows + 1), np.tile(np.arange(count), rows), matrix.ravel(), bounds
    )
    highs = highspy.Highs()
    highs.silent()
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), costs.astype(float))
    highs.addRows(
        rows, bounds, np.full(rows, np.inf), matrix.size, sparse.starts[:-1], *sparse[1:3]
    )
    highs.run()
    literals = np.outer(np.arange(1, count + 1), [-1, 1]).ravel()
    search = BranchAndCut(np.full(count, 2), literals, Program(0, 1, 1, 0, costs, sparse))
    search.enter(np.zeros(0, np.int64), 10**6)
    relaxed = highs.getInfo().objective_function_value
    assert math.ceil(relaxed - 0.2) <= search.bound <= math.ceil(relaxed + 1e-6)


@settings(max_examples=cases(100))
@given(problems(), st.integers(0, 10**6))
def test_crossing_two_assignments_is_no_worse_than_either(problem, seed):
    network, rng = network_of(problem), np.random.default_rng(seed)
    assume(network and network.top < 2**50)
    one, other = (rng.integers(network.domains) for _ in range(2))
    assume(network.cost(one) is not None)
    costs = [cost for cost in map(network.cost, (one, other)) if cost is not None]
    assert network.cost(crossed(network, one, other)) <= min(costs)
