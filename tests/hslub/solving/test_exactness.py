"""Whole solves against enumeration."""

import numpy as np
import pytest
from hypothesis import given, settings

from hslub import BoundsImproved, Options, Problem, SolutionFound, Status, solve
from hslub.problem.functions import Clause, Table
from hslub.solving.ablation import VARIABLE
from tests.support.effort import cases
from tests.support.engine import optimum, problems, total


def check(problem, **options):
    events, best = [], optimum(problem)
    result = solve(problem, Options(**options), events.append)
    if best is None:
        assert (result.status, result.cost, result.solution) == (Status.INFEASIBLE, None, None)
        assert result.explanation
        return
    assert result.status == Status.OPTIMAL, result
    assert result.lower_bound == result.upper_bound == total(problem, result.solution) == best
    bounds = [event for event in events if isinstance(event, BoundsImproved)]
    lowers = [event.lower for event in bounds]
    uppers = [event.upper for event in bounds if event.upper is not None]
    assert lowers == sorted(lowers) and lowers[-1] == best
    assert uppers == sorted(uppers, reverse=True) and uppers[-1] == best
    for event in events:
        if isinstance(event, SolutionFound):
            assert total(problem, event.solution) == event.cost


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize("algorithm", ["lb", "ub", "lub"])
def test_every_algorithm_and_preset(preset, algorithm, monkeypatch):
    monkeypatch.setenv(VARIABLE, "components")  # or presolve alone would solve all of these

    @settings(max_examples=cases(40))
    @given(problems())
    def run(problem):
        check(problem, preset=preset, algorithm=algorithm, in_process=True)

    run()


@pytest.mark.parametrize("threads", [1, 2, 5])
@pytest.mark.parametrize("preset", ["default", "paper"])
def test_in_processes(preset, threads, monkeypatch):
    monkeypatch.setenv(VARIABLE, "components")

    @settings(max_examples=5)
    @given(problems())
    def run(problem):
        check(problem, preset=preset, threads=threads)

    run()


@settings(max_examples=cases(200))
@given(problems())
def test_with_all_of_presolve(problem):
    check(problem, in_process=True)


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_the_largest_cost_is_exact(preset):
    costs = np.array([[2**63 - 1, 2**63 - 2], [2**63 - 1, 2**63 - 1]])
    unary = Table((1,), np.array([1, 1]))
    problem = Problem("edge", (2, 2), (Table((0, 1), costs), unary), 2**63)
    assert solve(problem, Options(preset=preset)).cost == 2**63 - 1


def test_a_problem_without_variables():
    assert solve(Problem("empty", (), (Table((), np.array(7)),))).cost == 7


def test_a_clause_that_names_both_values_always_holds(monkeypatch):
    monkeypatch.setenv(VARIABLE, "components,merging")
    both = Clause(((0, 0, True), (0, 1, True), (1, 0, True)))
    ones = (Table((variable,), np.array([1, 0])) for variable in range(2))
    check(Problem("tautology", (2, 2), (both, *ones)), algorithm="ub", in_process=True)
