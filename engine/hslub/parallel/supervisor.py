"""The solver threads of one solve: starting them, relaying their facts, replacing the dead.

A thread that stops working keeps its place, but the others take over its nodes until it is back.
"""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from hslub.network.cores import Core, Merge
from hslub.parallel.channel import IDLE, Died, Report, Status
from hslub.parallel.duplicates import KnownCores
from hslub.parallel.facts import Bound, Explored, Lead, Learned, Lease, Solution, Split
from hslub.parallel.hosts import Host, HostLost
from hslub.parallel.job import Job
from hslub.parallel.liveness import Liveness, Presence
from hslub.parallel.outbox import Outbox
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.parallel.stats import QUEUED, SILENT, STARTING, ThreadStats
from hslub.parallel.takeover import NO_LEAD, inherited_leads
from hslub.parallel.technique import Assignment

_RESTARTS = 3  # of each thread
_TELLING_SECONDS = 0.002  # for each thread, between two reports on one search
_NAMED = 4  # threads, in one message


class ThreadsLost(Exception):
    """No solver thread is left working."""


class Plan(NamedTuple):
    """What the solver threads are to do."""

    techniques: list[list[Assignment]]  # by thread
    seed: int
    shares_process: bool
    listed: int | None = None  # as a Job has it


class Supervisor:
    def __init__(
        self,
        names: list[str],
        pool: Pool,
        warn: Callable[[str, str], None],
        say: Callable[[str, str], None] = lambda thread, text: None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._pool, self._warn, self._say, self._clock = pool, warn, say, clock
        self.stats = [ThreadStats(name) for name in names]
        self._deaths = [0] * len(names)
        self._last_death = ""
        self.seconds = Counter[str]()  # by technique
        self._searchers: dict[str, str] = {}  # by search: the thread that last worked on it
        self._told: dict[str, tuple[Explored, float]] = {}
        self._untold_bounds: dict[str, Bound] = {}  # by search

    def carry_on(self, earlier: Mapping[str, ThreadStats]) -> None:
        self.stats = [earlier.get(stats.name, stats) for stats in self.stats]

    def start(self, host: Host, plan: Plan) -> None:
        """Any threads from before must have ended."""
        self._host, self._plan = host, plan
        self._outbox, self._liveness = Outbox(len(plan.techniques)), Liveness(self._clock)
        self._cores = KnownCores(self._pool.structure)
        self._leads: dict[int, Lead] = {}  # as each thread was last told
        self._reported_silent: set[int] = set()
        for index in range(len(plan.techniques)):
            self._start(index)

    @property
    def idle(self) -> bool:
        return all(
            s.doing in (IDLE, "dead") for s in islice(self.stats, len(self._plan.techniques))
        )

    def relay(self, seconds: float) -> None:
        """Put what the threads have found into the pool, and pass it on."""
        try:
            reports = self._host.receive(seconds)
        except HostLost as loss:
            raise ThreadsLost(str(loss)) from None
        dead = []
        for index, report in reports:
            if isinstance(report, Died):
                dead.append((index, report.cause))
                self._release(index)
            else:
                self._liveness.hear(index, report)
                self._take_in(index, report)
        changes = self._liveness.changes()
        self._reassign_nodes(changes)
        self._share_searches()
        if self._pool.closed:
            return
        if changes:
            self._report_silence(changes)
        for index, cause in dead:
            self._replace(index, cause)
        if changes or dead:
            self._reassign_leads()
        for index, facts in self._outbox.take():
            self._host.send(index, facts)

    def check(self) -> None:
        """Raises ThreadsLost if nothing more can be found."""
        if self.idle and not self._pool.closed:
            raise ThreadsLost(self._last_death or "every solver thread ran out of things to try")

    def _take_in(self, index: int, report: Report) -> None:
        stats = self.stats[index]
        if isinstance(report, Status):
            self.stats[index] = report.stats
            self.seconds.update(report.seconds)
        elif isinstance(report, Split):
            self._split(report, index)
        elif isinstance(report, Learned):
            self._outbox.broadcast(report, but=index)
        elif isinstance(report, Core) and not self._cores.add(report):
            return
        elif not isinstance(report, Died | Lease | Explored | Lead) and (
            news := self._pool.submit(report, stats.name)
        ):
            if isinstance(news, Core | Merge):
                self.stats[index] = replace(stats, cores=stats.cores + 1)
            # A solution also goes back to its thread, since it may have proved cheaper.
            self._outbox.broadcast(news, but=None if isinstance(news, Solution) else index)

    def _split(self, split: Split, index: int) -> None:
        if split.search not in self._pool.searches:
            self._pool.searches[split.search] = Search(split.search)
        self._pool.searches[split.search].split(split, index)
        self._searchers[split.search] = self.stats[index].name

    def _share_searches(self) -> None:
        pool = self._pool
        for name, thread in self._searchers.items():
            search = pool.searches[name]
            for index, lease in search.leases(pool.limit):
                self._outbox.post(index, lease)
            explored = search.explored(pool.limit)
            if explored.bound > pool.lower and pool.prove(explored.bound, thread, name):
                self._untold_bounds[name] = Bound(explored.bound)
            self._tell(explored)

    def _tell(self, explored: Explored) -> None:
        """Tell all threads how a search stands: the more threads there are, the less often."""
        name, now = explored.search, self._clock()
        if name in self._told:
            told, when = self._told[name]
            urgent = explored.starved > told.starved or explored.branched > told.branched
            due = now > when + _TELLING_SECONDS * len(self._plan.techniques)
            if not urgent and not (due and (explored != told or name in self._untold_bounds)):
                return
        self._told[name] = explored, now
        if name in self._untold_bounds:
            self._outbox.broadcast(self._untold_bounds.pop(name))
        self._outbox.broadcast(explored)

    def _reassign_nodes(self, changes: set[int]) -> None:
        for index in changes:
            working = self._liveness[index] is Presence.WORKING
            (self._outbox.open if working else self._outbox.hold)(index)
            for search in self._pool.searches.values():
                (search.reinstate if working else search.suspend)(index)
            self._told.clear()

    def _reassign_leads(self) -> None:
        gone, able = [], []
        for index, stats in enumerate(self.stats[: len(self._plan.techniques)]):
            if stats.doing == "dead" or self._liveness[index] >= Presence.STUCK:
                gone.append(index)
            elif stats.doing != IDLE:
                able.append(index)
        before, self._leads = self._leads, inherited_leads(self._plan.techniques, gone, able)
        for index in before.keys() | self._leads.keys():
            if before.get(index) != self._leads.get(index):
                self._outbox.post(index, self._leads.get(index, NO_LEAD))

    def _report_silence(self, changes: set[int]) -> None:
        silent, back = [], []
        for index in sorted(changes):
            stats = self.stats[index]
            if self._liveness[index] is Presence.SILENT:
                if stats.doing != QUEUED:
                    silent.append(index)
                    self.stats[index] = replace(stats, doing=SILENT)
            elif index in self._reported_silent:
                back.append(index)
                if stats.doing == SILENT:
                    self.stats[index] = replace(stats, doing="waking")
        self._reported_silent = self._reported_silent.difference(back).union(silent)
        if silent:
            others = any(s.doing not in (SILENT, QUEUED, IDLE, "dead") for s in self.stats)
            remedy = "the others take over the open nodes" if others else "waiting for news"
            self._warn(*self._about(silent, f"fell silent; {remedy}"))
        if back:
            self._say(*self._about(back, "answered again"))

    def _about(self, threads: list[int], text: str) -> tuple[str, str]:
        """One message for several threads, as a dropped link silences many at once."""
        names = [self.stats[index].name for index in threads]
        if len(names) == 1:
            return names[0], f"solver thread {names[0]} {text}"
        more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
        return "pool", f"solver threads {', '.join(names[:_NAMED])}{more} {text}"

    def _release(self, index: int) -> None:
        """Forget a thread that has ended."""
        for search in self._pool.searches.values():
            search.release(index)
        self._outbox.close(index)
        self._liveness.forget(index)
        self._leads.pop(index, None)
        self._reported_silent.discard(index)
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
        self._outbox.open(index)
        self._liveness.expect(index)
        self.stats[index] = replace(self.stats[index], doing=STARTING)
        modelled = pool.problem.modelled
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
            stated=pool.model.own(len(pool.problem.domains) - pool.problem.helpers),
            strategies=pool.model.strategies(modelled.strategies if modelled else ()),
            listed=plan.listed,
            believes_highs=not pool.exact,
        )
        try:
            self._host.start(job)
        except OSError as error:
            raise ThreadsLost(f"cannot start a solver thread: {error.strerror}") from None
