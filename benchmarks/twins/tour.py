"""The shortest tour of 20 cities in the plane, for hslub and for CP-SAT. SEED changes the data."""

import os
from math import dist
from random import Random
from typing import Any

rng, CITIES = Random(int(os.environ.get("SEED", 1))), range(20)
PLACES = [(rng.randint(0, 100), rng.randint(0, 100)) for _ in CITIES]
DISTANCE = [[round(dist(a, b)) for b in PLACES] for a in PLACES]


def hslub_model(hslub: Any) -> Any:
    model = hslub.ProblemBuilder("tour")
    after = [model.add_variable(("after", a), CITIES) for a in CITIES]
    model.add_circuit(after)
    model.add_linear_cost({(after[a], b): DISTANCE[a][b] for a in CITIES for b in CITIES})
    return model


def cpsat_model(cp_model: Any) -> Any:
    model = cp_model.CpModel()
    arcs = [(a, b, model.new_bool_var("")) for a in CITIES for b in CITIES if a != b]
    model.add_circuit(arcs)
    model.minimize(sum(DISTANCE[a][b] * used for a, b, used in arcs))
    return model
