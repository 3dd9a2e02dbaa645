"""`hstui batch`."""

import argparse
import contextlib
import os
import signal
from pathlib import Path

from hslub import InputError, Options
from hstui import console
from hstui.batch.display import display_for, summary
from hstui.batch.hosts import SchedulerLost, host_for
from hstui.batch.instances import find_instances, loader_for
from hstui.batch.loop import solve_all
from hstui.batch.outcome import BAD_INPUT, ERROR, Outcome
from hstui.batch.results import Results
from hstui.cli import arguments
from hstui.runs.export import destination
from hstui.wording import printable


def main(argv: list[str]) -> int:
    args = _parser().parse_intermixed_args(argv)
    stopping = ("time_limit", "gap", "target", "stall")
    solving = ("algorithm", "preset", "threads", "seed", "exact")
    where = ("scheduler", "insecure_scheduler")
    options = Options(**{name: getattr(args, name) for name in stopping + solving + where})
    output = Path(os.path.expanduser(args.output))
    if output.suffix.lower() != ".csv":
        raise InputError("the name must end in .csv", args.output)
    destination(args.output, None)
    paths = find_instances(args.files)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    results = Results(output, options, loader_for(args.files))
    with results.opened():
        outcomes = results.plan(paths)
        try:
            _solve(outcomes, results, options)
        except (KeyboardInterrupt, SchedulerLost) as error:
            console.say(f"hstui: {str(error) or 'interrupted'}; {summary(outcomes)}")
            console.say("The same command continues the batch.")
            return 130 if isinstance(error, KeyboardInterrupt) else 1
    print(printable(f"{summary(outcomes)}; see {output}"))
    errors = {outcome.reason for outcome in outcomes.values() if outcome.state == ERROR}
    return 0 if not errors else 2 if errors == {BAD_INPUT} else 1


def _solve(outcomes: dict[Path, Outcome], results: Results, options: Options) -> None:
    answered = sum(outcome.reason is not None for outcome in outcomes.values())
    if answered:
        console.say(f"{results.path} already has {answered:,} of the {len(outcomes):,} results.")
    if answered < len(outcomes):
        with (
            contextlib.closing(host_for(options, lambda text: display.warn(text))) as host,
            contextlib.closing(display_for(outcomes, results.names)) as display,
        ):
            solve_all(outcomes, host, results, display)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hstui batch",
        usage="hstui batch FILES_OR_FOLDERS... --output RESULTS.csv [options]",
        description="Solve many instances, as many at once as the cores allow. "
        "Limits and solver options apply to each. "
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
    arguments.add_insecure(add)
    arguments.add_solving(parser)
    return parser
