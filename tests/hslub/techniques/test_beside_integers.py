"""What runs on a network of tables still does when a few integers or odd tables are added."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest

import hslub
from hslub.network.postsolve import Listing, Settling, back
from hslub.network.presolve import Presolve, listing
from hslub.network.translate import translate
from hslub.parallel.facts import Learned
from hslub.problem.functions import FORBIDDEN, Table
from hslub.techniques import learning, pairs, parts
from tests.support.effort import cases
from tests.support.engine import assignments, network_of, optimum, run_loop
from tests.support.integers import random_integer_problem


def least_in(network):
    low, high = network.integers[:2]
    shift = np.append(0 * network.domains, low)
    points = (shift + values for values in assignments([*network.domains, *high + 1 - low]))
    costs = ((network.cost(point.astype(int)), point.astype(int).tolist()) for point in points)
    return min((each for each in costs if each[0] is not None), default=(network.top, None))


def test_probing_and_listing_keep_the_optimum(monkeypatch):
    monkeypatch.setattr(listing, "_GROWTH", 99)
    kinds = set()
    for seed in range(cases(300)):
        monkeypatch.setattr(listing, "_LISTED_PER_INTEGER", [0.01, 99][seed % 2])
        problem = replace(random_integer_problem(seed), top=None)
        presolve = Presolve(translate(problem, None, lambda: None), print, lambda: None)
        presolve.run(["absorption", "components", "elimination"])
        network, kinds = presolve.network, kinds | {*map(type, presolve.steps)}
        if network.hopeless:
            assert optimum(problem) is None, seed
        elif np.prod([*network.domains, *network.integers.high + 1], dtype=float) < 600:
            cost, values = least_in(network)
            assert optimum(problem) == (cost if cost < network.top else None), seed
            if cost < network.top:
                solution = back(presolve.steps, np.array(values, int))[: len(problem.domains)]
                assert problem.cost(solution.tolist()) == cost, seed
    assert kinds >= {Listing, Settling}


def test_probing_finds_the_bound_that_holds_either_way():
    model = hslub.ProblemBuilder()
    x, y = (model.add_variable(name, 1000) for name in "xy")
    switch = model.add_variable("switch", 2)
    model.add(x >= 300, only_if=switch)
    model.add(x >= y + 200, only_if=~switch)
    model.add(x + y >= 250)
    model.add_linear_cost(x + y)
    presolve = Presolve(translate(model.build(), None, lambda: None), print, lambda: None)
    presolve.run()
    assert presolve.network.constant >= 200


@pytest.mark.parametrize("seed", range(cases(50)))
def test_the_listed_part_is_solved_and_completed(seed):
    rng, model = Random(seed), hslub.ProblemBuilder()
    listed = [model.add_variable(f"x{at}", 3) for at in range(6)]
    tables = {
        (a, b): np.reshape(rng.choices(range(9), k=9), (3, 3)) for a, b in combinations(range(6), 2)
    }
    for (a, b), costs in tables.items():
        model.add_table([listed[a], listed[b]], costs)
    need, weights = model.add_variable("need", range(4, 1000)), rng.choices([-7, 0, 5, 20], k=3)
    model.add(need >= np.dot(weights, listed[:3]))
    model.add(need <= 30 + 99 * listed[3])
    model.add_linear_cost(need)

    def total(values):
        least = max(4, np.dot(weights, values[:3]))
        paid = sum(costs[values[a], values[b]] for (a, b), costs in tables.items())
        return paid + least if least <= 30 + 99 * values[3] else np.inf

    network = network_of(model.build())
    assert parts.suits(network) and len(network.integers.low)
    replica = run_loop(network, parts.solve_by_parts)
    assert replica.lower == replica.cutoff == min(map(total, assignments([3] * 6)))


@pytest.mark.parametrize("seed", range(cases(50)))
def test_an_independent_set_with_an_odd_table(seed, monkeypatch):
    monkeypatch.setattr("hslub.network.independent_sets._PLAIN_PER_ODD", 1)
    rng, edge = Random(seed), np.array([[0, 0], [0, FORBIDDEN]])
    functions = [Table((x,), np.array([rng.randint(5, 9), 0])) for x in range(9)]
    functions += [Table(pair, edge) for pair in combinations(range(9), 2) if rng.random() < 0.5]
    functions.append(Table((0, 1), np.reshape(rng.choices(range(5), k=4), (2, 2))))
    problem = hslub.Problem("odd", (2,) * 9, tuple(functions))
    network = network_of(problem)
    assert pairs.suits(network)
    replica = run_loop(network, pairs.hit_pairs)
    assert replica.lower == replica.cutoff == optimum(problem)


def pigeons(count):
    model = hslub.ProblemBuilder()
    holes = [model.add_variable(f"x{at}", 300) for at in range(count)]
    for one, other in combinations(holes, 2):
        model.add(one != other)
    model.add([hole <= count - 2 for hole in holes])
    return network_of(model.build())


def test_what_one_search_shares_spares_another_its_conflicts(monkeypatch):
    monkeypatch.setattr("hslub.tuning.Descent.SHARING_WORK", 0)
    network, sent, conflicts = pigeons(7), [], []

    def loop(turn):
        turn.replica.pass_on = lambda clauses, own: sent.append(clauses)
        descent = learning.Descent(turn, minimiser := learning.minimiser_for(turn))
        for clauses in sent.copy():
            turn.replica._learn(Learned(clauses))
        try:
            descent.advance(10**12)
        finally:
            conflicts.append(minimiser.solver.conflicts)

    assert not run_loop(network, loop).open and not run_loop(network, loop).open
    assert conflicts[1] < conflicts[0]
