"""The solver threads of one solve: starting them, relaying their facts, replacing the dead."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from hslub.events import ThreadStats
from hslub.hosts import Host
from hslub.model.facts import Core, Fact, Merge, Solution
from hslub.options import Options, thread_count
from hslub.pool import Pool
from hslub.thread.channel import IDLE, Died, Job

_RESTARTS = 3  # of each thread


class CrewLost(Exception):
    """No solver thread is left working."""


def _roles(options: Options) -> list[tuple[str, ...]]:
    count = thread_count(options)
    if options.algorithm != "lub":
        return [(options.algorithm,)] * count
    if count == 1:
        return [("lb", "ub")]
    return [("ub",) if index % 2 else ("lb",) for index in range(count)]


class Crew:
    def __init__(self, options: Options, pool: Pool, warn: Callable[[str, str], None]) -> None:
        self._options, self._pool, self._warn = options, pool, warn
        self._roles = _roles(options)
        self._variants = [self._roles[:i].count(roles) for i, roles in enumerate(self._roles)]
        self.stats = [
            ThreadStats(("lub" if len(roles) > 1 else roles[0]) + (str(n + 1) if n else ""))
            for roles, n in zip(self._roles, self._variants, strict=True)
        ]
        self._deaths = [0] * len(self._roles)
        self._last_death = ""

    def carry_on(self, earlier: Mapping[str, ThreadStats]) -> None:
        self.stats = [earlier.get(stats.name, stats) for stats in self.stats]

    def start(self, host: Host) -> None:
        self._host = host
        for index in range(len(self.stats)):
            self._start(index)

    def relay(self, seconds: float) -> None:
        """Put what the threads have found into the pool, and pass it on."""
        outgoing: list[list[Fact]] = [[] for _ in self.stats]
        dead = []
        for index, report in self._host.receive(seconds):
            stats = self.stats[index]
            if isinstance(report, ThreadStats):
                self.stats[index] = report
            elif isinstance(report, Died):
                dead.append((index, report.cause))
            elif news := self._pool.submit(report, stats.name):
                if isinstance(news, Core | Merge):
                    self.stats[index] = replace(stats, cores=stats.cores + 1)
                for other, facts in enumerate(outgoing):
                    if other != index or isinstance(news, Solution):  # it may have proved cheaper
                        facts.append(news)
        for index, facts in enumerate(outgoing):
            if facts and self._deaths[index] <= _RESTARTS:
                self._host.send(index, facts)
        if self._pool.closed:
            return
        for index, cause in dead:
            self._replace(index, cause)
        if all(stats.doing in (IDLE, "dead") for stats in self.stats):
            raise CrewLost(self._last_death or "every solver thread ran out of things to try")

    def _replace(self, index: int, cause: str) -> None:
        name = self.stats[index].name
        self._deaths[index] += 1
        self._last_death = f"solver thread {name} died: {cause}"
        if self._deaths[index] <= _RESTARTS:
            again = f"restarting it from the pool ({self._deaths[index]} of {_RESTARTS})"
            self._warn(name, f"{self._last_death}; {again}")
            self._start(index)
        else:
            self._warn(name, f"{self._last_death}; giving it up")
            self.stats[index] = replace(self.stats[index], doing="dead", memory=0)

    def _start(self, index: int) -> None:
        options, pool = self._options, self._pool
        assert pool.model
        self.stats[index] = replace(self.stats[index], doing="starting")
        job = Job(
            network=pool.model.network,
            facts=pool.facts(),
            stats=self.stats[index],
            preset=options.preset,
            roles=self._roles[index],
            index=index,
            variant=self._variants[index],
            count=len(self.stats),
            serial=pool.next_serial(),
            seed=options.seed,
            shares_process=options.in_process,
        )
        try:
            self._host.start(job)
        except OSError as error:
            raise CrewLost(f"cannot start a solver thread: {error.strerror}") from None
