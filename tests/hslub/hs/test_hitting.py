"""The default preset's hitting set loop, on problems large enough to need many cores."""

import itertools
import random
from itertools import combinations

import numpy as np
import pytest

from hslub import Problem
from hslub.hs.fractional import fractional_hs_lb, fractional_hs_ub
from hslub.hs.threads import HS_LB
from hslub.network.clausal import ClausalForm
from hslub.network.cores import VALUE, Core
from hslub.network.hitting import candidates_of, seeds
from hslub.network.levels import BITS, RANK, Levels
from hslub.parallel.replica import Replica
from hslub.problem.functions import FORBIDDEN, Clause, Table
from tests.support.engine import assignments, network_of, random_problem, run_loop


def ordering(seed):
    """Each of five items picks a set of others that must come before it, at a price."""
    rng, items = random.Random(seed), range(5)
    pairs = list(itertools.combinations(items, 2))

    def before(a, b, holds=True):
        return 5 + pairs.index((min(a, b), max(a, b))), int(a < b), holds

    functions = [Table((item,), np.array([50, *rng.sample(range(50), 2)])) for item in items]
    for item, value in itertools.product(items, (1, 2)):
        for parent in rng.sample([other for other in items if other != item], 2):
            functions.append(Clause(((item, value, False), before(parent, item))))
    for a, b, c in itertools.permutations(items, 3):
        functions.append(Clause((before(a, b, False), before(b, c, False), before(a, c))))
    solutions = (
        (*picks, *(int(order[a] < order[b]) for a, b in pairs))
        for order in itertools.permutations(items)
        for picks in assignments([3] * 5)
    )
    return Problem("order", (3,) * 5 + (2,) * 10, tuple(functions)), solutions


def soft_tables(seed):
    rng, domains = random.Random(seed), (3, 2, 3, 2, 3, 2, 3, 2)
    functions = []
    for scope in rng.sample(list(itertools.combinations(range(8), 2)), 18):
        shape = [domains[variable] for variable in scope]
        costs = rng.choices([0, 1, 4, 9, FORBIDDEN], [6, 4, 4, 4, 1], k=shape[0] * shape[1])
        functions.append(Table(scope, np.array(costs).reshape(shape)))
    return Problem("tables", domains, tuple(functions)), None


def reaches(replica, values, name):
    if name & VALUE:
        return values[name >> BITS] == name & RANK - VALUE
    return replica.levels.reached(values)[replica.levels.all == name].item()


@pytest.mark.parametrize("loop", [fractional_hs_lb, fractional_hs_ub])
@pytest.mark.parametrize("make", [ordering, soft_tables])
def test_the_optimum_is_proved_and_every_better_solution_hits_each_core(make, loop, monkeypatch):
    shared, share = [], Replica.share
    monkeypatch.setattr(
        Replica,
        "share",
        lambda replica, core: (shared.append((core, replica.cutoff)), share(replica, core)),
    )
    monkeypatch.setattr("hslub.tuning.Descent.WORK", 1)
    cores = 0
    for seed in range(3):
        shared.clear()
        problem, solutions = make(seed)
        network = network_of(problem)
        every = map(np.array, solutions or assignments(network.domains))
        priced = [(cost, v) for v in every if (cost := network.cost(v)) is not None]
        priced.sort(key=lambda pair: pair[0])
        replica = run_loop(network, loop)
        assert replica.lower == replica.cutoff == priced[0][0]
        for (core, cutoff), (cost, values) in itertools.product(shared, priced[:20]):
            assert cost >= cutoff or any(reaches(replica, values, name) for name in core.levels)
        cores += len(shared)
    assert cores >= 5


def test_small_problems_of_every_kind():
    solved = 0
    for seed in range(150):
        network = network_of(random_problem(seed, ("small", "varied", "close")[seed % 3]))
        if network and HS_LB.suits(network):
            costs = (network.cost(np.array(values)) for values in assignments(network.domains))
            best = min([network.top, *(cost for cost in costs if cost is not None)])
            replica = run_loop(network, fractional_hs_lb)
            assert replica.lower == replica.cutoff == best, seed
            solved += 1
    assert solved > 50


def test_a_core_on_levels_from_another_thread_is_taken_as_one_on_values():
    prices = [Table((x,), np.array([0, 3, 5])) for x in range(4)]
    network = network_of(Problem("free", (3,) * 4, tuple(prices)))
    given = [Core((0 << BITS | 2, 1 << BITS | 2)), Core((2 << BITS | 1, 3 << BITS | VALUE | 2))]
    assert run_loop(network, fractional_hs_lb, given).lower == 5 + 3


@pytest.mark.parametrize("seed", range(3))
def test_clauses_too_many_to_seed_are_added_as_they_are_broken(seed):
    """Clustering seven points: each pair is together or apart, and being together is transitive."""
    rng, pairs = random.Random(seed), [*combinations(range(7), 2)]
    costs = [rng.sample([0, rng.randint(1, 9)], 2) for _ in pairs]
    functions = [Table((x,), np.array(own)) for x, own in enumerate(costs)]
    triangle = np.array([[[0, 0], [0, FORBIDDEN]], [[0, FORBIDDEN], [FORBIDDEN, 0]]])
    for points in combinations(range(7), 3):
        functions.append(Table(tuple(map(pairs.index, combinations(points, 2))), triangle))
    network = network_of(Problem("clusters", (2,) * len(pairs), tuple(functions)))
    form = ClausalForm(network, Levels(network))
    assert len(seeds(form, candidates_of(form))[1].bounds) == 3 * 35
    best = min(
        sum(own[groups[a] == groups[b]] for own, (a, b) in zip(costs, pairs, strict=True))
        for groups in assignments(range(1, 8))
    )
    replica = run_loop(network, fractional_hs_lb)
    assert replica.lower == replica.cutoff == best
