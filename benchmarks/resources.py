"""Start-up, first solves, loops over tiny problems, growth with size, memory, and stopping.

Each figure is a ratio to something measured in the same run.
"""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import psutil
from race import timed

import hslub
from hslub.problem.functions import FORBIDDEN, Clause, SparseTable, Table

ROOT = Path(__file__).resolve().parent.parent
PRESOLVE = """
import sys, time, hslub
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before, began = peak(), time.perf_counter()
problem = hslub.read(sys.argv[1])
read = time.perf_counter()
model = translate(problem, problem.top, lambda: None)
built = time.perf_counter()
Presolve(model, len, lambda: None).run()
print(read - began, built - read, time.perf_counter() - built, (peak() - before) / 1e3)
"""
FIRST_BOUNDS = """
import sys, time, hslub
began = time.perf_counter()
problem, control, times = hslub.read(sys.argv[1]), hslub.Control(), {}
read = time.perf_counter()
def note(event):
    if isinstance(event, hslub.BoundsImproved) and event.upper is not None:
        times.setdefault("solution", time.perf_counter() - read)
        if event.lower >= 0.8 * event.upper:
            times.setdefault("gap", time.perf_counter() - read)
            control.stop()
hslub.solve(problem, hslub.Options(time_limit=300), note, control=control)
print(read - began, times.get("solution", "nan"), times.get("gap", "nan"))
"""


def start_up() -> None:
    tiny = ROOT / "sample_instances" / "figure1.wcsp"
    commands = ["-m", "hstui", str(tiny), "--json"], ["-c", "import numpy"]
    runs = [[timed([sys.executable, *own], 60)[0] for own in commands] for _ in range(21)]
    ours, numpy = map(statistics.median, zip(*runs, strict=True))
    print(f"tiny instance {ours:.3f} s, import numpy {numpy:.3f} s, ratio {ours / numpy:.2f}")


def first_solves(paths: list[Path]) -> None:
    """Each from a plain install of its own."""
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "--quiet"]
        subprocess.run([*pip, "wheel", "--wheel-dir", f"{folder}/wheels", str(ROOT)], check=True)
        for index, path in enumerate(paths):
            home = Path(folder, str(index))
            subprocess.run([sys.executable, "-m", "venv", home], check=True)
            wheels = ["--no-index", "--find-links", f"{folder}/wheels"]
            subprocess.run([home / "bin/pip", "--quiet", "install", *wheels, "hstui"], check=True)
            os.sync()
            command = [str(home / "bin/hstui"), str(path), "--json"]
            first, *later = (timed(command, 60)[0] for _ in range(8))
            usual = statistics.median(later)
            print(
                f"{path.name}: first {first:.2f} s, later {usual:.2f} s, ratio {first / usual:.2f}"
            )


def tiny_loop(count: int = 1000) -> None:
    """Build and solve random problems of five variables with three values, in this process."""
    scopes = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4), (1, 3)]
    costs = np.random.default_rng(0).integers(10, size=(count, len(scopes), 3, 3))
    toulbar2 = import_module("pytoulbar2")

    def ours(tables: np.ndarray) -> object:
        builder = hslub.ProblemBuilder()
        for variable in range(5):
            builder.add_variable(f"x{variable}", 3)
        for scope, table in zip(scopes, tables, strict=True):
            builder.add_table(scope, table)
        return hslub.solve(builder.build()).cost

    def theirs(tables: np.ndarray) -> object:
        model = toulbar2.CFN(1000, verbose=-1)
        for variable in range(5):
            model.AddVariable(f"x{variable}", range(3))
        for scope, table in zip(scopes, tables, strict=True):
            model.AddFunction(list(scope), table.ravel().tolist())
        return model.Solve()[1]

    def loop(solve: Callable[[np.ndarray], object]) -> tuple[list[object], float]:
        began = time.perf_counter()
        return [solve(tables) for tables in costs], time.perf_counter() - began

    (optima, seconds), (peers, peer_seconds) = loop(ours), loop(theirs)
    times = f"{seconds:.2f} s, pytoulbar2 {peer_seconds:.2f} s, ratio {seconds / peer_seconds:.1f}"
    print(f"{count} tiny problems: {times}" + " WRONG" * (optima != peers))


def _copies(one: hslub.Problem, copies: int, path: Path) -> None:
    """Write disjoint copies of a problem of tables, or of clauses."""
    count = len(one.domains)
    shifts = range(0, copies * count, count)
    if path.suffix == ".wcnf":
        lines = (
            f"{'h' if clause.weight == FORBIDDEN else clause.weight} "
            + "".join(f"{(x + shift + 1) * (2 * value - 1)} " for x, value, _ in clause.literals)
            for clause in one.functions
            if isinstance(clause, Clause)
            for shift in shifts
        )
        path.write_text("".join(f"{line}0\n" for line in lines))
        return
    functions = [
        replace(table, scope=tuple(shift + variable for variable in table.scope))
        for table in one.functions
        if isinstance(table, Table | SparseTable)
        for shift in shifts
    ]
    hslub.write(replace(one, domains=one.domains * copies, functions=functions, top=None), path)


def growth(path: Path) -> None:
    def measure(copy: Path) -> list[float]:
        return [*map(float, timed([sys.executable, "-c", PRESOLVE, str(copy)], 600)[1].split())]

    _tenfold(path, ("reading, s", "building, s", "presolve, s", "MB"), measure, 5)


def first_bounds(path: Path) -> None:
    """The seconds after reading, until a first solution and until the gap is a fifth at most."""

    def measure(copy: Path) -> list[float]:
        peak, printed = _peak([sys.executable, "-c", FIRST_BOUNDS, str(copy)])
        return [*map(float, printed.split()), peak]

    _tenfold(path, ("reading, s", "a solution, s", "a gap of 20%, s", "MB"), measure, 3)


def _tenfold(
    path: Path, names: Sequence[str], measure: Callable[[Path], list[float]], runs: int
) -> None:
    """Print the medians for a problem, and for ten disjoint copies of it."""
    one, rows = hslub.read(path), []
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            large = Path(folder, "large.wcnf" if ".wcnf" in path.name else "large.wcsp")
            _copies(one, copies, large)
            rows.append(np.median([measure(large) for _ in range(runs)], axis=0))
    for name, small, big in zip(names, *rows, strict=True):
        print(f"{path.name}, {name}: {small:.3g}, tenfold {big:.3g}, ratio {big / small:.1f}")


def memory(path: Path, seconds: float) -> None:
    command = [sys.executable, "-m", "hstui", str(path), "--json", "--time-limit", str(seconds)]
    began, peak = time.monotonic(), _peak(command)[0]
    print(f"{path.name}: at most {peak:.0f} MB in {time.monotonic() - began:.0f} s")


def _peak(command: list[str]) -> tuple[float, str]:
    """Its most memory in MB, and what it printed.

    Resident sizes are summed over all processes, which counts the pages they share many times.
    """
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as output:
        environment, peak = os.environ | {"HSTUI_HOME": home}, 0
        run = psutil.Popen(command, env=environment, stdout=output, stderr=subprocess.DEVNULL)
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [process.memory_info().rss for process in [run, *run.children(True)]]
                peak = max(peak, sum(sizes))
            time.sleep(0.2)
        output.seek(0)
        return peak / 1e6, output.read()


def stopping(path: Path, moments: int = 8) -> None:
    """From SIGTERM to the first output of the result, at moments spread over a run's first part."""
    command = [sys.executable, "-m", "hstui", str(path), "--json", "--time-limit", "3"]
    whole, delays = timed(command, 600)[0], []
    with tempfile.TemporaryDirectory() as home:
        environment, pipe = os.environ | {"HSTUI_HOME": home}, subprocess.PIPE
        for moment in np.linspace(0.3, 0.9 * whole, moments).tolist():
            with subprocess.Popen(
                command, env=environment, stdout=pipe, stderr=subprocess.DEVNULL
            ) as run:
                assert run.stdout
                time.sleep(moment)
                run.terminate()
                began = time.perf_counter()
                run.stdout.read(1)
                delays.append(time.perf_counter() - began)
                run.communicate()
    print(f"{path.name}: runs {whole:.1f} s, stops after", *(f"{delay:.2f}" for delay in delays))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start-up", action="store_true")
    parser.add_argument("--tiny-loop", action="store_true")
    for name in ("--first-solves", "--growth", "--first-bounds", "--memory", "--stopping"):
        parser.add_argument(name, type=Path, nargs="+", default=[], metavar="FILE")
    parser.add_argument("--seconds", type=float, default=600, help="for --memory (default: 600)")
    args = parser.parse_args()
    if args.start_up:
        start_up()
    if args.tiny_loop:
        tiny_loop()
    if args.first_solves:
        first_solves(args.first_solves)
    for path in args.growth:
        growth(path)
    for path in args.first_bounds:
        first_bounds(path)
    for path in args.memory:
        memory(path, args.seconds)
    for path in args.stopping:
        stopping(path)


if __name__ == "__main__":
    main()
