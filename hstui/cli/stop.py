"""`hstui stop`."""

import argparse
import time

from hstui import console
from hstui.cli import arguments, viewing
from hstui.runs.catalog import find_run
from hstui.runs.follower import read_state
from hstui.runs.lock import is_live
from hstui.runs.mailbox import Mailbox

_PATIENCE = 30  # seconds


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui stop",
        description="Stop a run and print its result. `hstui resume` can continue it.",
    )
    arguments.add_run(parser)
    run = find_run(parser.parse_args(argv).run)
    if not is_live(run):
        console.say(f"Run {run.id} was not running.")
    Mailbox(run).stop()
    deadline = time.monotonic() + _PATIENCE
    while is_live(run) and time.monotonic() < deadline:
        time.sleep(0.05)
    state = read_state(run)
    if state.running:
        where = f" (process {state.pulse.pid} on {state.pulse.host})" if state.pulse else ""
        console.say(f"hstui: run {run.id}{where} has not stopped after {_PATIENCE} seconds")
        return 1
    return viewing.sum_up(run, state)
