"""`hstui report`."""

import argparse
import codecs
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from hslub import InputError
from hslub.appkit import save
from hstui import console
from hstui.cli import arguments
from hstui.report.history import History, as_csv, read_history
from hstui.runs.catalog import find_run
from hstui.runs.output import kept_copy
from hstui.wording import count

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
    args = parser.parse_intermixed_args(argv)
    path = Path(os.path.expanduser(args.output))
    runs = dict.fromkeys(map(find_run, args.run))
    encode = _encoder(path, len({run.manifest.sha256 for run in runs}))
    histories = list(map(read_history, runs))
    for history in histories:
        if history.damaged:
            skipped = count(history.damaged, "damaged record")
            console.say(f"warning: run {history.run}: skipped {skipped}")
    replacing = os.path.isfile(path) and console.is_interactive()
    if replacing and not console.confirm(f"Overwrite {path}?", default=False):
        console.say("Nothing was written.")
    else:
        data = encode(histories)
        if not replacing and _is_another_table(path, data):
            console.say(f"{path.name} held no report, and is kept as {kept_copy(path).name}")
        save(path, data)
        console.say(f"Wrote {path}: {count(len(histories), 'run')}.")
    return 0


def _is_another_table(path: Path, report: bytes) -> bool:
    if path.suffix.lower() != ".csv" or not os.path.isfile(path):
        return False
    with path.open("rb") as file:
        theirs, ours = (text.removeprefix(codecs.BOM_UTF8)[:20] for text in (file.read(23), report))
    return theirs not in (ours, b"")


def _encoder(path: Path, instances: int) -> Callable[[Sequence[History]], bytes]:
    kind = path.suffix.lower().removeprefix(".")
    if kind == "csv":
        return as_csv
    if kind not in ("png", "svg", "pdf"):
        raise InputError("the name must end in .png, .svg, .pdf or .csv", str(path))
    if instances > _MOST_INSTANCES:
        raise InputError(f"a figure holds {_MOST_INSTANCES} instances at most; .csv has no limit")
    try:
        from hstui.report.figure import render
    except ImportError:
        cause = "a figure needs matplotlib: install the extra hstui[plot], or write .csv"
        raise InputError(cause) from None
    return partial(render, format=kind)
