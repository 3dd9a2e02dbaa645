"""A solver that is kept, against enumeration, over random sequences of changes."""

import math
from random import Random

import pytest

import hslub
from hslub import tuning
from tests.support.effort import cases
from tests.support.named import named_model, optimum, random_rule


def change(solver, rng, step):
    xs = [solver.variable(("x", at)) for at in range(4)]
    names = sorted({f.given_name for f in solver.build().functions} - {""})
    match rng.randrange(7):
        case 0 | 1:
            random_rule(rng, xs)(solver, penalty=rng.choice([1, 0.5, math.inf]), name=f"r{step}")
        case 2 if names:
            solver.remove(rng.choice(names))
        case 3:
            solver.set_objective(sum(rng.randint(-2, 2) * x for x in xs))
        case 4 if step < 2:
            solver.add(solver.add_variable(f"y{step}", 2) + xs[0] >= 1, penalty=2, name="new")
        case 5 if "table" in names:
            solver.reweight("table", rng.choice([2, 0.5]))
        case 6 if "a" in names:
            solver.harden("a")
    x, y = rng.sample(xs, 2)
    value = rng.choice(x.domain.values)
    return rng.sample([x == value, x != value, x >= value, x + y <= 3, y <= 1], rng.randint(0, 2))


@pytest.mark.parametrize("seconds", [1e-9, 5])
def test_each_solve_agrees_with_a_fresh_one(seconds, monkeypatch):
    monkeypatch.setattr(tuning.Series, "LEAST_SECONDS", seconds)
    statuses = set()
    for seed in range(cases(25)):
        rng, solver = Random(seed), named_model(seed, kind=hslub.Solver, hard=0.1)
        for step in range(7):
            assumed = change(solver, rng, step)
            result = solver.solve(hslub.Options(in_process=True), assume=assumed)
            (fresh := hslub.ProblemBuilder.from_problem(solver.build())).add(assumed)
            assert result.cost == optimum(problem := fresh.build()), (seed, step)
            assert result.solution is None or problem.evaluate(result.solution) == result.cost
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_an_assumption_is_named_in_a_conflict_and_then_forgotten():
    solver = hslub.Solver()
    x, y = (solver.add_variable(name, 1000) for name in "xy")
    solver.add(x + y <= 10, name="room")
    solver.add_linear_cost(-x)
    refused = solver.solve(assume=[x >= 8, y >= 5, y <= 900])
    assert [*map(str, refused.conflict)] == [
        "room: x + y <= 10",
        "assumption: x >= 8",
        "assumption: y >= 5",
    ]
    assert solver.solve().assignment == {"x": 10, "y": 0}


def test_a_change_that_the_best_solution_survives_needs_no_search(samples):
    solver = hslub.Solver.from_problem(hslub.read(samples / "satellite.wcsp"))
    first, events = solver.solve(), []
    solver.fix(0, first.solution[0])
    again = solver.solve(on_event=events.append)
    assert (again.status, again.cost) == ("optimal", first.cost)
    assert {e.thread for e in events if isinstance(e, hslub.BoundsImproved)} == {"kept"}
