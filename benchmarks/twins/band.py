"""A thin network under one budget, for hslub and for CP-SAT. SEED changes the data.

Each variable shares a random table with the next three, and the sum of all values is limited.
"""

import os
from itertools import product
from random import Random
from typing import Any

rng, SIZE, VALUES, BUDGET = Random(int(os.environ.get("SEED", 1))), 200, range(6), 450
TABLES = {
    (first, second): [[rng.randrange(100) for _ in VALUES] for _ in VALUES]
    for first in range(SIZE)
    for second in range(first + 1, min(first + 4, SIZE))
}


def hslub_model(hslub: Any) -> Any:
    model = hslub.ProblemBuilder("band")
    variables = [model.add_variable(f"x{index}", VALUES) for index in range(SIZE)]
    for scope, costs in TABLES.items():
        model.add_table([variables[index] for index in scope], costs)
    model.add_linear(dict.fromkeys(variables, 1), "<=", BUDGET)
    return model


def cpsat_model(cp_model: Any) -> Any:
    model = cp_model.CpModel()
    variables = [model.new_int_var(0, max(VALUES), "") for _ in range(SIZE)]
    paid = []
    for (first, second), costs in TABLES.items():
        paid.append(model.new_int_var(0, max(map(max, costs)), ""))
        tuples = [(a, b, costs[a][b]) for a, b in product(VALUES, VALUES)]
        model.add_allowed_assignments([variables[first], variables[second], paid[-1]], tuples)
    model.add(sum(variables) <= BUDGET)
    model.minimize(sum(paid))
    return model
