"""Where solver threads run: in processes, in this process or on a cluster."""

from collections.abc import Callable
from typing import Protocol

from hslub.model.facts import Fact
from hslub.options import Options
from hslub.thread.channel import Job, Report


class Host(Protocol):
    """Threads are named by `Job.index`. No call ever waits for a solver thread."""

    def start(self, job: Job) -> None:
        """Start a thread, or replace one that has reported its death."""

    def send(self, index: int, facts: list[Fact]) -> None: ...

    def receive(self, seconds: float) -> list[tuple[int, Report]]:
        """What threads have reported, each one's in order. Waits this long if there is nothing."""

    def pause(self, paused: bool) -> None: ...

    def close(self) -> None:
        """End every thread."""


def host_for(options: Options, tick: Callable[[], None]) -> Host:
    if options.scheduler:
        from hslub.hosts.cluster import ClusterHost

        return ClusterHost(options.scheduler, tick)
    if options.in_process:
        from hslub.hosts.threads import ThreadHost

        return ThreadHost()
    from hslub.hosts.processes import ProcessHost

    return ProcessHost()
