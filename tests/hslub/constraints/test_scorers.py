"""The local searches' view of each global constraint, against the network's own evaluation."""

from random import Random

import numpy as np
import pytest

import hslub
from hslub.techniques.common.scoring import annealer, is_scored, scores_of, weighting_for
from tests.support.effort import cases
from tests.support.engine import network_of

MANY = 61  # so that no Boolean orders each pair


def variables(model, role, count, values):
    return [model.add_variable((role, at), values) for at in range(count)]


def product(model, rng):
    x, y, z = variables(model, "x", 3, range(-20, 400))
    model.add_multiplication_equality(z, [x, rng.choice([x, y])])
    model.add(z >= 30)


def resource(model, rng):
    starts, lengths = variables(model, "start", MANY, 300), variables(model, "length", 3, 12)
    durations = [rng.choice([*lengths, 2, 5]) for _ in starts]
    present = [rng.choice([None, None, on]) for on in variables(model, "on", MANY, 2)]
    demands, (capacity,) = [rng.randint(1, 3) for _ in starts], variables(model, "room", 1, 9)
    model.add_cumulative(starts, durations, demands, capacity, present=present)


def boxes(model, rng):
    xs, ys = (variables(model, axis, MANY, 40) for axis in "xy")
    widths, heights = ([rng.randint(1, 4) for _ in xs] for _ in "wh")
    model.add_no_overlap_2d(xs, widths, ys, heights)


def all_different(model, rng):
    model.add_all_different(
        [model.add_variable(("x", at), range(at % 3, 30_000 + at)) for at in range(MANY)]
    )


def network_with(constraint, seed):
    constraint(model := hslub.ProblemBuilder(), Random(seed))
    network = network_of(model.build())
    assert is_scored(network) and constraint.__name__ in network.natives
    return network


CONSTRAINTS = pytest.mark.parametrize("constraint", [product, resource, boxes, all_different])


@CONSTRAINTS
def test_it_is_broken_just_when_the_network_says_so(constraint):
    rng, seen = np.random.default_rng(0), set()
    for seed in range(cases(10)):
        network = network_with(constraint, seed)
        search, moves = weighting_for(network, seed), scores_of(network, seed).moves
        search.start(network.cheapest_assignment())
        search.descend(10**8, 3, 10)
        moves.start(values := search.best)
        low, high = network.integers[:2]
        low, high = np.append(0 * network.domains, low), np.append(network.domains - 1, high)
        for variable, other in rng.integers(network.variables, size=(30, 2)).tolist():
            old, near = values[variable], np.clip(values[other], low[variable], high[variable])
            for values[variable] in near, old:
                moves.change(variable, values[variable])
                assert moves.state[1] == (network.costs(values) >= network.top).sum()
                seen.add(moves.state[1] > 0)
    assert seen == {False, True}


@CONSTRAINTS
def test_annealing_keeps_to_it(constraint):
    network = network_with(constraint, 0)
    (search := weighting_for(network, 0)).start(network.cheapest_assignment())
    search.descend(10**8, 3, 10)
    annealing = annealer(network, 1, 0)
    annealing.start(search.best, np.ones(network.variables, bool))
    _, best = annealing.run(np.full(20, 0.05), 10**9)
    assert network.cost(best) is not None
