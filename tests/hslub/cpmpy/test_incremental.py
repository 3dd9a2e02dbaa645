"""Assumptions, cores, and a model that grows between solves."""

from itertools import product
from random import Random

import cpmpy as cp
import pytest
from cpmpy.solvers.utils import SolverLookup
from cpmpy.tools.explain import mus

from hslub.cpmpy import CPM_hslub, register
from tests.support.effort import cases


def random_constraint(rng, xs, bs):
    (x, y, z), (a, b), k = rng.sample(xs, 3), rng.sample(bs, 2), rng.randint(0, 4)
    return rng.choice(
        [
            x + y >= k,
            x == y + 1,
            z == x * y,
            a.implies(x != y),
            (~b).implies(cp.AllDifferent(x, y, z)),
            a == (x + z <= k),
            a | ~b,
            a.implies(x > y + 1) & b.implies(y > 1),
            a.implies(x + y + z == k) & (~a).implies(z > k),
            cp.max([x, y]) == z,
            b.implies(x // (y - 1) == 1),
            cp.cpm_array([3, 0, 2, 1])[x] >= y,
            x <= k,
        ]
    )


def best(variables, constraints, objective):
    found = []
    for values in product(*(range(each.lb, each.ub + 1) for each in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        if all(constraint.value() for constraint in constraints):
            found.append(0 if objective is None else objective.value())
    return min(found, default=None)


def test_each_solve_of_a_growing_model_agrees_with_enumeration():
    cores = 0
    for seed in range(cases(25)):
        rng, solver, added, objective = Random(seed), CPM_hslub(), [], None
        xs, bs = [*cp.intvar(0, 3, 3)], [*cp.boolvar(2)]
        for _ in range(5):
            solver += (constraint := random_constraint(rng, xs, bs))
            added.append(constraint)
            if rng.random() < 0.4:
                objective = rng.choice([xs[0] - 2 * xs[1], cp.max(xs) - bs[0], abs(xs[2] - 2)])
                solver.minimize(objective) if rng.random() < 0.5 else solver.maximize(-objective)
            assumed = [rng.choice([b, ~b]) for b in bs if rng.random() < 0.9]
            if solver.solve(assumptions=assumed, in_process=True):
                assert all(each.value() for each in added + assumed), seed
                reached = 0 if objective is None else objective.value()
                assert reached == best(xs + bs, added + assumed, objective), seed
            else:
                assert {*solver.get_core()} <= {*assumed}, seed
                assert best(xs + bs, added + solver.get_core(), None) is None, seed
                cores += len(solver.get_core())
    assert cores


def test_what_is_translated_stays():
    x = cp.intvar(0, 9, 4, name="x")
    (solver := CPM_hslub(cp.Model(cp.AllDifferent(x)))).solve()
    before = solver.native_model.functions
    solver += x[0] + cp.intvar(1, 2, name="y") == x[1]
    assert solver.solve() and solver.native_model.functions[: len(before)] == before
    assert solver.solveAll() == (9 + 8) * 8 * 7


def test_cpmpys_tools_find_the_solver_once_it_is_registered(monkeypatch):
    monkeypatch.setattr(SolverLookup, "base_solvers", vars(SolverLookup)["base_solvers"])
    register()
    x, y = cp.intvar(0, 9, 2)
    rules = [x > y, x + y < 15, y > x, x != 3]
    assert {*mus(rules, solver="hslub")} == {rules[0], rules[2]}


def test_only_literals_are_assumed_and_only_a_refutation_has_a_core():
    solver = CPM_hslub(cp.Model((x := cp.intvar(0, 3)) > 1))
    with pytest.raises(TypeError, match="Boolean variable or its negation"):
        solver.solve(assumptions=[x > 2])
    assert solver.solve()
    with pytest.raises(AssertionError, match="unsatisfiable"):
        solver.get_core()
