"""The search that weights constraints, against the network's own evaluation."""

import random

import numpy as np
import pytest

from hslub import tuning
from hslub.techniques import weighting
from hslub.techniques.common.scoring import scores_of, weighting_for
from tests.support.engine import COSTS, network_of, optimum, random_problem, run_loop
from tests.support.integers import random_integer_problem


def networks(kind, count):
    """Each with its problem. They have no circuits."""
    for seed in range(count):
        problem = random_integer_problem(seed) if kind == "integers" else random_problem(seed, kind)
        if (network := network_of(problem)) and (network.all_listed or weighting.suits(network)):
            yield problem, network


def any_values(network, rng):
    (low, high), forbidden = network.integers[:2], network.unary >= network.top
    listed = network.cheapest(rng.random(len(forbidden)) + forbidden)
    return np.append(listed, rng.integers(low, high + 1))


def evaluated(network, values):
    """How many functions forbid the values, and what the others cost."""
    costs = network.costs(values).tolist()
    return costs.count(network.top), sum(cost for cost in costs if cost < network.top)


@pytest.mark.parametrize("kind", ["small", "varied", "integers"])
def test_scores_follow_every_move_and_predict_the_next(kind):
    rng, predicted = np.random.default_rng(0), 0
    for _, network in networks(kind, 120):
        if network.top > 2**50:
            continue
        scores, values = scores_of(network, 1).moves, any_values(network, rng)
        scores.start(values)
        for variable in rng.integers(network.variables, size=8).tolist():
            values[variable] = any_values(network, rng)[variable]
            scores.change(variable, values[variable])
            broken, paid = evaluated(network, values)
            assert (scores.state[0] == values).all() and scores.state[1] == broken
            assert broken or scores.state[2] == paid
            for move in scores.changes(other := int(rng.integers(network.variables))):
                after = values.copy()
                after[other] = move["value"]
                breaks, pays = evaluated(network, after)
                if network.costs(after)[: network.size].max(initial=0) == network.top:
                    assert move["violation"] > 1e18
                elif network.all_listed and not len(network.rows.bounds):
                    assert (move["violation"], move["cost"]) == (breaks - broken, pays - paid)
                elif not broken:
                    assert (move["violation"] > 1e-9) == (breaks > 0)
                    assert breaks or move["cost"] == pays - paid
                predicted += 1
    assert predicted > 50


@pytest.mark.parametrize("step", ["descend", "trade", "eject"])
@pytest.mark.parametrize("kind", ["varied", "integers"])
def test_each_kind_of_step_keeps_a_solution_that_costs_its_record(kind, step):
    rng, solved = np.random.default_rng(0), 0
    for _, network in networks(kind, 100):
        search = weighting_for(network, 1)
        search.start(any_values(network, rng))
        search.descend(2000, 3, 10)
        if search.solved and network.top < 2**50:
            search.go_to(search.best)
            getattr(search, step)(20_000, *((12, 0.5, 0.1) if step == "eject" else (3, 10)))
            assert network.cost(search.best) == network.constant + search.record
            solved += 1
    assert solved > 8


@pytest.mark.parametrize("kind", [*sorted(COSTS.keys() - {"huge"}), "integers"])
def test_it_reaches_the_optimum_of_small_problems(kind, monkeypatch):
    monkeypatch.setattr(tuning.Weighting, "WORK", 5000)
    for problem, network in random.Random(0).sample([*networks(kind, 60)], 8):
        if (best := optimum(problem)) is not None and (kind == "close" or network.top < 2**50):
            checks = iter(range(500))

            def done(replica, best=best, checks=checks):
                return replica.cutoff == best or next(checks, None) is None

            assert run_loop(network, weighting.weigh_constraints, until=done).cutoff == best


def test_costs_beyond_64_bits_are_scaled_down_and_still_steer():
    for _, network in networks("huge", 60):
        search = weighting_for(network, 1)
        search.start(start := np.zeros(network.size, np.int64))
        search.descend(5000, 3, 10)
        if (before := network.cost(start)) is not None:
            assert network.cost(search.best) <= before + network.functions * 2**8
