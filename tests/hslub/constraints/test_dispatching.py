"""List scheduling: the kernel against plain Python, and the technique on whole models."""

import random
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

import hslub
from hslub.constraints.resource import technique as dispatching
from hslub.constraints.resource.serial_schedule import SerialSchedule
from hslub.kernels.learning.solver import Solver
from hslub.techniques import learning
from tests.support.effort import cases
from tests.support.engine import network_of, run_loop

NONE = np.zeros(0, np.int64)


def plainly(order, uses, capacities, ranges):
    """Each integer's first value in its range at which all its uses fit."""
    loads, values = Counter(), {}
    for integer in order:
        for value in ranges[integer]:
            own = {
                (resource, value + offset + time): demand
                for resource, starter, offset, duration, demand in uses
                if starter == integer
                for time in range(duration)
            }
            if all(loads[key] + demand <= capacities[key[0]] for key, demand in own.items()):
                loads.update(own)
                values[integer] = value
                break
        else:
            return None
    return [values[integer] for integer in sorted(values)]


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("seed", range(cases(60)))
def test_each_task_takes_its_first_place(seed, backwards):
    rng, count, capacities = random.Random(seed), 9, [1, 4, 6]
    low = np.array([rng.randrange(8) for _ in range(count)])
    high = low + rng.choice([12, 60])
    uses = [
        (resource, starter, rng.randint(-3, 3), rng.randint(1, 5), rng.randint(1, capacity))
        for resource, capacity in enumerate(capacities)
        for starter in rng.sample(range(count), 5)
    ]
    solver, order = Solver(low, high), rng.sample(range(count), count)
    used = sorted({use[1] for use in uses})
    order = [integer for integer in order if integer in used]
    tasks = [
        [[2 * starter + 2, 1, offset], [0, 1, duration], [0, 1, demand], [0, 1, 1]]
        for _, starter, offset, duration, demand in uses
    ]
    jobs, limits = [used.index(use[1]) for use in uses], [[0, 1, each] for each in capacities]
    schedule = SerialSchedule(solver, *map(np.array, (range(0, 16, 5), tasks, jobs, limits)))
    solver.enter(NONE, NONE, NONE)
    schedule.clear(backwards)
    placed = schedule.place(np.searchsorted(used, order))
    values = solver.ends()[0][used]
    ranges = [range(a, b + 1)[:: -1 if backwards else 1] for a, b in zip(low, high, strict=True)]
    assert (values.tolist() if placed else None) == plainly(order, uses, capacities, ranges)


def shop(jobs, machines, horizon):
    """Returns its network, and the work of its busiest machine."""
    rng, model = random.Random(0), hslub.ProblemBuilder()
    length = {(j, m): rng.randint(1, 99) for j in range(jobs) for m in range(machines)}
    start = {key: model.add_variable(key, horizon) for key in length}
    model.add_linear_cost({model.add_variable("end", horizon): 1})
    for j in range(jobs):
        route = [(j, m) for m in rng.sample(range(machines), machines)]
        for step, following in pairwise([*route, "end"]):
            model.add_linear({start.get(following, "end"): 1, start[step]: -1}, ">=", length[step])
    work = [[length[j, m] for j in range(jobs)] for m in range(machines)]
    for m, own in enumerate(work):
        model.add_no_overlap([start[j, m] for j in range(jobs)], own)
    return network_of(model.build()), max(map(sum, work))


def test_the_first_schedule_of_a_large_shop_is_near_its_bound():
    network, busiest = shop(120, 8, 100_000)
    replica = run_loop(
        network, dispatching.dispatch, until=lambda replica: replica.incumbent is not None
    )
    assert busiest <= replica.cutoff <= 1.1 * busiest


def test_it_gives_up_where_no_schedule_meets_the_deadline():
    replica = run_loop(shop(70, 2, 2000)[0], dispatching.dispatch)
    assert replica.incumbent is None and replica.open


def test_a_resource_with_hundreds_of_tasks_is_still_checked_for_overload():
    network, busiest = shop(250, 1, 12_000)
    assert busiest > 12_000
    replica = run_loop(network, learning.learn)
    assert replica.incumbent is None and not replica.open


def test_optional_tasks_are_spread_over_the_machines():
    """Sixty jobs of two steps, each of which takes 10 on any of three machines."""
    model, tasks = hslub.ProblemBuilder(), list(product(range(60), range(2)))
    model.add_linear_cost({model.add_variable("end", 5000): 1})
    start = {task: model.add_variable(task, 5000) for task in tasks}
    machine = {task: model.add_variable(("machine", *task), 3) for task in tasks}
    for job in range(60):
        for step, following in pairwise([start[job, 0], start[job, 1], "end"]):
            model.add_linear({following: 1, step: -1}, ">=", 10)
    for m in range(3):
        present = [(machine[task], m) for task in tasks]
        model.add_no_overlap([*start.values()], [10] * len(tasks), present=present)
    replica = run_loop(
        network_of(model.build()), dispatching.dispatch, until=lambda v: v.cutoff < 420
    )
    assert 400 <= replica.cutoff < 420
