"""The CPMpy interface, against CPMpy's own evaluation of generated expressions."""

import contextlib
import math
import subprocess
import sys
from random import Random

import cpmpy as cp
import cpmpy_models
import numpy as np
import pytest
from cpmpy.exceptions import IncompleteFunctionError, NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.solvers.solver_interface import ExitStatus

import hslub
import hstui
from hslub.appkit.functions import kind_of
from hslub.cpmpy import CPM_hslub, listing
from hslub.flattening import functions, global_constraints, tabulation, translation
from tests.support.expressions import (
    CONNECTIVES,
    FUNCTIONS,
    GLOBALS,
    Expressions,
    solutions,
    variables_of,
)

QUICK = {"in_process": True, "threads": 1}


@pytest.fixture(params=["small", "wide"])
def seed(request, monkeypatch):
    """With `wide`, small variables are translated as wide ones would be."""
    if request.param == "wide":
        monkeypatch.setattr(tabulation, "_MOST_ENTRIES", 0)
        monkeypatch.setattr(translation, "_NAMED_VALUES", 2)
        monkeypatch.setattr(translation, "_ORDERED_VALUES", 2)
        monkeypatch.setattr(functions, "_FACTOR_VALUES", 2)
        monkeypatch.setattr(global_constraints, "_LISTED_VALUES", 0)
        monkeypatch.setattr(global_constraints, "_VALUES_PER_EXPRESSION", 0)
    return request.node.name


def listed(model, variables):
    found = []
    count = CPM_hslub(model).solveAll(
        lambda: found.append(tuple(each.value() for each in variables)), **QUICK
    )
    assert count == len(found)
    return sorted(found)


def check(constraint):
    variables = variables_of(constraint)
    expected = [*solutions([constraint], variables)]
    assert listed(cp.Model(constraint), variables) == expected, constraint


@pytest.mark.parametrize("name", GLOBALS)
def test_global_constraints(name, seed):
    check(GLOBALS[name](expressions := Expressions(seed), 0))
    if "optional" not in name:
        check(expressions.booleans[0] == GLOBALS[name](expressions, 0))


@pytest.mark.parametrize("name", CONNECTIVES)
def test_connectives(name, seed):
    check(CONNECTIVES[name](Expressions(seed), 1))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_in_constraints_and_objectives(name, seed):
    expressions = Expressions(seed)
    check(expressions.comparison(1, FUNCTIONS[name](expressions, 1)))
    goal, constraint = FUNCTIONS[name](expressions, 0), expressions.truth(0)
    variables, totals = variables_of(goal, constraint), {}
    for values in solutions([constraint], variables):
        with contextlib.suppress(IncompleteFunctionError):
            totals[values] = goal.value()
    way, pick = expressions.rng.choice([("minimize", min), ("maximize", max)])
    best = [values for values, total in totals.items() if total == pick(totals.values())]
    assert listed(cp.Model(constraint, **{way: goal}), variables) == best, goal


def test_statuses_values_and_constraints_added_later():
    x, b = cp.intvar(2, 5, name="x"), cp.boolvar(name="b")
    solver = CPM_hslub(cp.Model(b == (x > 3)))
    assert solver.status().exitstatus == ExitStatus.NOT_RUN
    assert solver.solve(**QUICK) and solver.status().exitstatus == ExitStatus.FEASIBLE
    solver.maximize(x - 3 * b)
    assert solver.solve(time_limit=60, **QUICK) and solver.status().exitstatus == ExitStatus.OPTIMAL
    assert (solver.objective_value(), x.value(), b.value()) == (3, 3, False)
    assert type(b.value()) is bool and solver.result.upper_bound == 3
    solver += b & (x < 4)
    assert not solver.solve(**QUICK) and solver.status().exitstatus == ExitStatus.UNSATISFIABLE
    assert solver.objective_value() is x.value() is None
    assert CPM_hslub(cp.Model()).solve(**QUICK)
    with pytest.raises(ValueError, match="must be positive"):
        solver.solve(time_limit=0)
    with pytest.raises(NotSupportedError, match="cannot translate"):
        CPM_hslub(cp.Model(cp.DirectConstraint("AddAllDifferent", (x, b)))).solve()


def test_a_limit_on_solutions_and_a_variable_that_nothing_constrains():
    x, free = cp.intvar(0, 3), cp.intvar(0, 2)
    solver = CPM_hslub(cp.Model(x != 1, free >= 0))
    assert solver.solveAll(solution_limit=4, **QUICK) == 4
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    assert solver.solveAll(**QUICK) == 9
    assert solver.status().exitstatus == ExitStatus.OPTIMAL


def test_a_hint_is_the_first_solution():
    x = cp.intvar(0, 500, shape=3)
    solver, seen = CPM_hslub(cp.Model(cp.NoOverlap(x, [5] * 3), minimize=cp.max(x))), []
    solver.solution_hint(x, [100, 300, 200])
    assert solver.solve(gap=100, **QUICK)
    assert x.value().tolist() == [100, 300, 200]
    assert solver.solve(display=lambda: seen.append(solver.objective_value()), **QUICK)
    assert seen == sorted(seen, reverse=True) and seen[-1] == 10


@pytest.mark.parametrize("lowest", [0, 5])
def test_variables_that_only_name_a_part_of_the_objective(lowest):
    x, part, total = cp.intvar(0, 9, shape=2), cp.intvar(lowest, 99), cp.intvar(0, 999)
    model = cp.Model(part == x[0] * x[1], total == part + cp.sum(x), x >= 1, minimize=total)
    solver = CPM_hslub(model)
    assert solver.solve(**QUICK)
    assert (part.value(), total.value()) == ((5, 11) if lowest else (1, 3))
    assert lowest or len(solver.native_model.domains) == 2


def test_wide_variables_their_products_and_float_weights():
    x, y = cp.intvar(-(2**40), 2**40), cp.intvar(1000, 2000)
    model = cp.Model(x == 1009 * 2**25, cp.InDomain(x, [5, 1009 * 2**25]), y * y >= 1009**2)
    solver = CPM_hslub(model)
    solver.minimize(FloatSum([0.5], [y], 0.25))
    assert solver.solve(**QUICK)
    assert (x.value(), y.value(), solver.objective_value()) == (1009 * 2**25, 1009, 504.75)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("job_shop", {"nooverlap", "linear"}),
        ("project", {"cumulative", "linear", "tables"}),
        ("tour", {"circuit", "tables"}),
    ],
)
def test_structure_is_passed_through(name, kinds):
    problem = CPM_hslub(cpmpy_models.MODELS[name](Random(1))).native_model
    assert {kind_of(function) for function in problem.functions} - {"constants"} == kinds
    assert len(problem.domains) < 130


def test_on_the_dashboard(tmp_path, monkeypatch):
    monkeypatch.setenv("HSTUI_HOME", str(tmp_path))
    x = cp.intvar(0, 40, shape=8, name="x")
    model = cp.Model(cp.any(x[3:] == 7), cp.NoOverlap(x[:3], [4] * 3), minimize=cp.sum(x) + 5)
    assert (solver := CPM_hslub(model)).solve(using=hstui.watch, **QUICK)
    assert solver.objective_value() == solver.result.cost == 5 + 4 + 8 + 7


def test_without_cpmpy_the_message_names_the_extra():
    script = "import sys; sys.modules['cpmpy'] = None; import hslub; import hslub.cpmpy"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].endswith("as hstui[cpmpy]")


@pytest.mark.parametrize("limit", [None, 5])
@pytest.mark.parametrize("repeats", [1, 1000])
def test_helpers_do_not_multiply_the_solutions(limit, repeats, monkeypatch):
    """By ever longer plain lists, or once those repeat too much by a distinct one."""
    monkeypatch.setattr(listing, "_FIRST_LENGTH", 20)
    monkeypatch.setattr(listing, "_MOST_REPEATS", repeats)
    builder = hslub.ProblemBuilder()
    for name in "a", "b", "helper":
        builder.add_variable(name, 3 if len(name) == 1 else 40)
    result = listing.all_solutions(2, limit, builder.build(), hslub.Options(**QUICK))
    assert len({each.solution[:2] for each in result.solutions}) == (limit or 9)
    assert result.complete and len(result.solutions) == result.proved_ranks == (limit or 9)


def test_solve_all_keeps_to_the_options_given():
    x, y = cp.intvar(0, 9, name="x"), cp.intvar(0, 1, name="y")
    solver = CPM_hslub(cp.Model(x + y >= 0, minimize=x))
    assert solver.solveAll(within=2, **QUICK) == 6
    assert solver.solveAll(within=2, distinct=["x"], **QUICK) == 3


def test_small_weights_count_on_wide_variables():
    x = cp.intvar(0, 10**6, shape=2)
    solver, total = CPM_hslub(cp.Model(cp.sum(x) <= 10**6)), FloatSum([4e-7, 1e-7], x)
    solver.maximize(total)
    assert solver.solve(time_limit=math.inf, **QUICK) and x.value().tolist() == [10**6, 0]


def test_a_constraint_is_taken_as_it_was_when_it_was_added():
    x, rows, solver = cp.intvar(0, 5, shape=2), np.array([[1, 2]]), CPM_hslub()
    solver += cp.Table(x, rows)
    rows[:] = [[3, 4]]
    assert solver.solve(**QUICK) and x.value().tolist() == [1, 2]


def test_the_exception_of_an_all_different_may_be_a_variable():
    x, spare = cp.intvar(2, 2, shape=2), cp.intvar(0, 3)
    assert CPM_hslub(cp.Model(cp.AllDifferentExceptN(x, spare))).solve(**QUICK)
    assert spare.value() == 2


def test_a_hint_that_is_a_solution_needs_no_time():
    rng = Random(0)
    lengths, weights = ([rng.randint(1, most) for _ in range(40)] for most in (49, 999))
    plan, starts = np.cumsum([0, *lengths[:-1]]), cp.intvar(0, sum(lengths), shape=40)
    model = cp.Model(cp.NoOverlap(starts, lengths), cp.sum(starts * weights) == plan @ weights)
    model.minimize(cp.max(starts + lengths))
    solver = CPM_hslub(model)
    solver.solution_hint(list(starts), plan.tolist())
    assert solver.solve(time_limit=0.001, **QUICK) and solver.objective_value() == sum(lengths)


def test_an_index_into_a_matrix_keeps_every_pair():
    x, y, entry = cp.intvar(1, 3), cp.intvar(0, 3), cp.intvar(0, 9)
    numbers = cp.cpm_array([*range(9), *range(5)])
    model = cp.Model(numbers[4 * x + y] == entry)
    pairs = [(a, b) for a in (1, 2, 3) for b in range(4) if 4 * a + b < 14]
    assert listed(model, [x, y, entry]) == [(a, b, (4 * a + b) % 9) for a, b in pairs]


def test_ends_that_nothing_else_uses_keep_their_bounds_and_get_values():
    starts, ends = cp.intvar(0, 5, shape=2), [cp.intvar(3, 4), cp.intvar(0, 5)]
    model = cp.Model(cp.NoOverlap(starts, [2, 1], ends))
    fitting = [(a, b) for a in (1, 2) for b in range(5) if not a <= b < a + 2]
    assert listed(model, [*starts, *ends]) == [(a, b, a + 2, b + 1) for a, b in fitting]


def test_all_solutions_of_a_negated_circuit():
    x = cp.intvar(-1, 5, shape=4)
    assert CPM_hslub(cp.Model(~cp.Circuit(x))).solveAll(**QUICK) == 7**4 - 6


def test_names_for_parts_and_narrowed_domains_keep_every_solution(seed):
    """Each further variable is an expression over the earlier ones, or has holes."""
    rng = Random(seed)
    for _ in range(25):
        x = [cp.intvar(rng.randint(-2, 0), rng.randint(2, 3)) for _ in range(5)]
        a, b = rng.sample(x[:3], 2)
        parts = [a + 1, -2 * a, a + b, abs(a), cp.max([a, b]), a * b, b, (a + 3) % (b + 3)]
        constraints = [x[3] == rng.choice(parts), rng.choice([*parts, x[3] - a]) == x[4]]
        for variable in rng.sample(x, 2):
            holes = cp.InDomain(variable, rng.sample(range(-3, 5), rng.randint(1, 6)))
            constraints.append(rng.choice([holes, holes, variable >= 1, variable < 1]))
        users = [x[4] != x[0], cp.AllDifferent(x[2:]), cp.Table(x[3:], [[0, 1], [2, 2], [1, 0]])]
        constraints += rng.sample([*users, x[3] == x[4], x[0] == x[4] + 1], rng.randint(0, 2))
        variables = variables_of(*constraints)
        expected = [*solutions(constraints, variables)]
        assert listed(cp.Model(constraints), variables) == expected, constraints


def test_a_domain_with_holes_has_only_its_values():
    x, y = cp.intvar(0, 10**6, name="x"), cp.intvar(0, 10**6, name="y")
    solver = CPM_hslub(cp.Model(cp.InDomain(x, [5, 70, 9000]), y == 2 * x + 1, maximize=y))
    assert solver.native_model.domains == (3,)
    solver.solution_hint([x], [70])
    assert solver.solve(**QUICK) and (x.value(), y.value()) == (9000, 18001)


def test_a_look_up_in_a_large_matrix():
    rng = np.random.default_rng(0)
    matrix, (row, column) = rng.integers(1000, size=(30, 25)), cp.intvar(0, 24, shape=2)
    found = cp.intvar(0, 2000, shape=3)
    flat = cp.cpm_array(matrix.ravel())[25 * row + column]
    solver = CPM_hslub(cp.Model(found[0] + found[1] == flat, found[0] == found[1] + found[2]))
    solver += [found[2] == 2 * found[1], row != column]
    solver.maximize(found[0] + row)
    fits = [(r, c) for r in range(25) for c in range(25) if r != c and matrix[r, c] % 4 == 0]
    assert solver.solve(**QUICK)
    assert solver.objective_value() == max(matrix[r, c] // 4 * 3 + r for r, c in fits)


def test_a_list_can_be_distinct_on_a_variable_that_names_an_expression():
    x, half = cp.intvar(0, 9, name="x"), cp.intvar(0, 9, name="half")
    assert CPM_hslub(cp.Model(half == x // 2)).solveAll(distinct=["half"], **QUICK) == 5
