"""hslub against CP-SAT on the models of cpmpy_models.py, both through CPMpy and on two threads.

Each solve has a process of its own. Its time includes the translation, and hslub's import, but not
the import of CPMpy or the making of the model. CPMpy evaluates every solution.
"""

import argparse
import json
import math
import subprocess
import sys
import time
from dataclasses import astuple, replace
from random import Random

from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.transformations.normalize import toplevel_list
from cpmpy_models import MODELS
from outcomes import Outcome, proof_times, score

SOLVERS = ("hslub", "cpsat")


def solved(solver: str, name: str, seed: int, limit: float) -> Outcome:
    model, began = MODELS[name](Random(seed)), time.perf_counter()
    if solver == "hslub":
        from hslub.cpmpy import CPM_hslub

        found = (ours := CPM_hslub(model)).solve(time_limit=limit)
        assert ours.result
        lower = None if ours.result.lower_bound is None else int(ours.result.lower_bound)
    else:
        found = (peer := CPM_ortools(model)).solve(time_limit=limit, num_workers=2)
        lower = math.ceil(peer.ort_solver.best_objective_bound - 1e-6)
    seconds = time.perf_counter() - began
    if not found:
        return Outcome(seconds, lower)
    broken = [each for each in toplevel_list(model.constraints) if not each.value()]
    fault = f"its solution breaks {str(broken[0])[:80]}" if broken else ""
    return Outcome(seconds, lower, int(model.objective_.value()), fault)


def in_a_process(solver: str, name: str, seed: int, limit: float) -> Outcome:
    command = [sys.executable, __file__, name, f"--child={solver}", f"--seed={seed}"]
    done = subprocess.run([*command, f"--limit={limit}"], capture_output=True, text=True)
    if done.returncode:
        return Outcome(limit, fault=done.stderr.strip().rpartition("\n")[2] or "it crashed")
    return Outcome(*json.loads(done.stdout))


def checked(own: Outcome, others: list[Outcome]) -> Outcome:
    uppers = [other.upper for other in others if other.upper is not None and not other.fault]
    if own.lower is not None and uppers and own.lower > min(uppers):
        return replace(own, fault=f"its bound {own.lower} is above a solution of {min(uppers)}")
    return own


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=[*MODELS], help=", ".join(MODELS))
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--seed", type=int, default=1, help="of the models' data")
    parser.add_argument("--solver", choices=SOLVERS, action="append")
    parser.add_argument("--child", choices=SOLVERS, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if unknown := [name for name in args.models if name not in MODELS]:
        parser.error(f"there is no model {unknown[0]}")
    if args.child:
        print(json.dumps(astuple(solved(args.child, args.models[0], args.seed, args.limit))))
        return 0
    columns: dict[str, list[Outcome]] = {solver: [] for solver in args.solver or SOLVERS}
    print("model", *columns, sep="\t")
    for name in args.models:
        row = [in_a_process(solver, name, args.seed, args.limit) for solver in columns]
        for column, outcome in zip(columns.values(), row, strict=True):
            column.append(checked(outcome, row))
        print(name, *(column[-1] for column in columns.values()), sep="\t", flush=True)
    for solver, column in columns.items():
        proved = f"proved {len(proof_times(column, args.limit))} of {len(column)}"
        print(f"# {solver}: {proved}, score {score(column, args.limit):.2f}")
    return int(any(outcome.fault for column in columns.values() for outcome in column))


if __name__ == "__main__":
    sys.exit(main())
