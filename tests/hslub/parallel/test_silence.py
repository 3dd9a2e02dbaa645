"""A solver process that is suspended holds up no proof."""

import os
import signal

import pytest

import hslub
from hslub import Message, Options, Status
from hslub.parallel import attendance
from hslub.parallel.facts import Lease
from hslub.parallel.hosts.processes import ProcessHost
from tests.support.engine import optimum
from tests.support.stalling import cut, only_the_tree_search

LEADER = 1  # of the tree search


@pytest.mark.parametrize("when", ["start", "send"], ids=["before it asks", "with the root"])
def test_another_thread_takes_over_from_a_suspended_leader(monkeypatch, when):
    only_the_tree_search(monkeypatch)
    monkeypatch.setattr(attendance, "_STARTING_SECONDS", 1.5 if when == "start" else 60)
    monkeypatch.setattr("hslub.network.presolve.Presolve.run", lambda self, _: self.propagate())
    start, send, events = ProcessHost.start, ProcessHost.send, []

    def starting(host, job):
        start(host, job)
        if when == "start" and job.number == LEADER:
            os.kill(host._children[LEADER].pid, signal.SIGSTOP)

    def sending(host, index, facts):
        if index == LEADER and any(isinstance(fact, Lease) for fact in facts):
            os.kill(host._children[LEADER].pid, signal.SIGSTOP)
        send(host, index, facts)

    monkeypatch.setattr(ProcessHost, "start", starting)
    monkeypatch.setattr(ProcessHost, "send", sending)
    problem = cut(10, 40)
    result = hslub.solve(problem, Options(threads=2, time_limit=60), events.append)
    assert (result.status, result.cost) == (Status.OPTIMAL, optimum(problem))
    assert result.threads[LEADER].doing == "silent"
    assert any(isinstance(e, Message) and e.warning and "ub fell silent" in e.text for e in events)
