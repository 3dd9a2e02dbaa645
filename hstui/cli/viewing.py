"""Runs that live in the background: starting one, and watching it with or without a terminal."""

import argparse
import contextlib
import os
import shlex
import time

from hslub import Problem, Proof
from hstui import console
from hstui.cli import headless, results
from hstui.cli.progress import ProgressLines
from hstui.runs.catalog import home
from hstui.runs.export import suggested_name
from hstui.runs.folder import Run
from hstui.runs.follower import Follower, read_state
from hstui.runs.instance import misreading, stored_model
from hstui.runs.ownership import Ownership
from hstui.runs.result import full_result
from hstui.runs.state import RunState

_POLL = 0.2  # seconds
_BACKLOG = 10  # log lines shown on joining without a terminal


def has_terminal() -> bool:
    return os.environ.get("TERM") != "dumb" and os.isatty(1) and console.is_interactive()


def wants_dashboard(args: argparse.Namespace) -> bool:
    return not (args.headless or args.json or args.detach) and has_terminal()


def take_keyboard() -> None:
    """Once an instance has been read from a pipe, take keys from the terminal instead."""
    with contextlib.suppress(OSError), open("/dev/tty", "rb", buffering=0) as terminal:
        os.dup2(terminal.fileno(), 0)


def carry_out(
    ownership: Ownership,
    args: argparse.Namespace,
    problem: Problem | None = None,
    *,
    new: bool = False,
) -> int:
    """Solve in the background, on the dashboard or here, as the arguments say."""
    if args.detach:
        from hstui.runs.background import launch

        launch(ownership)
        return results.show_id(ownership.run.id, as_json=args.json)
    if wants_dashboard(args):
        return watch(ownership.run, ownership, problem)
    return headless.solve(ownership.state, ownership, problem, as_json=args.json, new=new)


def join(run: Run, args: argparse.Namespace) -> int:
    """The same for a run that is over, or that another process solves."""
    if args.detach:
        return results.show_id(run.id, as_json=args.json)
    return watch(run) if wants_dashboard(args) else follow(run, as_json=args.json)


def watch(run: Run, ownership: Ownership | None = None, problem: Problem | None = None) -> int:
    """Open the dashboard, which launches a run that we own. Afterwards, print its state."""
    from hstui.dashboard import show_dashboard

    last_seen = show_dashboard(run, ownership, problem)
    return sum_up(run, read_state(run) if run.folder.exists() else last_seen)


def follow(run: Run, *, as_json: bool = False) -> int:
    """Print a run's progress until it ends. Ctrl-C leaves it running."""
    state, follower = RunState(run.manifest), Follower(run)
    follower.poll().apply_to(state)
    progress = ProgressLines(state, run.id, backlog=_BACKLOG)
    with contextlib.suppress(KeyboardInterrupt):
        progress(state)
        while state.running:
            time.sleep(_POLL)
            follower.poll().apply_to(state)
            progress(state)
    warn_of_misreading(run)
    return _show(run, state, as_json=as_json)


def _show(run: Run, state: RunState, *, as_json: bool = False, brief: bool = False) -> int:
    return results.show(
        full_result(run, state),
        run.id,
        listed=state.lists,
        as_json=as_json,
        brief=brief,
        remark=_remark(state),
        problem=stored_model(run),
    )


def sum_up(run: Run, state: RunState) -> int:
    """Print the result so far, and the commands that lead on from it."""
    misread = warn_of_misreading(run)
    status = _show(run, state, brief=True)
    name = shlex.quote(run.id if run.folder.parent == home() / "runs" else str(run.folder))
    hints = []
    if state.running:
        hints += [("watch it", f"hstui attach {name}"), ("stop it", f"hstui stop {name}")]
    elif not (state.proved or misread):
        hints.append(("continue", f"hstui resume {name}"))
    elif state.proof is not Proof.EXACT and not misread:
        hints.append(("confirm the proof exactly", f"hstui resume {name} --exact"))
    saved = state.best and state.output and os.path.isfile(state.output)
    if state.best and not saved:
        output = shlex.quote(suggested_name(state.manifest))
        hints.append(
            ("save the solution" + "s" * state.lists, f"hstui export {name} --output {output}")
        )
    if hints or saved:
        print(flush=True)
    if saved:
        console.say(f"The best solution is in {state.output}")
    for purpose, command in hints:
        console.say(f"To {purpose}: {command}")
    return status


def warn_of_misreading(run: Run) -> bool:
    if doubt := misreading(run):
        console.say(f"warning: {doubt}")
    return bool(doubt)


def _remark(state: RunState) -> str | None:
    if state.ended:
        return None
    return (state.stalled or f"still {state.phase}") if state.running else state.phase
