"""The pool's side of silence, duplicates and many threads, with scripted threads and clock."""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

from hslub.network.cores import Core
from hslub.network.postsolve import Model
from hslub.parallel.channel import IDLE, Died, Status
from hslub.parallel.facts import Bound, Explored, Lead, Lease, Solution, Split
from hslub.parallel.frontier import ROOT, Frontier
from hslub.parallel.outbox import Outbox
from hslub.parallel.pool import Pool
from hslub.parallel.search import Search
from hslub.parallel.stats import ThreadStats
from hslub.parallel.supervisor import Plan, Supervisor
from hslub.parallel.technique import Assignment, Technique
from tests.support.engine import NetworkAsProblem, network_of, random_problem

NETWORK = replace(next(filter(None, map(network_of, map(random_problem, range(99))))), top=10**5)
NOTHING = np.zeros(0, np.int64)
SEARCH = Technique("s", "", print)


class Threads:
    """A host whose threads say what the test tells them to. The first leads the search."""

    def __init__(self, count, structure=()):
        self.now, self.warnings, self.notes = 0.0, [], []
        self.got, self._reports = defaultdict(list), []
        self.pool = Pool(NetworkAsProblem(NETWORK), NETWORK.top)
        self.pool.adopt(Model(NETWORK, [], NETWORK.size, None), structure, None)
        self.supervisor = Supervisor(
            [f"t{index}" for index in range(count)],
            self.pool,
            lambda _, text: self.warnings.append(text),
            lambda _, text: self.notes.append(text),
            lambda: self.now,
        )
        plan = Plan([[Assignment(SEARCH, 1, index == 0)] for index in range(count)], 0, False)
        self.supervisor.start(self, plan)

    def start(self, job):
        self.got[job.number] = []

    def send(self, index, facts):
        self.got[index] += facts

    def receive(self, seconds):
        reports, self._reports = self._reports, []
        return reports

    def report(self, index, report):
        self._reports.append((index, report))
        self.supervisor.relay(0)

    def wait(self, seconds, working=(), busy=()):
        for _ in range(round(10 * seconds)):
            self.now += 0.1
            self._reports += [(index, status(index, {"s": 0.1})) for index in working]
            self._reports += [(index, status(index, {})) for index in busy]
            self.supervisor.relay(0)

    def of(self, index, kind):
        return [fact for fact in self.got[index] if isinstance(fact, kind)]

    @property
    def doing(self):
        return [stats.doing for stats in self.supervisor.stats]


def status(index, seconds, doing="s"):
    return Status(ThreadStats(f"t{index}", doing), seconds)


def asking(wanted=1):
    return Split("s", -1, NOTHING, [], 0, 0, wanted)


def with_the_root_out():
    threads = Threads(2)
    threads.report(0, asking())
    threads.report(1, asking())
    assert (len(threads.of(0, Lease)), threads.of(1, Lease)) == (1, [])
    return threads


def test_a_silent_thread_loses_its_nodes_and_its_lead_until_it_wakes():
    threads = with_the_root_out()
    threads.wait(6, working=[1])
    (lease,) = threads.of(1, Lease)
    assert threads.warnings == ["solver thread t0 fell silent; the others take over the open nodes"]
    assert (threads.doing, threads.of(1, Lead)) == (["silent", "s"], [Lead(frozenset("s"))])

    threads.report(1, Core((1, 2)))
    threads.report(1, Split("s", lease.node, np.array([4]), [(1, 0, 0.5)] * 2, 0, 0.1, 0))
    assert threads.of(0, Core) == []
    threads.report(0, Split("s", lease.node, NOTHING, [], 1, 0.1, 1))
    assert not threads.pool.closed and threads.notes == ["solver thread t0 answered again"]
    assert (threads.of(0, Core), len(threads.of(0, Lease))) == ([Core((1, 2))], 2)
    assert threads.of(1, Lead)[-1] == Lead(frozenset()) and "silent" not in threads.doing


def test_a_long_call_lends_its_nodes_with_no_alarm():
    threads = with_the_root_out()
    threads.wait(30, working=[1], busy=[0])
    assert (len(threads.of(1, Lease)), threads.of(1, Lead)) == (1, [])
    threads.wait(40, working=[1], busy=[0])
    assert threads.of(1, Lead) == [Lead(frozenset("s"))]
    threads.report(0, Split("s", threads.of(0, Lease)[0].node, NOTHING, [], 1, 70, 1))
    assert threads.pool.closed and (threads.warnings, threads.notes) == ([], [])


def test_time_in_which_the_pool_did_not_listen_silences_nobody():
    threads = with_the_root_out()
    for _ in range(3):
        threads.now += 3600
        threads.wait(1)
    assert (threads.warnings, threads.of(1, Lease)) == ([], [])


def test_threads_that_are_starting_queued_or_idle_are_not_called_silent():
    threads = Threads(4)
    threads.report(0, status(0, {}, "queued"))
    threads.report(1, status(1, {"s": 1}, IDLE))
    threads.wait(15, working=[3])
    threads.wait(15, working=[2, 3])
    assert (threads.warnings, threads.doing) == ([], ["queued", IDLE, "s", "s"])
    assert threads.of(2, Lead) == [Lead(frozenset("s"))]


def test_threads_that_fall_silent_together_share_one_warning():
    threads = Threads(6)
    for index in range(6):
        threads.wait(0.1, working=[index])
    threads.wait(20)
    assert threads.warnings == [
        "solver threads t0, t1, t2, t3 and 2 more fell silent; waiting for news"
    ]


def test_the_lead_of_a_thread_that_is_given_up_passes_on():
    threads = Threads(2)
    for _ in range(4):
        assert threads.of(1, Lead) == []
        threads.report(0, Died("it crashed"))
    assert threads.of(1, Lead) == [Lead(frozenset("s"))]


def test_only_the_best_solution_is_held_and_it_comes_first():
    outbox = Outbox(1)
    outbox.hold(0)
    for fact in Core((1,)), Solution(9, None), Explored("s", 0, 0, True, True), Solution(8, None):
        outbox.broadcast(fact)
    assert not list(outbox.take())
    outbox.open(0)
    assert list(outbox.take()) == [(0, [Solution(8, None), Core((1,))])]


def test_a_core_is_kept_and_passed_on_once():
    threads = Threads(3, structure=[Core((7, 8))])
    for index, levels in (0, (1, 2)), (1, (2, 1)), (0, (1, 2)), (1, (8, 7)), (1, (1, 2, 3)):
        threads.report(index, Core(levels))
    assert threads.pool.structure[1:] == threads.of(2, Core) == [Core((1, 2)), Core((1, 2, 3))]


def lines_for_a_node(count):
    """Lines of Python run for a node, while each thread holds 48 and each raises the bound."""
    threads, lines = Threads(count), 0
    nodes = (ROOT._replace(bound=rank) for rank in range(48 * count + 600))
    threads.pool.searches["s"] = search = Search("s", Frontier(nodes))
    search.refuted = [(-2, 1e9), (-1, 1e9)]  # so that no target looks worth while

    def trace(frame, event, argument):
        nonlocal lines
        lines += event == "line"
        return trace

    for index in range(count):
        threads.report(index, asking(48))
    held = [(index, lease) for index in range(count) for lease in threads.of(index, Lease)]
    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        for index, lease in held[:96]:
            threads.now += 0.0005
            threads.report(index, Split("s", lease.node, NOTHING, [], 1, 0.001, 1))
    finally:
        sys.settrace(earlier)
    assert sum(len(threads.of(index, Lease)) for index in range(count)) == 48 * count + 96
    threads.wait(0.5)
    assert threads.of(1, Bound)[-1].cost == threads.pool.lower > 0
    return lines / 96


def test_the_work_for_a_node_does_not_grow_with_the_threads():
    assert lines_for_a_node(128) < 1.2 * lines_for_a_node(2)
