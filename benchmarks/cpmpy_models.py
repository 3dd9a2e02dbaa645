"""CPMpy models on seeded random data, of sizes that CP-SAT proves in seconds."""

from collections.abc import Callable
from itertools import combinations, pairwise
from math import dist
from random import Random
from typing import Any

import cpmpy as cp
import numpy as np


def job_shop(rng: Random, jobs: int = 10, machines: int = 10) -> Any:
    """Each job visits every machine, in its own order."""
    length = np.array([[rng.randint(1, 99) for _ in range(machines)] for _ in range(jobs)])
    start = cp.intvar(0, int(length.sum()), shape=length.shape, name="start")
    model = cp.Model([cp.NoOverlap(start[:, m], length[:, m]) for m in range(machines)])
    for j in range(jobs):
        route = rng.sample(range(machines), machines)
        model += [start[j, a] + length[j, a] <= start[j, b] for a, b in pairwise(route)]
    model.minimize(cp.max(start + length))
    return model


def flexible_shop(rng: Random, jobs: int = 10, steps: int = 4, machines: int = 6) -> Any:
    """Each step of a job takes one of three machines, each at its own speed."""
    horizon = 20 * jobs * steps
    start, end = (cp.intvar(0, horizon, shape=(jobs, steps), name=name) for name in "se")
    model, loads = cp.Model(end[:, :-1] <= start[:, 1:]), {m: list[Any]() for m in range(machines)}
    for step in np.ndindex(jobs, steps):
        chosen, lengths = cp.boolvar(shape=3), [rng.randint(3, 20) for _ in range(3)]
        model += [cp.sum(chosen) == 1, end[step] == start[step] + cp.sum(chosen * lengths)]
        for m, length, on in zip(rng.sample(range(machines), 3), lengths, chosen, strict=True):
            loads[m].append((start[step], length, on))
    for tasks in loads.values():
        starts, durations, present = map(list, zip(*tasks, strict=True))
        model += cp.NoOverlapOptional(starts, durations, is_present=present)
    model.minimize(cp.max(end[:, -1]))
    return model


def project(rng: Random, tasks: int = 40, resources: int = 4) -> Any:
    """Tasks with precedences share cumulative resources."""
    length = [rng.randint(1, 10) for _ in range(tasks)]
    start, end = (cp.intvar(0, sum(length), shape=tasks, name=name) for name in ("start", "end"))
    model = cp.Model()
    for later in range(3, tasks):
        model += [end[t] <= start[later] for t in rng.sample(range(later), rng.randint(1, 2))]
    for _ in range(resources):
        demand = [rng.randint(1, 10) * (rng.random() < 0.75) for _ in range(tasks)]
        model += cp.Cumulative(start, length, end, demand, rng.randint(15, 20))
    model += (makespan := cp.intvar(0, sum(length), name="makespan")) == cp.max(end)
    model.minimize(makespan)
    return model


def tour(rng: Random, cities: int = 30) -> Any:
    """The shortest round trip through points in the plane."""
    places = [(rng.randint(0, 1000), rng.randint(0, 1000)) for _ in range(cities)]
    distance = cp.cpm_array([[round(dist(a, b)) for b in places] for a in places])
    after = cp.intvar(0, cities - 1, shape=cities, name="after")
    total = cp.sum(distance[city, after[city]] for city in range(cities))
    return cp.Model(cp.Circuit(after), minimize=total)


def bin_packing(rng: Random, items: int = 50, capacity: int = 150) -> Any:
    """The fewest bins for items of which some pairs conflict."""
    weights = sorted((rng.randint(20, 70) for _ in range(items)), reverse=True)
    bins = range(sum(weights) // capacity + 4)
    place, used = cp.intvar(0, bins[-1], shape=items, name="bin"), cp.boolvar(shape=len(bins))
    model = cp.Model([cp.sum((place == b) * weights) <= capacity * used[b] for b in bins])
    model += [used[1:] <= used[:-1], [place[item] <= item for item in bins]]
    model += [a != b for a, b in combinations(place, 2) if rng.random() < 0.1]
    model.minimize(cp.sum(used))
    return model


def strip_packing(rng: Random, pieces: int = 12, width: int = 20) -> Any:
    """Rectangles side by side in a strip, as low as can be."""
    wide, high = (np.array([rng.randint(2, 10) for _ in range(pieces)]) for _ in range(2))
    x, y = (cp.intvar(0, most, shape=pieces) for most in (width, int(high.sum())))
    height = cp.intvar(0, int(high.sum()), name="height")
    model = cp.Model(x + wide <= width, y + high <= height, minimize=height)
    for a, b in combinations(range(pieces), 2):
        beside = (x[a] + wide[a] <= x[b]) | (x[b] + wide[b] <= x[a])
        model += beside | (y[a] + high[a] <= y[b]) | (y[b] + high[b] <= y[a])
    model += [cp.Cumulative(y, high, None, wide, width), cp.Cumulative(x, wide, None, high, height)]
    return model


def roster(rng: Random, nurses: int = 10, days: int = 14) -> Any:
    """Shifts 1 to 3, or 0 for a day off, with cover, rest and as many wishes as possible."""
    shift = cp.intvar(0, 3, shape=(nurses, days), name="shift")
    model = cp.Model()
    for day in range(days):
        model += [cp.Count(shift[:, day], s) >= need for s, need in ((1, 3), (2, 2), (3, 2))]
    for row in shift:
        model += [(a == 3).implies((b == 0) | (b == 3)) for a, b in pairwise(row)]
        model += [cp.any(row[day : day + 5] == 0) for day in range(days - 4)]
        model += [cp.Count(row, 0) >= days // 4, cp.Count(row, 3) <= days // 3]
    wishes = [rng.randint(1, 5) * (x != rng.randrange(4)) for x in shift.flat if rng.random() < 0.5]
    triples = (row[day : day + 3] for row in shift for day in range(days - 2))
    lone = [(a == 0) & (b != 0) & (c == 0) for a, b, c in triples]
    model.minimize(cp.sum(wishes) + 3 * cp.sum(lone))
    return model


def production(rng: Random, products: int = 8, weeks: int = 16) -> Any:
    """An integer program: lots with set-up costs and times, on one machine."""
    demand = np.array([[rng.randint(20, 140) for _ in range(weeks)] for _ in range(products)])
    capacity, shape = 150 * products, demand.shape
    made, stock = cp.intvar(0, capacity, shape=shape), cp.intvar(0, 2000, shape=shape)
    on = cp.boolvar(shape=shape, name="on")
    model = cp.Model(made <= capacity * on, made[:, 0] - stock[:, 0] == demand[:, 0])
    model += stock[:, :-1] + made[:, 1:] - stock[:, 1:] == demand[:, 1:]
    model += [cp.sum(made[:, week] + 10 * on[:, week]) <= capacity for week in range(weeks)]
    prices = [(rng.randint(1, 3), rng.randint(200, 600)) for _ in range(products)]
    model.minimize(cp.sum(cp.sum(a * stock[p] + b * on[p]) for p, (a, b) in enumerate(prices)))
    return model


MODELS: dict[str, Callable[[Random], Any]] = {
    model.__name__: model
    for model in (
        job_shop,
        flexible_shop,
        project,
        tour,
        bin_packing,
        strip_packing,
        roster,
        production,
    )
}
