"""The inside of a solver thread's process."""

import os
import socket
import time
from typing import Any, NoReturn

from hslub.parallel.channel import Halt, Report
from hslub.parallel.facts import Fact
from hslub.parallel.hosts.link import Link
from hslub.parallel.hosts.system import die_with_parent, return_free_memory, share_one_heap
from hslub.parallel.job import Job
from hslub.parallel.solver_thread import run

_TRIM_SECONDS = 2.0


class _Channel:
    def __init__(self, link: Link, early: list[Any]) -> None:
        self._link, self._early = link, early
        self._trimmed = time.monotonic()

    def send(self, report: Report) -> None:
        self._link.put(report)
        self._link.flush(wait=True)

    def receive(self) -> list[Fact]:
        if time.monotonic() > self._trimmed + _TRIM_SECONDS:
            return_free_memory()
            self._trimmed = time.monotonic()
        batches, self._early = self._early + self._link.take(), []
        if self._link.closed:
            raise Halt
        return [fact for batch in batches for fact in batch]


def serve(descriptor: int, parent: int, job: Job | None = None) -> NoReturn:
    """Run the job, which is the first thing on the link if not given."""
    try:
        die_with_parent()
        share_one_heap()
        link = Link(socket.socket(fileno=descriptor))
        early: list[Any] = [job] if job else []
        while not early and not link.closed:
            early = link.take(wait=True)
        if early and os.getppid() == parent:
            run(early[0], _Channel(link, early[1:]))
    finally:
        os._exit(0)
