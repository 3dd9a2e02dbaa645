"""Each solver thread in a process of its own, so that pause and stop are immediate."""

import contextlib
import gc
import os
import select
import signal
import socket
import sys
from dataclasses import dataclass

from hslub.parallel.channel import Died, Report
from hslub.parallel.facts import Fact
from hslub.parallel.hosts.child import serve
from hslub.parallel.hosts.forking import may_fork
from hslub.parallel.hosts.link import Link
from hslub.parallel.hosts.system import return_free_memory
from hslub.parallel.job import Job

_BOOT = """
import os, sys
descriptor, parent = map(int, sys.argv[1:3])
sys.path[:] = sys.argv[3:]
from hslub.parallel.hosts.child import serve
serve(descriptor, parent)
"""
_LINK = 3  # the child's descriptor for its link


@dataclass(frozen=True, slots=True)
class _Child:
    pid: int
    link: Link

    def signal(self, number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def end(self) -> str:
        """Kill it if it lives, and say how it ended."""
        self.signal(signal.SIGKILL)
        self.link.socket.close()
        try:
            code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        except ChildProcessError:  # the program ignores SIGCHLD
            return "it ended"
        if code == -signal.SIGKILL:
            return "it was killed, perhaps for lack of memory"
        return f"it crashed ({signal.strsignal(-code)})" if code < 0 else f"it exited with {code}"


class ProcessHost:
    """Children have process groups of their own, so the terminal's Ctrl-C does not reach them."""

    def __init__(self) -> None:
        self._children: dict[int, _Child] = {}

    def start(self, job: Job) -> None:
        ours, theirs = socket.socketpair()
        link = Link(ours)
        with theirs:
            if may_fork():
                pid = _fork(theirs.fileno(), job)
            else:
                pid = _spawn(theirs.fileno())
                link.put(job)
        self._children[job.number] = _Child(pid, link)

    def send(self, index: int, facts: list[Fact]) -> None:
        if child := self._children.get(index):
            child.link.put(facts)
            child.link.flush(wait=False)

    def receive(self, seconds: float) -> list[tuple[int, Report]]:
        poll = select.poll()
        for child in self._children.values():
            poll.register(
                child.link.socket, select.POLLIN | select.POLLOUT * bool(child.link.unsent)
            )
        poll.poll(seconds * 1000)
        reports: list[tuple[int, Report]] = []
        for index, child in list(self._children.items()):
            child.link.flush(wait=False)
            own = child.link.take()
            reports += [(index, report) for report in own]
            explained = any(isinstance(report, Died) for report in own)
            if explained or child.link.closed:
                cause = self._children.pop(index).end()
                reports += [] if explained else [(index, Died(cause))]
        return reports

    def pause(self, paused: bool) -> None:
        for child in self._children.values():
            child.signal(signal.SIGSTOP if paused else signal.SIGCONT)

    def close(self) -> None:
        for child in self._children.values():
            child.signal(signal.SIGKILL)
        while self._children:
            self._children.popitem()[1].end()


def _fork(descriptor: int, job: Job) -> int:
    parent = os.getpid()
    return_free_memory()
    if pid := os.fork():
        return pid
    try:
        gc.freeze()  # the parent's objects are neither copied nor finalised here
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for number in signal.valid_signals():
            if callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)
        os.dup2(descriptor, _LINK)
        nowhere = os.open(os.devnull, os.O_RDWR)
        for standard in range(_LINK):
            os.dup2(nowhere, standard)
        os.closerange(_LINK + 1, max(map(int, os.listdir("/proc/self/fd"))) + 1)
        serve(_LINK, parent, job)
    finally:
        os._exit(1)


def _spawn(descriptor: int) -> int:
    """A fresh interpreter that imports hslub alone, so the caller's script needs no main guard."""
    arguments = [sys.executable, "-c", _BOOT, str(_LINK), str(os.getpid()), *map(str, sys.path)]
    os.set_inheritable(descriptor, descriptor == _LINK)
    actions: list[tuple[int | str, ...]] = [(os.POSIX_SPAWN_DUP2, descriptor, _LINK)]
    actions += [(os.POSIX_SPAWN_OPEN, standard, os.devnull, os.O_RDWR, 0) for standard in range(3)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return os.posix_spawn(sys.executable, arguments, environment, file_actions=actions, setpgroup=0)
