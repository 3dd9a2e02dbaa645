"""`hstui attach`."""

import argparse

from hslub import InputError
from hstui import console
from hstui.cli import arguments, run_table, viewing
from hstui.runs.catalog import all_runs, find_run
from hstui.runs.folder import Run
from hstui.runs.lock import is_live

_MOST_FINISHED_CHOICES = 9


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui attach",
        description="Open the dashboard on a run, live or over. Without RUN, take the only live "
        "run or offer a choice. Without a terminal, print progress lines until the run ends.",
    )
    arguments.add_run(parser, nargs="?")
    args = parser.parse_args(argv)
    run = _choose() if args.run is None else find_run(args.run)
    return viewing.watch(run) if viewing.has_terminal() else viewing.follow(run)


def _choose() -> Run:
    runs = all_runs()
    live = [run for run in runs if is_live(run)]
    if not runs:
        raise InputError("there are no runs; start one with: hstui FILE")
    if len(live or runs) == 1:
        return (live or runs)[0]
    entries = run_table.entries(live or runs)[::-1][: len(live) or _MOST_FINISHED_CHOICES]
    if not console.is_interactive():
        raise InputError(f"name a run: {', '.join(entry.run.id for entry in entries)}")
    choices = {str(place): entry for place, entry in enumerate(entries, 1)}
    rows = [("", *run_table.HEADINGS), *((key, *entry.cells()) for key, entry in choices.items())]
    console.say(f"{len(live)} runs are live:" if live else "No run is live. The latest are:")
    for line in console.table(rows, ">" + run_table.ALIGNMENT):
        console.say(line)
    while (reply := console.ask(f"Attach to which? [1-{len(choices)}, Enter for 1]")) is not None:
        if entry := choices.get(reply or "1"):
            return entry.run
    raise KeyboardInterrupt
