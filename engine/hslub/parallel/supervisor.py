"""The solver threads of one solve: starting them, relaying their facts, replacing the dead."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from hslub.network.cores import Core, Merge
from hslub.parallel.channel import IDLE, Died, Job
from hslub.parallel.facts import Fact, Solution
from hslub.parallel.hosts import Host
from hslub.parallel.pool import Pool
from hslub.parallel.stats import ThreadStats
from hslub.parallel.technique import Assignment

_RESTARTS = 3  # of each thread


class ThreadsLost(Exception):
    """No solver thread is left working."""


@dataclass(frozen=True, slots=True)
class Plan:
    """What the solver threads are to do."""

    techniques: list[list[Assignment]]  # by thread
    paper: bool
    seed: int
    shares_process: bool


class Supervisor:
    def __init__(self, names: list[str], pool: Pool, warn: Callable[[str, str], None]) -> None:
        self._pool, self._warn = pool, warn
        self.stats = [ThreadStats(name) for name in names]
        self._deaths = [0] * len(names)
        self._last_death = ""

    def carry_on(self, earlier: Mapping[str, ThreadStats]) -> None:
        self.stats = [earlier.get(stats.name, stats) for stats in self.stats]

    def start(self, host: Host, plan: Plan) -> None:
        self._host, self._plan = host, plan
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
            raise ThreadsLost(self._last_death or "every solver thread ran out of things to try")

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
        plan, pool = self._plan, self._pool
        assert pool.model
        self.stats[index] = replace(self.stats[index], doing="starting")
        job = Job(
            network=pool.model.network,
            facts=pool.facts(),
            stats=self.stats[index],
            techniques=plan.techniques[index],
            paper=plan.paper,
            index=index,
            count=len(self.stats),
            serial=pool.next_serial(),
            seed=plan.seed,
            shares_process=plan.shares_process,
        )
        try:
            self._host.start(job)
        except OSError as error:
            raise ThreadsLost(f"cannot start a solver thread: {error.strerror}") from None
