"""Start-up time, growth of reading and presolve with size, and memory over a long solve."""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil
from race import timed

import hslub
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
from hslub.problem.functions import Table

TINY = Path(__file__).resolve().parent.parent / "sample_instances" / "figure1.wcsp"
IMPORTS = "import highspy, numpy, pysat.solvers, rich, textual.app"


def start_up() -> None:
    commands = {"tiny instance": ["-m", "hstui", str(TINY), "--json"], "imports": ["-c", IMPORTS]}
    runs = [[timed([sys.executable, *own], 60)[0] for own in commands.values()] for _ in range(7)]
    ours, imports = map(statistics.median, zip(*runs, strict=True))
    print(f"tiny instance {ours:.2f} s, imports {imports:.2f} s, ratio {ours / imports:.2f}")


def growth(path: Path) -> None:
    """On disjoint copies of a file of tables."""
    one = hslub.read(path)
    tables, count = [f for f in one.functions if isinstance(f, Table)], len(one.domains)
    for copies in (1, 3, 10):
        functions = tuple(
            Table(tuple(copy * count + variable for variable in table.scope), table.costs)
            for copy in range(copies)
            for table in tables
        )
        with tempfile.TemporaryDirectory() as folder:
            large = Path(folder, "large.wcsp")
            hslub.write(replace(one, domains=one.domains * copies, functions=functions), large)
            megabytes, began = large.stat().st_size / 1e6, time.perf_counter()
            problem = hslub.read(large)
        read = time.perf_counter()
        Presolve(translate(problem, problem.top, lambda: None), len, lambda: None).run()
        times = f"reading {read - began:.2f} s, presolve {time.perf_counter() - read:.2f} s"
        print(f"{copies} x {path.name}, {megabytes:.0f} MB: {times}")


def memory(path: Path, seconds: float) -> None:
    """Resident sizes summed over all processes, which counts the pages they share many times."""
    command = [sys.executable, "-m", "hstui", str(path), "--headless", "--time-limit", str(seconds)]
    with tempfile.TemporaryDirectory() as home:
        run, peak = psutil.Popen(command, env=os.environ | {"HSTUI_HOME": home}), 0
        while True:
            with contextlib.suppress(psutil.Error):
                sizes = [process.memory_info().rss for process in [run, *run.children(True)]]
                peak = max(peak, sum(sizes))
            with contextlib.suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                run.wait(0.5)
                break
    print(f"{path.name}: at most {peak / 1e6:.0f} MB in {seconds:g} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start-up", action="store_true")
    parser.add_argument("--growth", type=Path, metavar="FILE")
    parser.add_argument("--memory", type=Path, metavar="FILE")
    parser.add_argument("--seconds", type=float, default=600, help="for --memory (default: 600)")
    args = parser.parse_args()
    if args.start_up:
        start_up()
    if args.growth:
        growth(args.growth)
    if args.memory:
        memory(args.memory, args.seconds)


if __name__ == "__main__":
    main()
