"""Solver threads as threads of this process. They pause and stop at their next tick."""

import threading
import time
from queue import Empty, SimpleQueue

from hslub.parallel.channel import Halt, Report
from hslub.parallel.facts import Fact
from hslub.parallel.job import Job
from hslub.parallel.solver_thread import run

_FAREWELL_SECONDS = 0.8
_MOST_WAITING = 1000  # reports, of which a thread may make more than the pool can take


class _Channel:
    def __init__(self, index: int, host: "ThreadHost") -> None:
        self.inbox: SimpleQueue[Fact] = SimpleQueue()
        self._index, self._host = index, host

    def send(self, report: Report) -> None:
        while self._host.reports.qsize() > _MOST_WAITING and not self._host.closed:
            time.sleep(0.001)
        self._host.reports.put((self._index, report))

    def receive(self) -> list[Fact]:
        self._host.running.wait()
        if self._host.closed:
            raise Halt
        return [self.inbox.get() for _ in range(self.inbox.qsize())]


class ThreadHost:
    def __init__(self) -> None:
        self.reports: SimpleQueue[tuple[int, Report]] = SimpleQueue()
        self.running = threading.Event()
        self.running.set()
        self.closed = False
        self._channels: dict[int, _Channel] = {}
        self._threads: list[threading.Thread] = []

    def start(self, job: Job) -> None:
        channel = self._channels[job.number] = _Channel(job.number, self)
        # Not a daemon: the interpreter must not be torn down under a call into HiGHS.
        self._threads.append(threading.Thread(target=run, args=(job, channel), daemon=False))
        self._threads[-1].start()

    def send(self, index: int, facts: list[Fact]) -> None:
        for fact in facts:
            self._channels[index].inbox.put(fact)

    def receive(self, seconds: float) -> list[tuple[int, Report]]:
        try:
            first = self.reports.get(timeout=seconds)
        except Empty:
            return []
        return [first, *(self.reports.get() for _ in range(self.reports.qsize()))]

    def pause(self, paused: bool) -> None:
        if paused:
            self.running.clear()
        else:
            self.running.set()

    def close(self) -> None:
        self.closed = True
        self.running.set()
        deadline = time.monotonic() + _FAREWELL_SECONDS
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))
