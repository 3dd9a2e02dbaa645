"""Routes from a depot: what the builder takes, and that the rows of the relaxation cut no route."""

import math
from itertools import permutations
from random import Random

import numpy as np
import pandas as pd
import pytest

import hslub
from hslub.techniques import linear_learning
from tests.support.effort import cases
from tests.support.engine import network_of, run_loop

PLACES = ["yard", "a", "b", "c"]
DEMANDS = {"a": 3, "b": 3, "c": 4}
WINDOWS = {"yard": (0, 100), "a": (0, 30), "b": (0, 15), "c": (40, 50)}
TRAVEL = dict.fromkeys(permutations(PLACES, 2), 10)


def tours(depot="yard", **data):
    """Each arc costs 1, so the total is the stops and the vehicles."""
    model = hslub.ProblemBuilder()
    arcs = [(*arc, model.add_variable(arc, 2)) for arc in permutations(PLACES, 2)]
    model.add_routes(arcs, depot, name="vans", **data)
    model.add_linear_cost({on: 1 for _, _, on in arcs})
    return hslub.solve(model.build(), hslub.Options(in_process=True, threads=1))


def test_capacities_windows_and_vehicles():
    assert tours().cost == 4
    assert tours(demands=DEMANDS, capacity=6).cost == 5
    timed = tours(windows=WINDOWS, travel=TRAVEL).assignment
    assert [arc for arc, on in timed.items() if on] == [
        ("yard", "b"),
        ("a", "c"),
        ("b", "a"),
        ("c", "yard"),
    ]
    assert tours(demands=DEMANDS, capacity=6, vehicles=1).conflict[0].name == "vans"


def test_pandas_objects_go_by_label():
    frame = pd.DataFrame(10, index=PLACES[::-1], columns=PLACES)
    frame.loc["b", "a"] = 21
    result = tours(demands=pd.Series(DEMANDS), capacity=10, windows=WINDOWS, travel=frame)
    assert result.cost == 5


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"demands": DEMANDS}, "routes take demands and capacity together, or neither"),
        ({"travel": TRAVEL}, "routes take windows and travel together, or neither"),
        ({"depot": "home"}, "no arc has the depot 'home' at one end"),
        ({"demands": {"a": 1}, "capacity": 5}, "the demands have no entry for 'b'"),
        ({"demands": DEMANDS | {"yard": 1}, "capacity": 5}, "the depot cannot have a demand"),
        ({"demands": DEMANDS | {"a": -1}, "capacity": 5}, "demands cannot be negative, as -1 is"),
        ({"demands": DEMANDS, "capacity": 5.5}, "the capacity must be whole, not 5.5"),
        ({"demands": DEMANDS, "capacity": 2**31}, "must be below 2.30: use a larger unit"),
        ({"windows": WINDOWS | {"a": (9, 1)}, "travel": TRAVEL}, "of 'a' ends before it begins"),
        ({"windows": WINDOWS, "travel": {}}, "the travel times have no entry for 'yard', 'a'"),
    ],
)
def test_a_mistake_is_named(data, message):
    with pytest.raises(hslub.InputError, match=message):
        tours(**data)


def shortest(lengths, demands, windows):
    """By dynamic programming over the sets of stops, each of whose best trip is enumerated."""
    stops, best = range(1, len(demands)), {0: 0}
    trips = {}
    for size in range(1, 5):
        for trip in permutations(stops, size):
            time = length = 0
            for tail, head in zip((0, *trip), (*trip, 0), strict=True):
                length += lengths[tail, head]
                time = max(time + lengths[tail, head], windows[head][0])
                length += math.inf if time > windows[head][1] else 0
            if sum(demands[stop] for stop in trip) <= 12:
                key = sum(1 << stop - 1 for stop in trip)
                trips[key] = min(trips.get(key, math.inf), length)
    for served in range(1, 1 << len(stops)):
        own = (best[served ^ key] + trips[key] for key in trips if key & served == key)
        best[served] = min(own)
    return best[max(best)]


@pytest.mark.parametrize("seed", range(cases(40)))
def test_the_relaxation_keeps_the_shortest_routes(seed):
    rng, nodes = Random(seed), range(8)
    places = np.array([[rng.randrange(30) for _ in "xy"] for _ in nodes])
    lengths = np.abs(places[:, None] - places).sum(axis=2)
    demands = [0, *(rng.randint(3, 6) for _ in nodes[1:])]
    opening = [rng.randint(20, 70) for _ in nodes[1:]]
    windows = [(0, 999), *((at, at + rng.choice([40, 40, 999])) for at in opening)]
    model = hslub.ProblemBuilder()
    taken = {arc: model.add_variable(arc, 2) for arc in permutations(nodes, 2)}
    arcs = [(*arc, on) for arc, on in taken.items()]
    model.add_routes(arcs, 0, demands=demands, capacity=12, windows=windows, travel=lengths)
    model.add_linear_cost({on: lengths[arc] for arc, on in taken.items()})
    replica = run_loop(network_of(model.build()), linear_learning.learn_with_the_relaxation)
    assert replica.lower == replica.cutoff == shortest(lengths, demands, windows)
