"""`hstui list`."""

import argparse

from hslub.appkit import exact_json
from hstui import console
from hstui.cli import run_table
from hstui.runs.catalog import all_runs, home


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="hstui list", description="Show the runs, oldest first.")
    parser.add_argument("--json", action="store_true", help="print a list of JSON objects")
    args = parser.parse_args(argv)
    entries = run_table.entries(all_runs())
    if args.json:
        objects = [
            {
                "run": entry.run.id,
                "state": entry.state,
                "lower_bound": entry.lower,
                "upper_bound": entry.upper,
                "live": entry.live,
                "instance": entry.instance,
                "seconds": entry.seconds,
            }
            for entry in entries
        ]
        print(exact_json.dumps(objects))
    elif entries:
        rows = [run_table.HEADINGS, *(entry.cells() for entry in entries)]
        print(*console.table(rows, run_table.ALIGNMENT), sep="\n")
    else:
        console.say(f"No runs in {home()}. Start one with: hstui FILE")
    return 0
