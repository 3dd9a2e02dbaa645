"""Time to a first solution, and peak memory over all processes, as models grow."""

import argparse
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random

import numpy as np

import hslub


def small_constraints(count: int) -> hslub.Problem:
    """Through CPMpy, on variables of 51 values. A third of them are `!=`."""
    import cpmpy as cp

    from hslub.cpmpy import CPM_hslub

    rng, x = Random(0), cp.intvar(0, 50, shape=count // 3)
    model = cp.Model(minimize=cp.sum(x))
    for at in range(count):
        a, b, c = (x[index] for index in rng.sample(range(len(x)), 3))
        model += a != b if at % 3 == 0 else a + b >= 10 if at % 3 == 1 else a + b - c <= 40
    problem: hslub.Problem = CPM_hslub(model).native_model
    return problem


def circuit(nodes: int) -> hslub.Problem:
    places, model = np.random.default_rng(0).random((nodes, 2)), hslub.ProblemBuilder()
    successors = [model.add_variable(("next", node), nodes) for node in range(nodes)]
    model.add_circuit(successors)
    for place, successor in zip(places, successors, strict=True):
        model.add_table([successor], (10_000 * np.hypot(*(places - place).T)).astype(int))
    return model.build()


def varying_tasks(count: int) -> hslub.Problem:
    rng, model, horizon = Random(0), hslub.ProblemBuilder(), 20 * count
    starts = [model.add_variable(("start", task), horizon) for task in range(count)]
    lengths = [model.add_variable(("length", task), range(5, 16)) for task in range(count)]
    model.add_cumulative(starts, lengths, [rng.randint(1, 5) for _ in starts], 12)
    end = model.add_variable("end", horizon)
    model.add([end >= start + length for start, length in zip(starts, lengths, strict=True)])
    model.add_linear_cost(10 * end - sum(lengths))
    return model.build()


def shifted_all_different(values: int) -> hslub.Problem:
    model = hslub.ProblemBuilder()
    own = [model.add_variable(("x", at), range(at, at + values)) for at in range(10)]
    model.add_all_different(own)
    model.add_linear_cost(sum(own))
    return model.build()


MODELS: dict[str, tuple[Callable[[int], hslub.Problem], list[int]]] = {
    "constraints": (small_constraints, [10_000, 100_000]),
    "circuit": (circuit, [316, 1000]),
    "tasks": (varying_tasks, [1000, 10_000]),
    "all-different": (shifted_all_different, [100_000, 1_000_000]),
}


def solve(name: str, size: int, limit: float) -> None:
    began, problem = time.monotonic(), MODELS[name][0](size)
    built, first = time.monotonic() - began, math.inf

    def note(event: hslub.Event) -> None:
        nonlocal first
        if isinstance(event, hslub.SolutionFound):
            first = min(first, event.elapsed)

    result = hslub.solve(problem, hslub.Options(time_limit=limit), note)
    print(f"{built:.1f}\t{first:.1f}\t[{result.lower_bound}, {result.upper_bound}]", end="\t")


def megabytes(process: int) -> float:
    """With its descendants. Pages that they share count once."""
    try:
        own = re.findall(r"^Pss:\s+(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.M)
        lists = Path(f"/proc/{process}/task").glob("*/children")
        children = [int(child) for each in lists for child in each.read_text().split()]
    except OSError:
        return 0
    return sum(map(int, own)) / 1000 + sum(map(megabytes, children))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=[*MODELS])
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--size", type=int, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.size:
        solve(args.models[0], args.size, args.limit)
        return
    print("model\tsize\tbuilding\tfirst solution\tbounds\tMB")
    for name, size in [(each, size) for each in args.models for size in MODELS[each][1]]:
        print(name, size, sep="\t", end="\t", flush=True)
        options = [name, f"--size={size}", f"--limit={args.limit}"]
        child, peak = subprocess.Popen([sys.executable, __file__, *options]), 0.0
        while child.poll() is None:
            peak = max(peak, megabytes(child.pid))
            time.sleep(0.2)
        print(round(peak), flush=True)


if __name__ == "__main__":
    main()
