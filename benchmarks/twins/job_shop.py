"""The least makespan of a job shop, for hslub and for CP-SAT.

SEED changes the data, and SHOP=100x20 the size, which is 10 jobs on 5 machines by default.
"""

import os
from random import Random
from typing import Any

rng = Random(int(os.environ.get("SEED", 1)))
JOBS, MACHINES = (range(int(count)) for count in os.environ.get("SHOP", "10x5").split("x"))
ROUTES = [[(m, rng.randint(1, 99)) for m in rng.sample(MACHINES, len(MACHINES))] for _ in JOBS]
LENGTH = {(j, m): length for j in JOBS for m, length in ROUTES[j]}
HORIZON = sum(LENGTH.values())


def hslub_model(hslub: Any) -> Any:
    model = hslub.ProblemBuilder("job shop")
    start = {key: model.add_variable(key, HORIZON) for key in LENGTH}
    end = model.add_variable("makespan", HORIZON + 1)
    for j, route in enumerate(ROUTES):
        chain = [start[j, m] for m, _ in route] + [end]
        for step, (_, length) in enumerate(route):
            model.add_linear({chain[step + 1]: 1, chain[step]: -1}, ">=", length)
    for m in MACHINES:
        model.add_no_overlap([start[j, m] for j in JOBS], [LENGTH[j, m] for j in JOBS])
    model.add_linear_cost({end: 1})
    return model


def cpsat_model(cp_model: Any) -> Any:
    model = cp_model.CpModel()
    start = {key: model.new_int_var(0, HORIZON - 1, "") for key in LENGTH}
    end = model.new_int_var(0, HORIZON, "")
    for j, route in enumerate(ROUTES):
        chain = [start[j, m] for m, _ in route] + [end]
        for step, (_, length) in enumerate(route):
            model.add(chain[step + 1] >= chain[step] + length)
    for m in MACHINES:
        model.add_no_overlap(
            model.new_fixed_size_interval_var(start[j, m], LENGTH[j, m], "") for j in JOBS
        )
    model.minimize(end)
    return model
