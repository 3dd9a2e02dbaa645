"""Presolve keeps the optimum, and its way back gives solutions of the same cost."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings

from hslub import Options, Problem, solve
from hslub.network.postsolve import back, forward
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
from hslub.problem.functions import Table
from hslub.solving.ablation import VARIABLE
from tests.support.engine import assignments, optimum, problems, total, wanted_costs


def nothing():
    pass


@pytest.mark.parametrize("without", ["", "components", "components,elimination"])
def test_the_optimum_survives(without):
    @settings(max_examples=80)
    @given(problems(variables=5))
    def run(problem):
        presolve = Presolve(translate(problem, problem.top, nothing), print, nothing)
        presolve.run(without.split(","))
        network = presolve.network
        assume(np.prod(network.domains) < 3000)
        pairs = zip(wanted_costs(network), assignments(network.domains), strict=True)
        cost, values = min((pair for pair in pairs if pair[0] is not None), default=(None, None))
        assert cost == optimum(problem)
        if values is not None:
            whole = back(presolve.steps, np.array(values, np.int64))
            assert total(problem, whole.tolist()) == cost
            assert tuple(forward(presolve.steps, whole)) == values

    run()


def test_finely_graded_tables_are_solved_exactly(monkeypatch):
    rng = np.random.default_rng(3)
    tables = {s: rng.integers(1000, size=(24, 24)) for s in itertools.combinations(range(4), 2)}
    grid = np.ix_(*[np.arange(24)] * 4)
    best = sum(costs[grid[a], grid[b]] for (a, b), costs in tables.items()).min()
    problem = Problem("graded", (24,) * 4, tuple(Table(*item) for item in tables.items()))
    monkeypatch.setenv(VARIABLE, "components")
    assert solve(problem, Options(in_process=True)).cost == best
