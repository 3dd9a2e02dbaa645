"""`hstui compare`."""

import argparse

from hstui import console
from hstui.cli import arguments, viewing
from hstui.pictures.differences import Differences, require_comparable
from hstui.runs.catalog import find_run
from hstui.runs.follower import read_state
from hstui.runs.instance import stored_problem


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui compare",
        description="Show the bounds of two runs on one plot, and where their solutions differ. "
        "Without a terminal, print the differences.",
    )
    arguments.add_run(parser)
    parser.add_argument("other", metavar="OTHER", help="a run with the same variables")
    args = parser.parse_args(argv)
    runs = find_run(args.run), find_run(args.other)
    first, second = map(stored_problem, runs)
    require_comparable(first, second, runs[1].id)
    if viewing.has_terminal():
        from hstui.dashboard import show_dashboard

        show_dashboard(runs[0], None, first, compared=runs[1])
        return 0
    states = read_state(runs[0]), read_state(runs[1])
    found = Differences.of((first, second), states)
    heading = ("", runs[0].id, runs[1].id)
    rows = [heading, *found.figures, *found.costs, *map(found.variable_row, found.variables)]
    print(*console.table(rows, "<>>"), found.summary, sep="\n")
    return 0
