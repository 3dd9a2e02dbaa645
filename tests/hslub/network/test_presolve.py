"""Presolve keeps the optimum, and its way back gives solutions of the same cost."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hslub import Options, Problem, ProblemBuilder, Status, solve
from hslub.network.postsolve import back, forward
from hslub.network.presolve import Presolve
from hslub.network.presolve.dominance import undominated
from hslub.network.presolve.equivalences import substituted
from hslub.network.translate import translate
from hslub.problem.functions import FORBIDDEN, Clause, Table
from hslub.solving.ablation import VARIABLE
from tests.support.effort import cases
from tests.support.engine import (
    Linear,
    assignments,
    network_of,
    optimum,
    problems,
    total,
    wanted_costs,
)


def nothing():
    pass


@pytest.mark.parametrize("without", ["", "components", "components,elimination"])
def test_the_optimum_survives(without):
    @settings(max_examples=cases(80))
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


@settings(max_examples=cases(40))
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


def covering(rng):
    """Sets with prices, in clauses that are mostly hard. A few are negated, or in a table."""
    signs = [rng.random() < 0.8 for _ in range(8)]
    prices = [rng.randint(0, 3) for _ in signs]
    functions = [Table((x,), np.array([0, prices[x]])[:: 2 * signs[x] - 1]) for x in range(8)]
    for _ in range(rng.randint(2, 9)):
        scope = rng.sample(range(8), rng.randint(2, 6))
        literals = tuple((x, int(signs[x] ^ (rng.random() < 0.05)), True) for x in scope)
        functions.append(Clause(literals, rng.choice([FORBIDDEN, FORBIDDEN, 2])))
    functions += [Table((0, 1), np.array([[0, 3], [1, 2]]))] * (rng.random() < 0.3)
    return Problem("covering", (2,) * 8, tuple(functions))


def test_dominance_keeps_the_optimum_of_covering_problems():
    shrunk = 0
    for seed in range(80):
        network = network_of(covering(random.Random(seed)))
        if found := undominated(network, nothing):
            (smaller, step), shrunk = found, shrunk + 1
            values = map(np.array, assignments(smaller.domains))
            best = min((v for v in values if smaller.cost(v) is not None), key=smaller.cost)
            least = min(cost for cost in wanted_costs(network) if cost is not None)
            assert smaller.cost(best) == network.cost(step.back(best.astype(int))) == least
    assert shrunk > 50


def test_dominance_solves_the_dominating_set_of_a_path():
    prices = [Table((x,), np.array([0, 1])) for x in range(30)]
    around = [range(max(x - 1, 0), min(x + 2, 30)) for x in range(30)]
    clauses = [Clause(tuple((x, 1, True) for x in own)) for own in around]
    problem = Problem("path", (2,) * 30, (*prices, *clauses))
    presolve = Presolve(translate(problem, None, nothing), print, nothing)
    presolve.run(["components", "elimination"])
    assert presolve.network.empty and presolve.network.constant == 10


def test_substituting_equivalent_variables_keeps_every_cost():
    rewritten = 0
    for seed in range(120):
        rng = random.Random(seed)
        size, count = rng.choice([(2, 7), (3, 5)])
        functions = []
        for _ in range(3):
            matching = np.eye(size, dtype=np.int64)[rng.sample(range(size), size)]
            table = np.where(matching, rng.randint(0, 2), FORBIDDEN)
            functions.append(Table(tuple(rng.sample(range(count), 2)), table))
        for costs in [FORBIDDEN], [1, 3]:
            terms = {(x, rng.randrange(size)): rng.randint(-4, 4) for x in range(count)}
            functions.append(Linear(terms, rng.randint(-3, 3), costs))
        network = network_of(Problem("twins", (size,) * count, tuple(functions)))
        if network and (found := substituted(network)):
            rewritten += 1
            assert wanted_costs(found[0]) == wanted_costs(network)
    assert rewritten > 40


def test_a_number_does_not_exceed_its_copy():
    builder = ProblemBuilder()
    bits = [[builder.add_variable(f"{name}{i}", 2) for i in range(60)] for name in "ab"]
    for a, b in zip(*bits, strict=True):
        builder.add_linear({a: 1, b: -1}, "==", 0)
    weights = {
        x: sign << i for sign, own in zip((1, -1), bits, strict=True) for i, x in enumerate(own)
    }
    builder.add_linear(weights, ">=", 1)
    assert solve(builder.build(), Options(time_limit=20)).status is Status.INFEASIBLE


@pytest.mark.parametrize("seed", range(25))
def test_a_short_equation_leaves_just_the_values_of_its_solutions(seed):
    rng, builder = random.Random(seed), ProblemBuilder()
    weights = {builder.add_variable(f"x{i}", 2): rng.randint(3, 40) for i in range(7)}
    builder.add_linear(weights, "==", rng.randint(20, 90))
    problem = builder.build()
    solutions = [values for values in assignments(problem.domains) if total(problem, values) == 0]
    presolve = Presolve(translate(problem, None, nothing), print, nothing)
    presolve.run(["components", "elimination", "dominance", "symmetry"])
    assert presolve.network.hopeless == (not solutions)
    if solutions:
        assert presolve.network.size == sum(
            len(set(own)) > 1 for own in zip(*solutions, strict=True)
        )
