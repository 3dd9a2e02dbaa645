"""Turns: who runs, and that nobody can keep the others waiting."""

import subprocess
import sys
import threading
from itertools import combinations

import numpy as np

from hslub import Options, ProblemBuilder, tuning
from hslub.network import sizes
from hslub.oracles.sat.engine import Engine
from hslub.parallel.technique import Technique
from hslub.solving import portfolio
from tests.support.app import wait_for
from tests.support.engine import network_of, random_problem, run_techniques

NETWORK = next(filter(None, map(network_of, map(random_problem, range(99)))))


def test_a_long_library_call_loses_its_turn_and_gets_it_back():
    others_ran, log = threading.Event(), []

    def stuck(turn):
        turn.step_out()
        log.append(others_ran.wait(60))
        turn.tick()
        log.append("back")

    def other(turn):
        others_ran.set()
        while "back" not in log:
            turn.tick()

    run_techniques(
        NETWORK, [Technique("stuck", "", stuck), Technique("other", "", other, library=1)]
    )
    assert log == [True, "back"]


def test_a_thread_in_a_long_call_sends_signs_of_life(monkeypatch):
    monkeypatch.setattr(tuning.Scheduler, "SIGN_OF_LIFE_SECONDS", 0)
    signs = []

    def busy(turn):
        signs.extend(wait_for(lambda: turn.replica.channel.reports))

    run_techniques(NETWORK, [Technique("busy", "", busy)])
    assert {(sign.stats.doing, len(sign.seconds)) for sign in signs} == {("busy", 0)}


def test_an_easy_problem_starts_no_process_and_loads_no_library(samples):
    script = (
        "import os, sys, hslub, hslub.tuning as t\n"
        "t.Portfolio.PROBE_SECONDS, os.fork, os.posix_spawn = 60, None, None\n"
        f"print(hslub.solve(hslub.read({str(samples / 'clique.wcsp')!r})).status)\n"
        "assert not {'highspy', 'pysat'} & set(sys.modules)\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal\n", "")


def test_the_papers_loops_keep_their_libraries_out_of_the_callers_process(samples):
    script = (
        "import sys, hslub, hslub.tuning as t\n"
        "t.Portfolio.PROBE_SECONDS = 60\n"
        f"problem = hslub.read({str(samples / 'figure1.wcsp')!r})\n"
        "print(hslub.solve(problem, hslub.Options(preset='paper')).cost)\n"
        "assert not {'highspy', 'pysat'} & set(sys.modules)\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("20\n", "")


def test_on_a_large_network_the_early_techniques_go_first(monkeypatch):
    monkeypatch.setattr(sizes, "_LARGE", 0)
    monkeypatch.setattr(tuning.Scheduler, "HEAD_START", 1e9)
    log = []

    def early(turn):
        while turn.seconds < 0.02:
            turn.tick()
        log.append("early")

    late = Technique("late", "", lambda turn: log.append("late"))
    run_techniques(NETWORK, [late, Technique("early", "", early, early=True)])
    assert log == ["early", "late"]


def test_on_a_large_network_only_the_shared_searches_run_on_both_threads(monkeypatch):
    monkeypatch.setattr(sizes, "_LARGE", 0)
    one, other = (
        {each.technique.name for each in own if each.leads or not each.technique.once}
        for own in portfolio.plan(Options(threads=2), NETWORK).techniques
    )
    assert "tree" in one & other and "merging" in one - other and "annealing" in other - one
    assert "HS-lb" in one and not {"HS-ub", "seeded"} & (one | other)
    assert portfolio.probe_of(portfolio.plan(Options(threads=2), NETWORK), NETWORK) is None


def test_the_probe_does_not_wait_for_large_tables_to_become_clauses():
    def probed(values):
        builder, rng = ProblemBuilder(), np.random.default_rng(0)
        variables = [builder.add_variable(f"x{index}", values) for index in range(10)]
        for scope in combinations(variables, 2):
            builder.add_table(scope, rng.integers(9, size=(values, values)))
        network = network_of(builder.build())
        probe = portfolio.probe_of(portfolio.plan(Options(threads=2), network), network)
        return [{each.technique.name for each in own} for own in probe.techniques]

    assert {"tree", "learning", "HS-lb"} <= probed(3)[0]
    assert probed(20) == [{"parts", "tree"}, {"parts", "tree", "annealing"}]


def test_a_sat_call_can_step_out_and_ticks_before_it_is_read():
    log = []
    engine = Engine("glucose42", lambda: log.append("tick"), lambda: log.append("out"))
    engine.add([1, 2])
    assert engine.solve([-1]) and log == ["tick", "out", "tick"]
