"""`hstui export`."""

import argparse
import os

from hslub import InputError
from hstui import console
from hstui.cli import arguments
from hstui.cli.viewing import warn_of_misreading
from hstui.runs.catalog import find_run, only_run
from hstui.runs.export import destination, export
from hstui.runs.folder import Run
from hstui.runs.follower import read_state
from hstui.runs.instance import stored_problem
from hstui.runs.output import write_output
from hstui.runs.result import full_result
from hstui.wording import number


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui export",
        description="Write the best solution of a run, live or over. "
        "In a terminal, ask before replacing a file.",
    )
    arguments.add_run(parser, nargs="?")
    parser.add_argument(
        "--output",
        required=True,
        metavar="PATH",
        help="a .sol, .json, .csv, .grid.csv, .txt or .xml file",
    )
    args = parser.parse_args(argv)
    run = only_run(_has_solution, "has a solution") if args.run is None else find_run(args.run)
    path = destination(args.output, run.manifest.path)
    state = read_state(run)
    if state.best is None:
        if run.solution_file.exists():
            cause = "solution.json is damaged; `hstui resume` finds the solution again"
            raise InputError(cause, f"run {run.id}")
        raise InputError(f"run {run.id} has no solution ({state.phase})")
    asking = os.path.lexists(path) and console.is_interactive()
    if asking and not console.confirm(f"{path} exists. Overwrite it?", default=False):
        console.say("Nothing was written.")
        return 0
    with console.loading_bar(run.manifest.name) as on_progress:
        problem = stored_problem(run, on_progress)
    warn_of_misreading(run)
    result = full_result(run, state)
    if asking:
        export(path, problem, run.manifest, result, listed=state.lists)
    elif kept := write_output(str(path), problem, run, state):
        console.say(kept)
    more = f"; {state.list_summary}" * state.lists
    console.say(f"Wrote {path}: cost {number(result.cost)}, {result.status}{more}.")
    return 0


def _has_solution(run: Run) -> bool:
    return run.solution_file.exists()
