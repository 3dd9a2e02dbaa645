"""A named rule that is removed, softened, hardened, reweighted or capped."""

import math
from decimal import Decimal
from random import Random

import pytest

import hslub
from hslub.formats.stored import restore, store
from tests.support.effort import cases
from tests.support.named import named_model, optimum, parts, solutions, totals

IN_PROCESS = hslub.Options(in_process=True)


@pytest.mark.parametrize("penalty", [None, 3, 0.25])
def test_it_is_as_if_the_rule_had_been_written_so(penalty):
    for seed in range(cases(60)):
        model = hslub.ProblemBuilder.from_problem(named_model(seed, hard=0.5).build())
        model.remove("b") if penalty is None else model.soften("b", penalty)
        assert totals(model.build()) == totals(
            named_model(seed, {"b": penalty}, hard=0.5).build()
        ), seed


def test_a_hardened_rule_keeps_just_the_solutions_that_did_not_pay_for_it():
    for seed in range(cases(60)):
        before = (model := named_model(seed, hard=0)).build()
        model.harden("a")
        kept = {v: t for v, t in totals(before).items() if t is not None}
        kept = {v: t for v, t in kept.items() if "a" not in before.breakdown(v)}
        assert {v: t for v, t in totals(model.build()).items() if t is not None} == kept, seed


@pytest.mark.parametrize("name", ["a", "table", "sum"])
def test_reweighting_multiplies_that_part_of_each_total(name):
    for seed in range(cases(20)):
        before = (model := named_model(seed, hard=0)).build()
        model.reweight(name, factor := Random(seed).choice([0, 3, Decimal("0.15")]))
        after = model.build()
        for values in solutions(before):
            more = (factor - 1) * before.breakdown(values).get(name, 0)
            assert after.evaluate(values) == before.evaluate(values) + more, seed


@pytest.mark.parametrize("name", ["a", "table", "sum", "*"])
def test_a_cap_is_solved_stored_and_written_as_it_is_defined(name, tmp_path):
    for seed in range(cases(25)):
        before = (model := named_model(seed, hard=0)).build()
        sign, names = -1 if before.units.maximize else 1, [name] * (name != "*")
        paid = {values: parts(before, values, names)[0] for values in solutions(before)}
        most = Random(seed).choice(sorted({*paid.values()})[:4] or [0])
        model.cap(name, sign * most)
        problem = model.build()
        assert solutions(problem) == [values for values in paid if paid[values] <= most], seed
        assert hslub.solve(problem, IN_PROCESS).cost == optimum(problem), seed
        hslub.write(problem, tmp_path / "capped.cfn")
        for again in hslub.read(tmp_path / "capped.cfn"), restore(store(problem).data):
            assert totals(again) == totals(problem), seed


def test_a_cap_on_wide_integers_and_a_later_weight():
    model = hslub.ProblemBuilder()
    x, y = (model.add_variable(name, 10**9) for name in "xy")
    model.add(x + y >= 10**8)
    model.add_linear_cost(2 * x, name="cheap")
    model.add(y <= 5, penalty=3, name="dear")
    model.cap("cheap", 1001)
    model.reweight("cheap", 0.5)
    assert hslub.solve(model.build()).assignment == {"x": 500, "y": 10**8 - 500}


def small():
    model = hslub.ProblemBuilder()
    x = model.add_variable("x", 9)
    for day in 1, 2:
        model.add(x >= 3 * day, name=("cover", day))
    model.fix(x, 7, name="promise")
    model.add_linear_cost(x, name="wages")
    return model


@pytest.mark.parametrize(
    ("names", "cost"),
    [
        (["promise"], 6),
        (["promise", ("cover", 2)], 3),
        (["promise+cover"], 0),
        (["p*", "(cover,*"], 0),
    ],
)
def test_a_name_picks_a_rule_a_group_or_a_pattern(names, cost):
    model = small()
    for name in names:
        model.remove(name)
    assert optimum(model.build()) == cost


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.remove("cuver"), "named 'cuver'; did you mean 'cover'"),
        (lambda m: m.soften("wages", 2), "has costs, not one penalty"),
        (lambda m: m.soften("cover", -1), "cannot be negative"),
        (lambda m: m.soften("cover", math.pi), "round it"),
        (lambda m: m.reweight("cover", 2), "soften it first"),
        (lambda m: m.reweight("wages", 2**62), "not below 2\\^63"),
        (lambda m: m.cap("cover", 2), "no cost to cap"),
        (lambda m: m.set_objective({"y": 1}), "no variable 'y'"),
    ],
)
def test_a_mistake_changes_nothing(change, message):
    model = small()
    with pytest.raises(hslub.InputError, match=message):
        change(model)
    assert totals(model.build()) == totals(small().build())


def test_a_circuit_cannot_be_made_soft():
    model = hslub.ProblemBuilder()
    model.add_circuit([model.add_variable(("next", at), 4) for at in range(4)], name="tour")
    with pytest.raises(hslub.InputError, match="always hard"):
        model.soften("tour", 1)


def test_new_costs_are_free_of_the_bound_that_a_file_had_for_the_old(tmp_path):
    (model := small()).add(model.variable("x") <= 1, name="limit")
    hslub.write(model.build(), tmp_path / "small.cfn")
    model = hslub.ProblemBuilder.from_problem(hslub.read(tmp_path / "small.cfn"))
    model.soften("limit", 1000)
    assert optimum(model.build()) == 6007


def test_a_row_that_gave_a_column_its_range_cannot_be_removed(tmp_path):
    text = "Maximize\n obj: x\nSubject To\n a: x <= 3\n b: x <= 8\nGeneral\n x\nEnd\n"
    (tmp_path / "open.lp").write_text(text)
    problem = restore(store(hslub.read(tmp_path / "open.lp")).data)
    with pytest.raises(hslub.InputError, match="'x' has only the values"):
        hslub.ProblemBuilder.from_problem(problem).remove("a")
