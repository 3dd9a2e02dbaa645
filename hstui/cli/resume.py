"""`hstui resume`."""

import argparse

from hslub import InputError
from hstui.cli import arguments, console, headless, results, viewing
from hstui.runs.catalog import find_run
from hstui.runs.follower import read_state
from hstui.runs.lease import remaining_limit, reopen
from hstui.runs.mailbox import Mailbox


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui resume",
        description="Continue a run from its bounds, best solution, cores and merged functions.",
    )
    arguments.add_run(parser)
    parser.add_argument(
        "--time-limit",
        type=arguments.duration,
        metavar="TIME",
        help="further solving time (default: what is left of the old limit, else none)",
    )
    arguments.add_display(parser)
    args = parser.parse_args(argv)
    run = find_run(args.run)
    state = read_state(run)
    further = args.time_limit is not None
    limit = round(state.elapsed + args.time_limit, 3) if further else remaining_limit(state)
    dashboard = viewing.wants_dashboard(args)

    if state.proved:
        console.say(f"Run {run.id} is already proved {state.phase}.")
    elif state.phase == "paused":
        if further:
            Mailbox(run).set_time_limit(limit)
        Mailbox(run).pause(False)
    elif state.running:
        raise InputError(f"run {run.id} is still running; watch it with: hstui attach {run.id}")
    else:
        lease = reopen(run, limit)
        if args.detach:
            return viewing.detach(lease, as_json=args.json)
        if dashboard:
            return viewing.watch(run, lease)
        return headless.solve(lease.state, lease, None, as_json=args.json)

    if args.detach:
        return results.show_id(run.id, as_json=args.json)
    if dashboard:
        return viewing.watch(run)
    return viewing.follow(run, as_json=args.json)
