"""The builder's linear costs, conditions and global constraints, against plain definitions."""

import math
import pickle
from random import Random

import numpy as np
import pytest
from random_models import KINDS, RandomModel

import hslub
from hslub.constraints.boxes import function as boxes
from hslub.constraints.resource import function as scheduling
from hslub.network.translate import translate
from hslub.problem import counting, integers
from hslub.solving.checkpoint import identity
from tests.support.effort import cases

WIDE = 2**31


def solved(problem, **options):
    return hslub.solve(problem, hslub.Options(in_process=True, threads=1, exact=True, **options))


def written(problem, path):
    hslub.write(problem, path)
    return hslub.read(path)


def check_every_solution(model):
    expected = {v: total for v in model.assignments() if (total := model.total(v)) is not None}
    result = solved(model.problem(), solutions="all")
    assert {tuple(each.assignment.values()): each.cost for each in result.solutions} == expected
    assert result.complete


def small_models(kind, count):
    models = (RandomModel((kind, seed), tiny=True, kinds=[kind]) for seed in range(1000))
    small = (model for model in models if math.prod(map(len, model.domains)) <= 500)
    return [next(small) for _ in range(count)]


@pytest.mark.parametrize("kind", KINDS)
def test_definitions_and_written_forms(kind, tmp_path):
    for seed in range(12):
        model, rng = RandomModel((kind, seed), tiny=True, kinds=[kind]), Random(seed)
        copy = written(problem := model.problem(), tmp_path / "copy.cfn")
        for values in [model.hidden, *([*map(rng.choice, model.domains)] for _ in range(10))]:
            named = {("x", x): value for x, value in enumerate(values)}
            assert problem.evaluate(named) == copy.evaluate(named) == model.total(values), seed
            assert problem.breakdown(named) == copy.breakdown(named), seed


@pytest.mark.parametrize("kind", KINDS[1:])
def test_decompositions_keep_every_solution_and_its_cost(kind, monkeypatch):
    for index, model in enumerate(small_models(kind, cases(15))):
        monkeypatch.setattr(integers, "_LISTED_BESIDE_TABLES", [8, 256][index % 2])
        check_every_solution(model)


@pytest.mark.parametrize(
    ("kind", "module", "limit"),
    [
        ("no_overlap", scheduling, "_MOST_ORDERED"),
        ("cumulative", scheduling, "_LARGEST"),
        ("boxes", boxes, "_MOST_ORDERED"),
        ("all_different", counting, "_MANY_VALUES"),
    ],
)
def test_the_decompositions_for_many_items_and_for_large_numbers(kind, module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 0)
    for model in small_models(kind, cases(15)):
        check_every_solution(model)


def shifted_ranges(count, size):
    model = hslub.ProblemBuilder()
    x = [model.add_variable(("x", at), range(at, at + size)) for at in range(count)]
    model.add_all_different(x, name="apart")
    model.add_linear_cost(dict.fromkeys(x, -1))
    return model.build()


def test_an_all_different_on_wide_ranges_lists_no_values():
    problem = shifted_ranges(10, 100_000)
    assert translate(problem, None, lambda: None).network.functions < 300
    assert solved(problem).cost == -sum(range(99_999, 100_009))


def test_a_checkpoint_of_format_3_knows_such_an_all_different():
    assert identity(shifted_ranges(3, 7000), "af61afd0113dd997") == "af61afd0113dd997"


def workshop(unit):
    """One of everything, with times in this unit."""
    model, horizon = hslub.ProblemBuilder(), 20 * unit
    starts = [model.add_variable(("start", task), horizon) for task in range(4)]
    end, first = model.add_variable("end", horizon), model.add_variable("first", horizon)
    extra, speed = model.add_variable("extra", 2), model.add_variable("speed", ["slow", "fast"])
    length = model.add_variable("length", horizon)
    durations = [3 * unit, 4 * unit, length, 2 * unit]
    model.add_element(speed, {"slow": 6 * unit, "fast": 3 * unit}, length)
    model.add_no_overlap(starts[1:], durations[1:], present=[None, None, extra], name="saw")
    model.add_cumulative(starts, durations, [2, 2, 1, 0], 3, name="power")
    model.add_max_equality(end, [*map(list, zip(starts, durations, strict=True))])
    model.add_min_equality(first, starts)
    model.add_linear({first: 1}, ">=", unit, only_if=(speed, "fast"), name="warming up")
    model.add_linear_cost({end: 1, extra: -3 * unit, (speed, "fast"): unit}, name="cost")
    return model.build()


def test_neither_size_nor_answer_depends_on_the_unit_of_time(tmp_path):
    small, large = workshop(100), written(workshop(10**8), tmp_path / "large.cfn")
    networks = [translate(problem, None, lambda: None).network for problem in (small, large)]
    assert networks[1].functions < 2 * networks[0].functions < 300
    assert (solved(small).cost, solved(large).cost) == (800, 8 * 10**8)


def test_an_explanation_names_them():
    model = hslub.ProblemBuilder()
    starts = [model.add_variable(("start", task), 12) for task in "abc"]
    model.add_no_overlap(starts, [4, 4, 4], name="oven")
    model.add_cumulative(starts, [1, 1, 1], [1, 1, 1], 2, name="idle")
    model.add_max_equality(model.add_variable("last", 8), starts, name="closing")
    explanation = solved(model.build()).explanation
    assert explanation.startswith(
        "these 2 rules cannot all hold:\n  oven: no overlap on (start,a), "
    )
    assert explanation.endswith("closing: maximum on last, (start,a), (start,b), (start,c)")
    model = hslub.ProblemBuilder()
    following = {city: model.add_variable(city, [*"abcd"]) for city in "abcd"}
    model.add_circuit(following, name="tour")
    model.require(["a", "b"], lambda a, b: (a, b) == ("b", "a"), name="shuttle")
    assert solved(model.build()).explanation.endswith("on a, b, c, d\n  shuttle: a, b in {(b, a)}")


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    "values", [range(5, WIDE), range(-900, 900, 3), range(400, 0, -1), [7, -2]]
)
def test_a_linear_cost_is_the_sum_as_written(values, maximize, tmp_path):
    model = hslub.ProblemBuilder(maximize=maximize, decimals=1)
    x = model.add_variable("x", values)
    model.add_linear_cost({x: 2.5, (x, values[1]): -0.5}, name="price")
    model.add_linear_cost({x: -1}, name="refund")
    for problem in model.build(), written(model.build(), tmp_path / "a.cfn"):
        value = values[1]
        assert problem.breakdown({"x": value}) == {"price": 2.5 * value - 0.5, "refund": -value}
        totals = [1.5 * x - 0.5 * (x == value) for x in (values[0], values[-1])]
        assert solved(problem).cost == (max if maximize else min)(totals)


def test_a_circuit_of_arcs_leaves_out_a_node_whose_loop_is_taken():
    model = hslub.ProblemBuilder()
    prices = {"ab": 1, "ba": 1, "cd": 1, "dc": 1, "bc": 4, "da": 4, "cc": 3, "dd": 4}
    model.add_circuit([(*arc, model.add_variable(arc, 2)) for arc in prices])
    model.add_linear_cost(prices)
    assert [each.cost for each in solved(model.build(), solutions="all").solutions] == [9, 10]


def test_tuples_as_names(tmp_path):
    names = [("ann", 3), (0, 1), ("a;b", ("9 am", -1), "100%"), ("=(a)",), "=(a)", "'=(a)", ("=5",)]
    model = hslub.ProblemBuilder()
    for name in names:
        model.add_variable(name, 3)
    model.add_variable((np.int64(7), "x"), 1)
    model.add_linear({("ann", 3): 1, ((0, 1), 2): 1, (0, 1): 1}, "==", 5)
    model.add_linear_cost(dict.fromkeys(names, 1))
    expected = dict.fromkeys([*names, (7, "x")], 0) | {("ann", 3): 2, (0, 1): 2}
    copy = written(model.build(), tmp_path / "a.cfn")
    for problem in model.build(), copy, pickle.loads(pickle.dumps(copy)):
        assert solved(problem, start=expected).assignment == expected
        assert problem.variable_name(0) == "(ann,3)"
    changed = hslub.ProblemBuilder.from_problem(copy, keep_bound=False)
    changed.fix(names[2], 1)
    assert solved(changed.build()).cost == 5


def test_a_handle_and_a_value_are_not_taken_for_a_name_of_two_integers():
    model = hslub.ProblemBuilder()
    first, _ = model.add_variable((0, 0), 2), model.add_variable((0, 1), 2)
    model.add_linear_cost({(first, 1): 5})
    model.add_linear_cost({(0, 1): 7})
    assert [model.build().evaluate(values) for values in ([1, 0], [0, 1])] == [5, 7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m, x: m.add_linear({"y": 1}, "<", 2, only_if=~x), "write x != value"),
        (lambda m, x: m.add_linear({"y": 1}, "<", 2, only_if=x), "'x' is not 0-1"),
        (lambda m, x: m.add_max_equality("y", []), "at least one operand"),
        (lambda m, x: m.add_max_equality("y", [(x, 3)]), r"write a sum as x \+ 3"),
        (lambda m, x: m.add_min_equality("y", [x, 0.5]), "must be whole, not 0.5"),
        (lambda m, x: m.add_min_equality("y", [{x: 2**63}]), "below 2\\^63"),
        (lambda m, x: m.add_element(x, {12: 1}, "y"), "'x' has no value 12"),
        (lambda m, x: m.add_no_overlap([x, "y"], [1]), "2 starts, but 1 durations"),
        (lambda m, x: m.add_no_overlap([x, "y"], [1, -1]), "durations cannot be negative"),
        (lambda m, x: m.add_no_overlap([x], [1], present=[True]), "or is None to hold always"),
        (lambda m, x: m.add_cumulative([x], [1], [1], 1, penalty=-1), "cannot be negative"),
        (lambda m, x: m.add_circuit([x, "y"], optional=[2]), "node 2 is not in the circuit"),
        (lambda m, x: m.add_circuit([(0, 1)]), r"an arc must be \(tail, head, condition\)"),
        (lambda m, x: m.require([x], lambda x: None), "True or False, not None"),
        (lambda m, x: m.add_linear_cost({"y": 1, x: math.inf}), "must be a finite number"),
        (lambda m, x: m.add_linear_cost({("x", 1): 1}), "is a variable's name, and also"),
        (
            lambda m, x: m.add_variable(("x", 1.5), 2),
            "must hold integers, dates and printable text",
        ),
        (lambda m, x: m.add_variable((), 2), "must hold integers, dates and printable text"),
        (lambda m, x: m.add_variable("(x,1)", 2), "two variables are named"),
    ],
)
def test_a_mistake_is_refused_and_adds_nothing(call, message):
    model = hslub.ProblemBuilder()
    x, *_ = [model.add_variable(name, 10) for name in ("x", "y", ("x", 1))]
    with pytest.raises(hslub.InputError, match=message):
        call(model, x)
    assert (len(model.build().domains), len(model.build().functions)) == (3, 0)


def test_variables_stay_variables_in_an_array():
    model = hslub.ProblemBuilder()
    model.add_no_overlap(np.array([model.add_variable(name, 10) for name in "ab"]), [2, 2])
    assert [model.build().evaluate([0, start]) for start in (1, 5)] == [None, 0]
