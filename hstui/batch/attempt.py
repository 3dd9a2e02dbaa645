"""One instance in a process of its own, here or on a worker, so that a crash costs one row."""

import os
import select
import signal
import socket
import subprocess
import sys
from typing import NoReturn

from hslub import Options
from hslub.appkit import Source
from hslub.appkit.processes import Link
from hstui.batch.outcome import Outcome

_BOOT = """
import sys
sys.path[:] = sys.argv[3:]
from hstui.batch.child import serve
serve(*map(int, sys.argv[1:3]))
"""


class Attempt:
    """Its last report is an outcome with a reason, however the process ends."""

    def __init__(self, source: Source, options: Options) -> None:
        ours, theirs = socket.socketpair()
        self.link = Link(ours)
        self._latest = Outcome()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, str(theirs.fileno()), str(os.getpid()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                process_group=0,
            )
        self.link.put((source, options))

    def send(self, message: object) -> NoReturn:
        raise TypeError("an attempt takes no messages")

    def receive(self, seconds: float) -> list[Outcome]:
        """The latest outcome, if it is new."""
        wait_for_any([self], seconds)
        if self._latest.reason:
            return []
        self.link.flush(wait=False)
        news: list[Outcome] = self.link.take()[-1:]
        self._latest = news[0] if news else self._latest
        if self.link.closed and not self._latest.reason:
            self.close()
            code = self._process.returncode
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
            self._latest = self._latest.failed(f"its process died ({how}){hint}")
            return [self._latest]
        return news

    def register(self, poll: "select.poll") -> None:
        if not self._latest.reason:
            poll.register(self.link.socket, select.POLLIN | select.POLLOUT * bool(self.link.unsent))

    def close(self) -> None:
        self._process.kill()  # its solver threads die with it
        self._process.wait()
        self.link.socket.close()


def wait_for_any(attempts: list[Attempt], seconds: float) -> None:
    poll = select.poll()
    for attempt in attempts:
        attempt.register(poll)
    poll.poll(seconds * 1000)
