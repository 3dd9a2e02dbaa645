"""`hstui resume`."""

import argparse

from hslub import InputError
from hstui import console
from hstui.cli import arguments, headless, results, viewing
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
    parser.add_argument("--threads", type=int, metavar="N", help="a new number of solver threads")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help='a new Dask scheduler, or "none" for this machine'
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
    elif state.phase == "paused" and not _changes(args):
        if further:
            Mailbox(run).set_time_limit(limit)
        Mailbox(run).pause(False)
    elif state.running:
        raise InputError(f"run {run.id} is still running; watch it with: hstui attach {run.id}")
    else:
        lease = reopen(run, limit, _changes(args))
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


def _changes(args: argparse.Namespace) -> dict[str, object] | None:
    """Where the run is to solve from now on: its old machine or cluster may be gone."""
    changes: dict[str, object] = {} if args.threads is None else {"threads": args.threads}
    if args.scheduler is not None:
        changes["scheduler"] = None if args.scheduler == "none" else args.scheduler
    return changes or None
