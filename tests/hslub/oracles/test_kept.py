"""A solver that is kept, against enumeration, over random sequences of changes."""

from itertools import product
from random import Random

import pytest

import hslub
from hslub.oracles.learning.kept import KeptSolver, Within
from hslub.problem.functions import FORBIDDEN
from tests.support.effort import cases
from tests.support.integers import random_integer_problem


@pytest.fixture(autouse=True)
def checking(monkeypatch):
    monkeypatch.setenv("HSLUB_CHECKED", "1")


def cost_of(functions, assumptions, values):
    costs = [function.cost(values) for function in functions]
    met = all((low <= values[x] <= high) == inside for x, low, high, inside in assumptions)
    return sum(costs) if met and FORBIDDEN not in costs else None


def least(domains, functions, assumptions):
    costs = (cost_of(functions, assumptions, values) for values in product(*map(range, domains)))
    return min((cost for cost in costs if cost is not None), default=None)


def random_assumption(rng, domains):
    low = rng.randint(-1, domains[variable := rng.randrange(len(domains))])
    return Within(variable, low, low + rng.choice([0, 0, 2, 99]), rng.random() < 0.6)


def test_each_solve_agrees_with_enumeration():
    solved = refuted = 0
    for seed in range(cases(100)):
        rng, problem = Random(seed), random_integer_problem(seed)
        solver, parts, domains = KeptSolver(), {}, problem.domains
        solver.add_variables(domains)
        for _ in range(6):
            if parts and rng.random() < 0.3:
                solver.remove(gone := rng.choice([*parts]))
                del parts[gone]
            functions = rng.choices(problem.functions, k=rng.randint(1, 2))
            parts[solver.add(functions)] = functions
            chosen = [part for part in parts if rng.random() < 0.8]
            assumptions = [random_assumption(rng, domains) for _ in range(rng.randint(0, 2))]
            try:
                answer = solver.solve(assumptions, chosen)
            except OverflowError:
                break
            functions = [function for part in chosen for function in parts[part]]
            assert answer.proved and answer.cost == least(domains, functions, assumptions), seed
            if answer.solution is None:
                blamed = [function for part in answer.parts for function in parts[part]]
                assert least(domains, blamed, answer.assumptions) is None, seed
                refuted += 1
            else:
                assert cost_of(functions, assumptions, answer.solution) == answer.cost, seed
                solved += 1
    assert solved > 20 and refuted > 5


@pytest.mark.parametrize("share", [0.2, 0.45, 0.55, 0.9])
def test_large_costs_are_solved_or_refused_and_never_called_infeasible(share):
    model, cost = hslub.ProblemBuilder(), int(share * 2**60)
    model.add_table([model.add_variable("x", 2)], [0, cost])
    solver = KeptSolver()
    solver.add_variables([2])
    solver.add(model.build().functions)
    if share < 0.5:
        assert solver.solve([Within(0, 1, 1)]).cost == cost
    else:
        with pytest.raises(OverflowError):
            solver.solve([Within(0, 1, 1)])


def test_what_it_learned_outlasts_new_variables_and_a_new_objective():
    model = hslub.ProblemBuilder()
    pigeons = [model.add_variable(("pigeon", at), 6) for at in range(7)]
    model.add_all_different(pigeons[:6])
    for pigeon in pigeons[:6]:
        model.add(pigeon != pigeons[6], name="last")
    late = model.add_variable("late", 2**31)
    model.add_linear_cost(3 * late)
    *rules, objective = model.build().functions
    solver = KeptSolver()
    solver.add_variables([6] * 7)
    first, last = solver.add(rules[:1]), solver.add(rules[1:])
    assert sorted(solver.solve().parts) == [first, last]
    learned = solver.conflicts
    solver.add_variables([2**31])
    solver.add([objective])
    assert solver.solve().solution is None and solver.conflicts <= learned + 1
    solver.remove(last)
    answer = solver.solve([Within(7, 0, 10**9, inside=False)])
    assert (answer.cost, answer.solution[7]) == (3 * (10**9 + 1), 10**9 + 1)
