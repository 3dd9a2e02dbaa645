"""`hstui batch`."""

import argparse
import contextlib
import os
import signal
from pathlib import Path
from typing import get_args

from hslub import InputError, Options
from hslub.options import Algorithm, Preset
from hstui.batch.display import display_for, tally
from hstui.batch.instances import find_instances
from hstui.batch.loop import solve_all
from hstui.batch.places import SchedulerLost, place_for
from hstui.batch.results import Results
from hstui.batch.standing import BAD_INPUT, ERROR, Standing
from hstui.cli import arguments, console
from hstui.runs.export import check_destination
from hstui.wording import printable


def main(argv: list[str]) -> int:
    args = _parser().parse_intermixed_args(argv)
    chosen = ("time_limit", "gap", "algorithm", "preset", "threads", "seed", "scheduler")
    options = Options(**{name: getattr(args, name) for name in chosen})
    output = Path(os.path.expanduser(args.output))
    if output.suffix.lower() != ".csv":
        raise InputError("the name must end in .csv", args.output)
    check_destination(output, None)
    paths = find_instances(args.files)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    results = Results(output, options)
    with results.opened():
        standings = results.plan(paths)
        try:
            _solve(standings, results, options)
        except (KeyboardInterrupt, SchedulerLost) as error:
            console.say(f"hstui: {str(error) or 'interrupted'}; {tally(standings)}")
            console.say("The same command continues the batch.")
            return 130 if isinstance(error, KeyboardInterrupt) else 1
    print(printable(f"{tally(standings)}; see {output}"))
    errors = {standing.reason for standing in standings.values() if standing.state == ERROR}
    return 0 if not errors else 2 if errors == {BAD_INPUT} else 1


def _solve(standings: dict[Path, Standing], results: Results, options: Options) -> None:
    answered = sum(standing.reason is not None for standing in standings.values())
    if answered:
        console.say(f"{results.path} already has {answered:,} of the {len(standings):,} results.")
    if answered < len(standings):
        with (
            contextlib.closing(place_for(options, lambda text: display.warn(text))) as place,
            contextlib.closing(display_for(standings, results.names)) as display,
        ):
            solve_all(standings, place, results, display)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hstui batch",
        usage="hstui batch FILES_OR_FOLDERS... --output RESULTS.csv [options]",
        description="Solve many instances, as many at once as the cores allow. "
        "The same command continues an interrupted batch, and tries its errors again.",
        epilog="exit status: 0 if every instance has an answer, 2 for bad usage or a broken file, "
        "1 if an instance failed, 130 if interrupted",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILES_OR_FOLDERS", help="folders are searched to any depth")
    add(
        "--output",
        required=True,
        metavar="RESULTS.csv",
        help="one row per instance; solutions go to RESULTS.solutions/",
    )
    add("--scheduler", metavar="ADDRESS", help="solve on the workers of a Dask scheduler")
    add = parser.add_argument_group("for each instance, as in `hstui --help`").add_argument
    add("--time-limit", type=arguments.duration, metavar="TIME", help="such as 90, 10m or 2h")
    add("--gap", type=arguments.percentage, default=0.0, metavar="PERCENT", help="default: 0")
    add("--algorithm", choices=get_args(Algorithm), default="lub", help="default: lub")
    add("--preset", choices=get_args(Preset), default="default", help="default: default")
    add("--threads", type=int, metavar="N", help="default: 2 for lub, else 1")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    return parser
