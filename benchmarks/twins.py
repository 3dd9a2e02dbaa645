"""One solver on a model written in Python: `twins.py hstui|cpsat FILE SECONDS [FLAGS]`.

The file defines the same problem twice: `hslub_model(hslub)` returns a ProblemBuilder, and
`cpsat_model(cp_model)` a CpModel. It may draw its data from the environment's SEED. This script
prints the bounds as a last line of JSON, in the model's own direction.
"""

import argparse
import json
import runpy
import sys
from importlib import import_module
from typing import Any


def hstui(twins: dict[str, Any], seconds: float, flags: list[str]) -> dict[str, Any]:
    import hslub

    parser = argparse.ArgumentParser(argument_default=argparse.SUPPRESS)
    for flag, kind in ("--algorithm", str), ("--preset", str), ("--threads", int), ("--seed", int):
        parser.add_argument(flag, type=kind)
    parser.add_argument("--exact", action="store_true")
    problem = twins["hslub_model"](hslub).build()
    options = hslub.Options(time_limit=seconds, **vars(parser.parse_args(flags)))
    result = hslub.solve(problem, options)
    cost = None if result.solution is None else problem.evaluate(result.solution)
    fault = "" if cost == result.cost else f"its solution costs {cost}"
    return {"lower": result.lower_bound, "upper": result.upper_bound, "fault": fault}


def cpsat(twins: dict[str, Any], seconds: float, flags: list[str]) -> dict[str, Any]:
    """On two workers."""
    cp_model = import_module("ortools.sat.python.cp_model")
    model, solver = twins["cpsat_model"](cp_model), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound, cost = round(solver.best_objective_bound), round(solver.objective_value)
    sides = ["upper", "lower"] if model.proto.objective.scaling_factor < 0 else ["lower", "upper"]
    return dict(zip(sides, [bound, cost if solved else None], strict=True))


SOLVERS = {"hstui": hstui, "cpsat": cpsat}

if __name__ == "__main__":
    name, path, limit, *rest = sys.argv[1:]
    print(json.dumps(SOLVERS[name](runpy.run_path(path), float(limit), rest), default=float))
