"""The solver threads of one solve: starting them, relaying their facts, replacing the dead."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from hslub.network.cores import Core, Merge
from hslub.parallel.channel import IDLE, Died, Status, Trouble
from hslub.parallel.facts import Bound, Explored, Fact, Lease, Solution, Split
from hslub.parallel.hosts import Host
from hslub.parallel.job import Job
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.parallel.stats import ThreadStats
from hslub.parallel.technique import Assignment

_RESTARTS = 3  # of each thread
_TELLING_SECONDS = 0.002  # for each thread, between two reports on one search


class ThreadsLost(Exception):
    """No solver thread is left working."""


class Plan(NamedTuple):
    """What the solver threads are to do."""

    techniques: list[list[Assignment]]  # by thread
    seed: int
    shares_process: bool
    listed: int | None = None  # as a Job has it


class Supervisor:
    def __init__(self, names: list[str], pool: Pool, warn: Callable[[str, str], None]) -> None:
        self._pool, self._warn = pool, warn
        self.stats = [ThreadStats(name) for name in names]
        self._deaths = [0] * len(names)
        self._last_death = ""
        self.seconds = Counter[str]()  # by technique
        self._searchers: dict[str, str] = {}  # by search: the thread that last worked on it
        self._told: dict[str, tuple[Explored, float]] = {}

    def carry_on(self, earlier: Mapping[str, ThreadStats]) -> None:
        self.stats = [earlier.get(stats.name, stats) for stats in self.stats]

    def start(self, host: Host, plan: Plan) -> None:
        """Any threads from before must have ended."""
        self._host, self._plan = host, plan
        for index in range(len(plan.techniques)):
            self._start(index)

    @property
    def idle(self) -> bool:
        return all(s.doing in (IDLE, "dead") for s in self.stats[: len(self._plan.techniques)])

    def relay(self, seconds: float) -> None:
        """Put what the threads have found into the pool, and pass it on."""
        outgoing: list[list[Fact]] = [[] for _ in self._plan.techniques]
        dead = []
        for index, report in self._host.receive(seconds):
            stats = self.stats[index]
            if isinstance(report, Status):
                self.stats[index] = report.stats
                self.seconds.update(report.seconds)
            elif isinstance(report, Trouble):
                self._warn(stats.name, report.text)
            elif isinstance(report, Died):
                dead.append((index, report.cause))
            elif isinstance(report, Split):
                self._split(report, index)
            elif not isinstance(report, Lease | Explored) and (
                news := self._pool.submit(report, stats.name)
            ):
                if isinstance(news, Core | Merge):
                    self.stats[index] = replace(stats, cores=stats.cores + 1)
                for other, facts in enumerate(outgoing):
                    if other != index or isinstance(news, Solution):  # it may have proved cheaper
                        facts.append(news)
        for index, _ in dead:
            self._release(index)
        self._share_searches(outgoing)
        if self._pool.closed:
            return
        for index, facts in enumerate(outgoing):
            if facts and self._deaths[index] <= _RESTARTS:
                self._host.send(index, facts)
        for index, cause in dead:
            self._replace(index, cause)

    def check(self) -> None:
        """Raises ThreadsLost if nothing more can be found."""
        if self.idle and not self._pool.closed:
            raise ThreadsLost(self._last_death or "every solver thread ran out of things to try")

    def _split(self, split: Split, index: int) -> None:
        if split.search not in self._pool.searches:
            self._pool.searches[split.search] = Search(split.search)
        self._pool.searches[split.search].split(split, index)
        self._searchers[split.search] = self.stats[index].name

    def _share_searches(self, outgoing: list[list[Fact]]) -> None:
        """Hand out nodes, and tell all threads how each search stands."""
        pool, now = self._pool, time.monotonic()
        for name, thread in self._searchers.items():
            search, news = pool.searches[name], list[Fact]()
            for index, lease in search.leases(pool.limit):
                outgoing[index].append(lease)
            explored = search.explored(pool.limit)
            if explored.bound > pool.lower and pool.prove(explored.bound, thread, name):
                news.append(Bound(explored.bound))
            told, when = self._told.get(name, (None, 0.0))
            due = now > when + _TELLING_SECONDS * len(outgoing) or explored.starved
            if explored != told and due:
                self._told[name] = explored, now
                news.append(explored)
            for facts in outgoing:
                facts += news

    def _release(self, index: int) -> None:
        for search in self._pool.searches.values():
            search.release(index)
        self._told.clear()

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
        self._release(index)
        self.stats[index] = replace(self.stats[index], doing="starting")
        job = Job(
            network=pool.model.network,
            facts=pool.facts(),
            stats=self.stats[index],
            techniques=plan.techniques[index],
            number=index,
            threads=len(plan.techniques),
            serial=pool.next_serial(),
            seed=plan.seed,
            shares_process=plan.shares_process,
            listed=plan.listed,
        )
        try:
            self._host.start(job)
        except OSError as error:
            raise ThreadsLost(f"cannot start a solver thread: {error.strerror}") from None
