"""Solves in which a solver thread's process is suspended."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import hslub
from hslub import Control, Message, ProblemBuilder, Progress, tuning
from hslub.parallel import liveness
from hslub.solving.registry import TECHNIQUES


def cut(size, edges):
    """A weighted maximum cut."""
    random, builder = np.random.default_rng(1), ProblemBuilder("cut")
    variables = [builder.add_variable(f"x{number}", 2) for number in range(size)]
    for _ in range(edges):
        builder.add_table(
            [variables[each] for each in random.choice(size, 2, replace=False)],
            np.eye(2, dtype=int) * random.integers(1, 4),
        )
    return builder.build()


def only_the_tree_search(monkeypatch):
    """With no probe, and with little patience for a silent thread."""
    others = [technique.name for technique in TECHNIQUES if technique.name != "tree"]
    monkeypatch.setenv("HSLUB_WITHOUT", ",".join(others))
    monkeypatch.setattr(tuning.Portfolio, "PROBE_SECONDS", 0)
    monkeypatch.setattr(liveness, "SILENT_SECONDS", 1.5)


class Solve:
    """A solve on another thread, and what it has said so far."""

    def __init__(self, executor, problem, options):
        self.control, self.events = Control(), []
        self.future = executor.submit(
            hslub.solve, problem, options, self.events.append, control=self.control
        )

    def said(self, text):
        return [each for each in self.events if isinstance(each, Message) and text in each.text]

    def threads(self):
        latest = [event for event in self.events if isinstance(event, Progress)][-1:]
        return [thread for event in latest for thread in event.threads]

    def doing(self):
        return sorted(thread.doing for thread in self.threads())


@contextlib.contextmanager
def solving(problem, options):
    with ThreadPoolExecutor() as executor:
        solve = Solve(executor, problem, options)
        try:
            yield solve
        finally:
            solve.control.stop()
