"""Presolve keeps the optimum, and its way back gives solutions of the same cost."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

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


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.integers(2, 4))
def test_interchangeable_values_are_ordered(rng, colours):
    pairs = [pair for pair in itertools.combinations(range(6), 2) if rng.random() < 0.7]
    same = np.eye(colours, dtype=np.int64)
    tables = [Table(pair, rng.randint(1, 5) * rng.choice([same, same, 1 - same])) for pair in pairs]
    uneven = rng.random() < 0.3
    problem = Problem(
        "colours", (colours,) * 6, (*tables, Table((0, 1), np.diag(range(colours)) * uneven))
    )
    presolve = Presolve(translate(problem, None, nothing), print, nothing)
    before = len(presolve.network.unary)
    presolve.run(["components", "elimination"])
    assert min(cost for cost in wanted_costs(presolve.network) if cost is not None) == optimum(
        problem
    )
    assert uneven or len(presolve.network.unary) < before
