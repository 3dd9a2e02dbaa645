"""`hstui stop`."""

import argparse
import time

from hstui import console
from hstui.cli import arguments, viewing
from hstui.runs.catalog import find_run, only_run
from hstui.runs.follower import read_state
from hstui.runs.lock import is_live
from hstui.runs.mailbox import Mailbox

_PATIENCE = 30  # seconds


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui stop",
        description="Stop a run and print its result. `hstui resume` can continue it.",
    )
    arguments.add_run(parser, nargs="?")
    name = parser.parse_args(argv).run
    run = only_run(is_live, "is live") if name is None else find_run(name)
    if not is_live(run):
        console.say(f"Run {run.id} was not running.")
    Mailbox(run).stop()
    began, due = time.monotonic(), 1.0
    while is_live(run) and (waited := time.monotonic() - began) < _PATIENCE:
        if waited >= due:
            state, due = read_state(run), due + 5
            console.say(f"Waiting for run {run.id} to stop ({state.stalled or state.phase})...")
        time.sleep(0.05)
    state = read_state(run)
    if state.running:
        where = f" (process {state.pulse.pid} on {state.pulse.host})" if state.pulse else ""
        console.say(f"hstui: run {run.id}{where} has not stopped after {_PATIENCE} seconds")
        return 1
    return viewing.sum_up(run, state)
