"""hstui as MiniZinc's solver on instances with published results. Gecode checks each solution.

The table has a header, and between tabs: a model with its data, MIN, MAX or SAT, and the optimum,
"satisfiable" or "infeasible". A time is that of the whole `minizinc` command, which compiles too.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from outcomes import Outcome, proof_times, score


def printed(solver: str, files: list[Path], limit: float, *more: str) -> str:
    flags = ["--output-mode", "dzn", "--output-objective", "--time-limit", f"{limit * 1000:.0f}"]
    command = ["minizinc", "--solver", solver, *flags, *more, *map(str, files)]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout + f"=====ERROR===== {done.stderr.strip()[-200:]}" * bool(done.returncode)


def cost_in(text: str) -> int:
    return int(found[1]) if (found := re.search(r"_objective = (-?\d+)", text)) else 0


def solved(solver: Path, files: list[Path], goal: str, published: str, limit: float) -> Outcome:
    """A maximum is negated."""
    began, text = time.perf_counter(), printed(str(solver), files, limit, "-s")
    seconds, sign = time.perf_counter() - began, -1 if goal == "MAX" else 1
    if "=====ERROR" in text:
        return Outcome(seconds, fault=" ".join(text.partition("=====ERROR")[2].split()))
    if "=====UNSATISFIABLE" in text:
        return Outcome(seconds, 0, 0, "infeasible" * (published != "infeasible"))
    if "-" * 10 not in text:
        return Outcome(seconds)
    bound = re.search(r"objectiveBound=(-?\d+)", text)
    cost, optimum = sign * cost_in(text), sign * int(published) if goal != "SAT" else 0
    lower = cost if "=" * 10 in text or goal == "SAT" else bound and sign * int(bound[1])
    outcome = Outcome(seconds, lower, cost)
    if published == "infeasible" or cost < optimum or (lower is not None and lower > optimum):
        return replace(outcome, fault=f"{outcome} contradicts {published}")
    items = re.findall(r"(?m)^[A-Za-z'][^;]*;", text.partition("-" * 10)[0])
    (solution := solver.with_name("solution.mzn")).write_text("constraint ".join(["", *items]))
    again = printed("gecode", [*files, solution], 120, "-G", "std")
    if "-" * 10 not in again or sign * cost_in(again) != cost:
        return replace(outcome, fault=f"of its solution, Gecode says {again[-200:]!r}")
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("folder", type=Path, help="where the table's paths begin")
    parser.add_argument("--limit", type=float, default=30)
    parser.add_argument("--only", default="", metavar="PATTERN", help="of the paths")
    args, outcomes = parser.parse_args(), []
    with args.table.open() as table, tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "hstui", "register", "--folder", folder], check=True)
        solver = Path(folder, "hstui.msc")
        for paths, goal, published, *_ in [*csv.reader(table, delimiter="\t")][1:]:
            if re.search(args.only, paths):
                files = [args.folder / path for path in paths.split()]
                outcomes.append(solved(solver, files, goal, published, args.limit))
                print(paths.split()[-1], outcomes[-1], sep="\t", flush=True)
    proved = len(proof_times(outcomes, args.limit))
    print(f"# solved {proved} of {len(outcomes)}, score {score(outcomes, args.limit):.2f}")
    return int(any(outcome.fault for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
