"""Variables that are held as integers, from the builder to the result."""

import random
from itertools import combinations

import cpmpy
import numpy as np
import pytest

import hslub
from hslub.cpmpy import CPM_hslub
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
from hslub.solving.ablation import VARIABLE
from hslub.solving.registry import TECHNIQUES
from hslub.techniques import seeded
from tests.support.effort import cases
from tests.support.engine import assignments, total
from tests.support.files import parsed
from tests.support.integers import random_integer_problem

WIDE = 2**31


def solved(problem, **options):
    return hslub.solve(problem, hslub.Options(in_process=True, threads=1, **options))


def network_of(problem):
    presolve = Presolve(translate(problem, problem.top, lambda: None), print, lambda: None)
    presolve.run()
    return presolve.network


def all_costs(problem):
    costs = (total(problem, values) for values in assignments(problem.domains))
    return sorted(cost for cost in costs if cost is not None)


def job_shop(seed, jobs, machines, unit=1):
    """With a Boolean and two big-M rows for each pair of tasks on a machine."""
    rng, model = random.Random(seed), hslub.ProblemBuilder()
    horizon = 10 * jobs * machines * unit
    end, tasks = model.add_variable("end", horizon), [[] for _ in range(machines)]
    model.add_linear({end: 1}, "<=", 0, penalty=1)
    for job in range(jobs):
        chain = [model.add_variable(f"s{job}_{k}", horizon) for k in range(machines)] + [end]
        for k, machine in enumerate(rng.sample(range(machines), machines)):
            length = rng.randint(1, 9) * unit
            model.add_linear({chain[k + 1]: 1, chain[k]: -1}, ">=", length)
            for other, others_length in tasks[machine]:
                first, big = model.add_variable(f"b{chain[k]}_{other}", 2), 2 * horizon
                model.add_linear({other: 1, chain[k]: -1, first: -big}, ">=", length - big)
                model.add_linear({chain[k]: 1, other: -1, first: big}, ">=", others_length)
            tasks[machine].append((chain[k], length))
    return model.build()


@pytest.mark.parametrize("way", ["learning", "lp-learning", "default", "paper", "list"])
def test_random_problems_against_enumeration(way, monkeypatch):
    options = {"paper": {"preset": "paper"}, "list": {"solutions": 6}}.get(way, {})
    for seed in random.Random(way).sample(range(10**6), cases(60)):
        problem = random_integer_problem(seed)
        alone = any(t.name == way and t.suits(network_of(problem)) for t in TECHNIQUES)
        monkeypatch.setenv(VARIABLE, ",".join(t.name for t in TECHNIQUES if t.name != way) * alone)
        result, costs = solved(problem, **options), all_costs(problem)
        assert result.reason == "proved", seed
        assert [s.cost for s in result.solutions] == costs[: options.get("solutions", 1)], seed


def test_a_range_of_two_billion_values_is_never_listed(tmp_path):
    model = hslub.ProblemBuilder()
    a, b = model.add_variable("a", WIDE), model.add_variable("b", range(-5, 3 * WIDE - 5, 3))
    model.add_linear({a: 2, b: 3}, "<=", -15, penalty=1)
    model.add_linear({a: 3, b: 5}, ">=", 9_000_000_001)
    model.forbid([a], [[2]])
    model.add_all_different([a, b])
    hslub.write(model.build(), tmp_path / "wide.cfn")
    least = min(
        2 * x + 3 * y + 15
        for x in (0, 1, *range(3, 40))
        for y in range(1_799_999_950, 1_800_000_050)
        if y % 3 == 1 and 3 * x + 5 * y >= 9_000_000_001
    )
    for problem in model.build(), hslub.read(tmp_path / "wide.cfn"):
        result = solved(problem, exact=True)
        assert (result.status, result.cost) == ("optimal", least)
        assert result.assignment["b"] % 3 == 1


@pytest.mark.parametrize("slopes", [(1, 1), (1000, 999)])
def test_rows_that_push_each_other_a_step_at_a_time_are_summed(slopes):
    model = hslub.ProblemBuilder()
    x, y, z = (model.add_variable(name, WIDE) for name in "xyz")
    model.add_linear({x: 1}, "<=", 0, penalty=1)
    model.add_linear({x: slopes[0], y: -slopes[1]}, ">=", 1000, name="first")
    model.add_linear({y: 1, z: -1}, ">=", 1000, name="second")
    model.add_linear({z: 1, x: -1}, ">=", 0, name="third")
    model.add_linear({z: 1, x: 1}, ">=", 7, name="idle")
    result = solved(model.build(), exact=True)
    if slopes == (1, 1):
        assert result.status == "infeasible"
        assert [rule.name for rule in result.conflict] == ["first", "second", "third"]
    else:
        assert (result.status, result.cost) == ("optimal", 1_000_000)


def test_a_schedule_is_the_same_in_any_unit_of_time():
    small, large = (solved(job_shop(3, 5, 4, unit), exact=True) for unit in (1, 10**6))
    assert (large.status, large.cost) == ("optimal", small.cost * 10**6)


def test_machines_are_found_in_big_m_rows():
    resources = network_of(job_shop(1, 5, 4)).natives["resource"]
    assert np.diff(resources.task_edges).tolist() == [5] * 4
    assert len(set(resources.operands.variables)) == 20


@pytest.mark.parametrize(
    ("cost", "integers"),
    [
        (lambda x: 3 * x, 2),
        (lambda x: 900 - x, 2),
        (lambda x: abs(x - 70), 4),
        (lambda x: x % 7, 1),
    ],
)
def test_a_table_that_is_convex_in_a_few_pieces_needs_no_listing(cost, integers):
    model = hslub.ProblemBuilder()
    x, y = model.add_variable("x", 500), model.add_variable("y", range(10, 400))
    model.add_function([x], cost)
    model.add_linear({x: 1, y: -1}, "==", 3)
    assert len(network_of(model.build()).integers.low) == integers
    assert solved(model.build()).cost == min(map(cost, range(13, 403)))


def test_a_knapsack_that_is_linear_in_a_variable_is_recognised(tmp_path):
    problem = job_shop(2, 3, 3)
    hslub.write(problem, tmp_path / "shop.wcsp")
    assert "knapsackv" in (text := (tmp_path / "shop.wcsp").read_text())
    assert "linear" not in text
    assert len(network_of(parsed(text)).integers.low) == 10
    assert solved(parsed(text)).cost == solved(problem).cost


def test_a_wide_variable_cannot_be_enumerated():
    text = f"p 2 9 1 9\n-{WIDE} -{WIDE}\n2 0 1 -1 alldiff 0 0"
    with pytest.raises(hslub.InputError, match="past the limit of"):
        solved(parsed(text))


@pytest.mark.parametrize("way", ["builder", "cpmpy"])
def test_a_sparse_all_different_on_differences_keeps_every_ruler(way):
    """Golomb rulers with four marks, of which the first is at 0."""
    pairs = [*combinations(range(4), 2)]
    rulers = [(0, *rest) for rest in combinations(range(1, 13), 3)]
    rulers = [marks for marks in rulers if len({marks[b] - marks[a] for a, b in pairs}) == 6]
    if way == "builder":
        model = hslub.ProblemBuilder()
        marks = [model.add_variable(f"mark{at}", 13 if at else 1) for at in range(4)]
        gaps = [model.add_variable(pair, range(1, 13)) for pair in pairs]
        for (a, b), gap in zip(pairs, gaps, strict=True):
            model.add_linear({marks[b]: 1, marks[a]: -1, gap: -1}, "==", 0)
        model.add_all_different(gaps)
        problem = model.build()
    else:
        x = cpmpy.intvar(0, 12, shape=4)
        apart = cpmpy.AllDifferent([x[b] - x[a] for a, b in pairs])
        problem = CPM_hslub(cpmpy.Model(x[0] == 0, x[:-1] < x[1:], apart)).native_model
    assert "all_different" in network_of(problem).natives
    assert len(solved(problem, solutions="all").solutions) == len(rulers)


def test_a_wide_variable_of_which_few_values_are_named_is_not_listed():
    model = hslub.ProblemBuilder()
    a, b = model.add_variable("a", 300_000), model.add_variable("b", 2)
    model.add_table([a], range(300_000))
    model.forbid([a], [[0], [1]])
    model.add_linear({(a, 2): 5, (b, 1): -1}, "<=", 0)
    assert len(network_of(problem := model.build()).unary) < 100
    assert solved(problem).cost == 3


@pytest.mark.parametrize("size, given", [(2000, True), (WIDE, False)])
def test_highs_gets_no_wide_integers(size, given):
    model = hslub.ProblemBuilder()
    a, b = model.add_variable("a", size), model.add_variable("b", size)
    model.add_linear({a: 3, b: -5}, ">=", 7)
    model.add_linear_cost({a: 2, b: -3})
    assert bool(seeded.suits(network_of(model.build()))) is given


def test_a_listed_variable_that_is_in_many_sums_gets_an_integer():
    model = hslub.ProblemBuilder()
    x, wide = model.add_variable("x", 100), [model.add_variable(("y", k), 10**5) for k in range(9)]
    model.add_function([x], lambda x: 40 * (x % 7))
    model.add([y >= 300 - k * x for k, y in enumerate(wide)])
    model.add_linear_cost(sum(wide) + 3 * x)
    best = min(
        40 * (x % 7) + 3 * x + sum(max(300 - k * x, 0) for k in range(9)) for x in range(100)
    )
    assert len(network_of(model.build()).linears.values) < 500
    assert solved(model.build()).cost == best
