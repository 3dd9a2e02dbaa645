"""A run in a process of its own, which no terminal can take down with it."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from threading import Thread

from hstui.runs.folder import Run, open_private
from hstui.runs.follower import read_state
from hstui.runs.ownership import Ownership
from hstui.runs.session import Session


def launch(ownership: Ownership) -> None:
    """Hand the run to a new process, so that the run is live without a break."""
    command = [sys.executable, "-P", "-m", "hstui.runs.background"]
    try:
        with open(ownership.run.error_log, "ab", opener=open_private) as errors:
            child = subprocess.Popen(
                [*command, str(ownership.run.folder), str(ownership.descriptor)],
                stdin=subprocess.DEVNULL,
                stdout=errors,
                stderr=errors,
                pass_fds=[ownership.descriptor],
                start_new_session=True,
            )
    finally:
        os.close(ownership.descriptor)
    Thread(target=child.wait, name="hstui-reaper", daemon=True).start()


def _serve(folder: str, descriptor: str) -> None:
    run = Run(Path(folder))
    os.set_inheritable(int(descriptor), False)
    ownership = Ownership(run, int(descriptor), read_state(run))
    session = Session(ownership.state, ownership)
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: session.stop())
    session.run()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
