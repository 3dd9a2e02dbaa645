"""The inside of a solver thread's process."""

import ctypes
import os
import signal
import socket
import sys
from typing import Any, NoReturn

from hslub.hosts.link import Link
from hslub.model.facts import Fact
from hslub.thread.channel import Halt, Job, Report
from hslub.thread.main import run

_PR_SET_PDEATHSIG = 1


class _Channel:
    def __init__(self, link: Link, early: list[Any]) -> None:
        self._link, self._early = link, early

    def send(self, report: Report) -> None:
        self._link.put(report)
        self._link.flush(wait=True)

    def receive(self) -> list[Fact]:
        batches, self._early = self._early + self._link.take(), []
        if self._link.closed:
            raise Halt
        return [fact for batch in batches for fact in batch]


def serve(descriptor: int, parent: int, job: Job | None = None) -> NoReturn:
    """Run the job, which is the first thing on the link if not given."""
    try:
        if sys.platform == "linux":  # die with the parent, even while paused or inside CaDiCaL
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        link = Link(socket.socket(fileno=descriptor))
        link.socket.setblocking(True)
        early: list[Any] = [job] if job else []
        while not early and not link.closed:
            early = link.take(wait=True)
        if early and os.getppid() == parent:
            run(early[0], _Channel(link, early[1:]))
    finally:
        os._exit(0)
