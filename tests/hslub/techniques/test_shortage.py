"""Counting, which refutes what clause learning cannot, and never refutes a solvable problem."""

import pytest
from hypothesis import assume, given, settings

import hslub
from hslub.techniques.shortage import seek_a_shortage
from tests.support.effort import cases
from tests.support.engine import network_of, optimum, problems, run_loop


def staffing(people):
    model = hslub.ProblemBuilder()
    staff = [model.add_variable(f"p{at}", ["a", "b", "c", "off"]) for at in range(people)]
    model.add_count(staff, "off", "<=", 9, name="spare")
    for shift, needed in zip("abc", (19, 19, 18), strict=True):
        model.add_count(staff, shift, ">=", needed, name=f"need {shift}")
    return model.build()


@pytest.mark.parametrize("people", [55, 56])
def test_three_counts_need_their_sum(people):
    assert run_loop(network_of(staffing(people)), seek_a_shortage).pool.closed == (people == 55)


def test_the_cause_is_those_counts_alone():
    result = hslub.solve(staffing(55), hslub.Options(time_limit=60))
    assert result.status == "infeasible" and len(result.conflict) == 3
    assert "spare" not in result.explanation


@settings(max_examples=cases(100))
@given(problems())
def test_it_refutes_nothing_that_has_a_solution(problem):
    assume(network := network_of(problem))
    assert not run_loop(network, seek_a_shortage).pool.closed or optimum(problem) is None
