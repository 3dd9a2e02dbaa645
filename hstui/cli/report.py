"""`hstui report`."""

import argparse
import codecs
import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from hslub import InputError
from hslub.appkit import save
from hstui import console
from hstui.cli import arguments
from hstui.pictures import Pictures
from hstui.pictures.breakdown import Breakdown
from hstui.report.history import History, as_csv, read_history
from hstui.runs.catalog import find_run
from hstui.runs.folder import Run
from hstui.runs.follower import read_state
from hstui.runs.instance import stored_problem
from hstui.runs.output import kept_copy
from hstui.runs.result import full_result
from hstui.wording import count, number

_MOST_INSTANCES = 60  # in one figure


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui report",
        description="Draw the bounds and cores of runs over time, or write the curves as CSV. "
        "Runs on one instance share their axes. In a terminal, ask before replacing a file.",
        allow_abbrev=False,
    )
    arguments.add_run(parser, "+")
    parser.add_argument(
        "--output", required=True, metavar="FILE", help="a .png, .svg, .pdf or .csv file"
    )
    parser.add_argument(
        "--solution", action="store_true", help="draw one run's best solution instead, as a figure"
    )
    args = parser.parse_intermixed_args(argv)
    path = Path(os.path.expanduser(args.output))
    runs = dict.fromkeys(map(find_run, args.run))
    make = _pictures(path, [*runs]) if args.solution else _curves(path, [*runs])
    replacing = os.path.isfile(path) and console.is_interactive()
    if replacing and not console.confirm(f"Overwrite {path}?", default=False):
        console.say("Nothing was written.")
    else:
        data = make()
        if not replacing and _is_another_table(path, data):
            console.say(f"{path.name} held no report, and is kept as {kept_copy(path).name}")
        save(path, data)
        console.say(f"Wrote {path}: {count(len(runs), 'run')}.")
    return 0


def _is_another_table(path: Path, report: bytes) -> bool:
    if path.suffix.lower() != ".csv" or not os.path.isfile(path):
        return False
    with path.open("rb") as file:
        theirs, ours = (text.removeprefix(codecs.BOM_UTF8)[:20] for text in (file.read(23), report))
    return theirs not in (ours, b"")


def _curves(path: Path, runs: list[Run]) -> Callable[[], bytes]:
    encode: Callable[[Sequence[History]], bytes] = as_csv
    if path.suffix.lower() != ".csv":
        kind = _figure_format(path, ".png, .svg, .pdf or .csv")
        if len({run.manifest.sha256 for run in runs}) > _MOST_INSTANCES:
            raise InputError(
                f"a figure holds {_MOST_INSTANCES} instances at most; .csv has no limit"
            )
        with _needing_matplotlib():
            from hstui.report.figure import render
        encode = partial(render, format=kind)
    histories = list(map(read_history, runs))
    for history in histories:
        if history.damaged:
            skipped = count(history.damaged, "damaged record")
            console.say(f"warning: run {history.run}: skipped {skipped}")
    return partial(encode, histories)


def _pictures(path: Path, runs: list[Run]) -> Callable[[], bytes]:
    kind = _figure_format(path, ".png, .svg or .pdf; `hstui export` writes a .grid.csv")
    if len(runs) > 1:
        raise InputError("--solution draws one run")
    with _needing_matplotlib():
        from hstui.report.solution import render_solution
    run, state = runs[0], read_state(runs[0])
    if state.best is None:
        raise InputError(f"run {run.id} has no solution ({state.phase})")
    result, pictures = full_result(run, state), Pictures(stored_problem(run))
    if not (drawn := pictures.of(Breakdown.of(pictures.problem, state.best), result.solutions)):
        cause = "its model has no tasks, no routes and no variables with names of several parts"
        raise InputError(f"{cause}, so there is nothing to draw", f"run {run.id}")
    return partial(
        render_solution, f"{state.manifest.name}: cost {number(result.cost)}", drawn, kind
    )


def _figure_format(path: Path, suffixes: str) -> str:
    if (kind := path.suffix.lower().removeprefix(".")) not in ("png", "svg", "pdf"):
        raise InputError(f"the name must end in {suffixes}", str(path))
    return kind


@contextlib.contextmanager
def _needing_matplotlib() -> Iterator[None]:
    try:
        yield
    except ImportError:
        cause = "a figure needs matplotlib: install the extra hstui[plot], or write .csv"
        raise InputError(cause) from None
