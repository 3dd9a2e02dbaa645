"""Many simulated solver threads against one real pool. `pool_traffic.py` runs this.

The pool, its searches, the pickles and the local sockets are the real ones, and their CPU time is
measured. The threads replay what real threads sent, and cost nothing. Simulated time advances in
rounds: the pool takes in all that is waiting, answers, and the round lasts as long as that took.
"""

import contextlib
import heapq
import pickle
import random
import socket
import statistics
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field
from itertools import count, cycle, islice
from typing import Any, NamedTuple, cast

import numpy as np

from hslub import ProblemBuilder
from hslub.network.cores import Core
from hslub.network.translate import translate
from hslub.parallel.channel import Report, Status
from hslub.parallel.facts import Fact, Lease, Split
from hslub.parallel.frontier import Frontier, Node
from hslub.parallel.hosts.link import Link
from hslub.parallel.hosts.processes import ProcessHost
from hslub.parallel.job import Job
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.parallel.stats import ThreadStats
from hslub.parallel.supervisor import Plan, Supervisor
from hslub.techniques.common.exhaustive import nodes_to_hold

SECONDS, WARM_UP = 3.0, 1.0  # simulated
OPEN_NODES = 15_000  # at the start, so that no thread waits for lack of nodes
STATUS_SECONDS = 0.25
IDLE_STEP = 0.0002
SEARCH = "replay"


@dataclass(frozen=True)
class Workload:
    """Threads either search all the time, or find cores that are all different."""

    nodes: list[tuple[Lease, Split]] = field(default_factory=list)
    cores: list[tuple[int, ...]] = field(default_factory=list)
    core_rate: float = 0.0  # a second, from one thread


class Cost(NamedTuple):
    """CPU seconds."""

    message: float
    byte: float


class Dask(NamedTuple):
    """What carrying messages through Dask was measured to cost."""

    client: Cost  # in the pool's process
    scheduler: Cost
    latency: float  # one way, when idle


class Outcome(NamedTuple):
    rate: float  # nodes or cores that the pool takes in a second
    pool_seconds: float  # of its CPU for each, without Dask's part
    traffic: float  # bytes a second from the pool
    working: float  # the share of their time in which searching threads have a node
    delay: float  # from a core's finding to its arrival, median


class Thread:
    def __init__(self, number: int, workload: Workload, link: Link) -> None:
        self.link, self._workload, self._random = link, workload, random.Random(number)
        self.leases: deque[tuple[float, Lease]] = deque()  # with the time of arrival
        self._diving: Split | None = None
        self.worked = 0.0  # since the warm-up
        self._free, self._in_hand = 0.0, 1
        self._order = count()
        self._reports: list[tuple[float, int, Report]] = []
        for when in np.arange(self._random.uniform(0, STATUS_SECONDS), SECONDS, STATUS_SECONDS):
            self._report(float(when), Status(ThreadStats(str(number)), {SEARCH: STATUS_SECONDS}))
        if workload.nodes:
            self._report(0, Split(SEARCH, -1, np.zeros(0, np.int64), [], 0, 0, 1))
        found = 0.0
        while workload.cores and found < SECONDS:
            found += self._random.expovariate(workload.core_rate)
            unique = 2**62 + (number << 32) + next(self._order)
            self._report(found, Core((unique, *self._random.choice(workload.cores)[1:])))

    def work(self, now: float, answers: dict[int, list[Split]]) -> None:
        while self._free <= now and (self._diving or self.leases):
            if split := self._diving:
                arrived = sum(arrival <= self._free for arrival, _ in self.leases)
                held, self._diving = self._in_hand, None
                self._in_hand = nodes_to_hold(held, arrived, split.seconds)
                self._report(self._free, split._replace(wanted=self._in_hand - held + 1))
            else:
                arrival, lease = self.leases.popleft()
                self._diving = self._answer(lease, answers[len(lease.decisions)])
                began = max(self._free, arrival)
                self._free = began + self._diving.seconds
                self.worked += max(min(self._free, SECONDS) - max(began, WARM_UP), 0)

    def _answer(self, lease: Lease, same_depth: list[Split]) -> Split:
        """The time of any real node, and the children of one that was as deep."""
        timed = self._random.choice(self._workload.nodes)[1]
        split = self._random.choice(same_depth) if same_depth else timed._replace(children=[])
        children = [(depth, 0, share) for depth, _, share in split.children]
        return Split(SEARCH, lease.node, split.path, children, split.closed, timed.seconds, 0)

    def due(self, now: float) -> list[tuple[float, Report]]:
        due = []
        while self._reports and self._reports[0][0] <= now:
            when, _, report = heapq.heappop(self._reports)
            due.append((when, report))
        return due

    def _report(self, when: float, report: Report) -> None:
        heapq.heappush(self._reports, (when, next(self._order), report))


class Socket(NamedTuple):
    """Stands for a child process."""

    link: Link


class SocketHost(ProcessHost):
    """The local host, with sockets but no processes behind them."""

    def __init__(self, links: list[Link]) -> None:
        super().__init__()
        self._children = cast(Any, dict(enumerate(map(Socket, links))))
        self.leases: list[tuple[int, Lease]] = []
        self.messages = self.sent = 0

    def start(self, job: Job) -> None:
        pass

    def send(self, index: int, facts: list[Fact]) -> None:
        self.messages += 1
        if not isinstance(facts[-1], Core):
            self.leases += [(index, fact) for fact in facts if isinstance(fact, Lease)]
        self._carry(index, facts)

    def _carry(self, index: int, facts: list[Fact]) -> None:
        super().send(index, facts)


class QueueHost(SocketHost):
    """The pool's side of the cluster host: each fact is pickled once, and sent in batches."""

    def __init__(self) -> None:
        super().__init__([])
        self.batches: list[tuple[int, bytes]] = []
        self._pickled: dict[int, tuple[Fact, bytes]] = {}

    def receive(self, seconds: float) -> list[tuple[int, Report]]:
        batches, self.batches = self.batches, []
        self._pickled.clear()
        return [(index, report) for index, batch in batches for report in pickle.loads(batch)]

    def _carry(self, index: int, facts: list[Fact]) -> None:
        for fact in facts:
            if id(fact) not in self._pickled:
                self._pickled[id(fact)] = fact, pickle.dumps(fact)
        self.sent += len(pickle.dumps([self._pickled[id(fact)][1] for fact in facts]))


def open_pool(workload: Workload) -> Pool:
    """Its search never ends, and starts with the nodes that real threads were given."""
    builder = ProblemBuilder("replay")
    builder.add_table([builder.add_variable("x", 2)], [0, 1])
    pool = Pool(builder.build(), 1)
    pool.adopt(translate(pool.problem, 1, lambda: None), [], None)
    paths = islice(cycle(lease.decisions for lease, _ in workload.nodes), OPEN_NODES)
    nodes = (Node(0, 1 / OPEN_NODES, path, len(path), False) for path in paths)
    pool.searches[SEARCH] = Search(SEARCH, Frontier(nodes))
    return pool


def simulate(workload: Workload, size: int, dask: Dask | None) -> Outcome:
    """With `size` threads, in local processes or through Dask."""
    with contextlib.ExitStack() as stack:
        pairs = [[Link(stack.enter_context(s)) for s in socket.socketpair()] for _ in range(size)]
        threads = [Thread(index, workload, far) for index, (_, far) in enumerate(pairs)]
        host = QueueHost() if dask else SocketHost([near for near, _ in pairs])
        return _run(workload, threads, host, dask)


def _run(workload: Workload, threads: list[Thread], host: SocketHost, dask: Dask | None) -> Outcome:
    answers = defaultdict(list)
    for lease, split in workload.nodes:
        answers[len(lease.decisions)].append(split)
    now, latency = 0.0, dask.latency if dask else 0.0
    names = [str(index) for index in range(len(threads))]
    supervisor = Supervisor(names, open_pool(workload), print, clock=lambda: now)
    supervisor.start(host, Plan([[] for _ in threads], 0, False))
    taken, sent, pool_seconds, counted, delays = 0, 0, 0.0, 0.0, []
    while now < SECONDS:
        host.messages = host.sent = 0
        due = [(index, thread.due(now - latency)) for index, thread in enumerate(threads)]
        received = sum(_send_up(host, threads[i], i, [r for _, r in own]) for i, own in due if own)
        if not received:
            now += IDLE_STEP
            _work(threads, now, answers)
            continue
        began = time.process_time()
        supervisor.relay(0)
        length = used = time.process_time() - began
        if dask:
            client, scheduler = (
                cost.message * host.messages + cost.byte * (host.sent + received)
                for cost in (dask.client, dask.scheduler)
            )
            length = max(used + client, scheduler)
        else:
            host.sent = sum(_drain(thread.link) for thread in threads)
        now += length
        for index, lease in host.leases:
            threads[index].leases.append((now + latency, lease))
        host.leases.clear()
        _work(threads, now, answers)
        if now > WARM_UP:
            found = [when for _, own in due for when, r in own if not isinstance(r, Status)]
            taken, sent, pool_seconds = taken + len(found), sent + host.sent, pool_seconds + used
            delays += [now + latency - when for when in found]
            counted = counted or now - length
    seconds = now - counted
    working = sum(thread.worked for thread in threads) / len(threads) / (SECONDS - WARM_UP)
    delay = statistics.median(delays)
    return Outcome(taken / seconds, pool_seconds / taken, sent / seconds, working, delay)


def _work(threads: list[Thread], now: float, answers: dict[int, list[Split]]) -> None:
    for thread in threads:
        thread.work(now, answers)


def _send_up(host: SocketHost, thread: Thread, index: int, reports: list[Report]) -> int:
    """Returns the number of bytes."""
    if isinstance(host, QueueHost):
        host.messages += 1
        host.batches.append((index, pickle.dumps(reports)))
        return len(host.batches[-1][1])
    for report in reports:
        thread.link.put(report)
    size = len(thread.link.unsent)
    thread.link.flush(wait=False)
    return size


def _drain(link: Link) -> int:
    size = 0
    with contextlib.suppress(BlockingIOError):
        while True:
            size += len(link.socket.recv(1 << 18))
    return size
