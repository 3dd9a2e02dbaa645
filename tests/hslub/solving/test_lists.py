"""Lists of solutions against enumeration."""

import errno
import operator
import os
import pickle
import shutil
from decimal import Decimal
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hslub
from hslub import InputError, Options, Reason
from hslub.appkit.lists import stored_solutions
from hslub.solving import ablation
from hslub.solving.ranking import solution_list
from tests.support import stored
from tests.support.effort import cases
from tests.support.engine import problems
from tests.support.files import assignments, parsed
from tests.support.intension import VARIANTS, random_case

REQUESTS = st.fixed_dictionaries(
    {"solutions": st.sampled_from([1, 2, 7, 40, "all"])},
    optional={"within": st.sampled_from([0, 1, 300, 10**15]), "ub": st.sampled_from([9, 2000])},
)


def everything(problem):
    costs = {values: problem.evaluate(values) for values in assignments(problem.domains)}
    return {values: cost for values, cost in costs.items() if cost is not None}


def check(problem, result, solutions=None, within=None, ub=None, diverse=1):
    """Each rank that is said to be proved is a best choice, given those before it."""
    sign = -1 if problem.units.maximize else 1
    left = {values: sign * cost for values, cost in everything(problem).items()}
    least = min(left.values(), default=0)
    left = {
        values: cost
        for values, cost in left.items()
        if (within is None or cost <= least + within) and (ub is None or cost < ub)
    }
    costs = [sign * each.cost for each in result.solutions]
    assert costs == sorted(costs) == [sign * problem.evaluate(s.solution) for s in result.solutions]
    assert len({each.solution for each in result.solutions}) == len(costs)
    assert costs[:1] == ([] if result.cost is None else [sign * result.cost])
    if diverse == 1:
        assert costs[: result.proved_ranks] == sorted(left.values())[: result.proved_ranks]
        exhausted = len(costs) == len(left)
    else:
        for each in result.solutions[: result.proved_ranks]:
            assert left[each.solution] == min(left.values())
            left = {
                v: c for v, c in left.items() if sum(map(operator.ne, v, each.solution)) >= diverse
            }
        exhausted = not left
    if result.complete:
        assert result.proved_ranks == len(costs) and (exhausted or len(costs) == solutions)
    assert result.complete == (result.reason is Reason.PROVED)


def listed(problem, **wanted):
    result = hslub.solve(problem, Options(in_process=True, **wanted))
    assert result.complete, result
    check(problem, result, **wanted)
    return result


@pytest.mark.parametrize("without", ["merging,simplex,cycles", "tree,simplex,cycles"])
@settings(max_examples=cases(80))
@given(problem=problems(variables=5), wanted=REQUESTS)
def test_the_best_by_search_and_by_cores(without, problem, wanted):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(ablation.VARIABLE, without)
        listed(problem, **wanted)


@settings(max_examples=cases(25))
@given(problem=problems(variables=4), chosen=st.sets(st.integers(0, 3), min_size=1, max_size=2))
def test_a_list_on_chosen_variables_has_the_best_completion_of_each_choice(problem, chosen):
    chosen = sorted({variable % len(problem.domains) for variable in chosen})
    best = {}
    for values, cost in sorted(everything(problem).items(), key=operator.itemgetter(1)):
        best.setdefault(tuple(values[x] for x in chosen), cost)
    result = hslub.solve(problem, Options(in_process=True, distinct=chosen))
    found = [(tuple(each.solution[x] for x in chosen), each.cost) for each in result.solutions]
    assert result.complete and dict(found) == best
    assert [cost for _, cost in found] == [*best.values()]


def test_chosen_variables_by_name_and_pattern_beside_a_wide_helper(tmp_path):
    builder = hslub.ProblemBuilder()
    names = [("open", 1), ("open", 2), "spare", "load"]
    for name, size in zip(names, [2, 2, 2, 2**30], strict=True):
        builder.add_variable(name, size)
    builder.add_linear({"load": 1, names[0]: 5, names[1]: 3}, ">=", 9)
    builder.add_linear_cost({"load": 1})
    for wanted, costs in (
        ({"distinct": ["(open,*)"]}, [1, 4, 6, 9]),
        ({"distinct": {names[1]}}, [1, 4]),
        ({"distinct": names[:2], "diverse": 2}, [1, 9]),
        ({"distinct": ["load"], "solutions": 3}, [1, 2, 3]),
    ):
        result = hslub.solve(
            builder.build(), Options(in_process=True, **wanted), checkpoint=tmp_path
        )
        assert result.complete and [each.cost for each in result.solutions] == costs
    with pytest.raises(InputError, match="no variable 'shut"):
        hslub.solve(builder.build(), Options(distinct=["shut*"]))


def test_the_best_of_a_network_too_large_to_enumerate():
    """Along a chain, the K best that end in each value come from the K best before it."""
    rng, builder, best = np.random.default_rng(0), hslub.ProblemBuilder(), np.zeros((3, 1), int)
    builder.add_variable("x0", 3)
    for variable in range(1, 300):
        builder.add_variable(f"x{variable}", 3)
        builder.add_table([variable - 1, variable], costs := rng.integers(1000, size=(3, 3)))
        best = np.sort((costs.T[:, :, None] + best).reshape(3, -1))[:, :200]
    result = hslub.solve(builder.build(), Options(solutions=200))
    assert [each.cost for each in result.solutions] == sorted(best.ravel())[:200]


@pytest.mark.parametrize("technique", ["simplex", "cycles"])
def test_the_best_by_other_searches(technique, monkeypatch):
    others = {"tree", "merging", "simplex", "cycles"} - {technique}
    monkeypatch.setenv(ablation.VARIABLE, ",".join(others))
    for seed in range(6):
        rng, builder = np.random.default_rng(seed), hslub.ProblemBuilder()
        for variable in range(8):
            builder.add_table([builder.add_variable(f"x{variable}", 2)], [rng.integers(1, 5), 0])
        for pair in list(combinations(range(8), 2))[seed % 3 :: 3]:
            soft = rng.integers(4, size=(2, 2))
            builder.add_table(pair, soft if technique != "simplex" else [[0, 0], [0, np.inf]])
        listed(builder.build(), solutions=[25, "all"][seed % 2], within=6)


@settings(max_examples=cases(50))
@given(problems(variables=5), REQUESTS, st.integers(2, 4))
def test_diverse(problem, wanted, distance):
    listed(problem, **wanted | {"solutions": 6}, diverse=distance)


@pytest.mark.parametrize("without", ["merging", "tree"])
def test_variables_that_decompositions_add_make_no_difference(without, monkeypatch):
    monkeypatch.setenv(ablation.VARIABLE, without)
    for variant in VARIANTS[::2]:
        listed(parsed(random_case(Random(variant), variant, size=3, arity=2).text), solutions="all")


@pytest.mark.parametrize(
    ("text", "format", "count"),
    [
        ("p cnf 5 1\n2 0", "cnf", 16),  # variables that nothing uses
        ("c 3 3 2 9\n3 3 3\n2 0 1 0 3 0 0 1 1 1 1 2 2 1\n2 1 2 0 3 0 0 1 1 1 1 2 2 1", "wcsp", 12),
        ("i 2 300 1 9\n-300 -300\n2 0 1 -1 >= 297 0", "wcsp", 6),  # held in binary
        ("n 0 0 0 9", "wcsp", 1),
        ("h 1 0\nh -1 0", "wcnf", 0),
    ],
)
def test_all_optima_include_what_presolve_would_drop(text, format, count):
    result = hslub.solve(parsed(text, format), Options(within=0))
    assert result.complete and len({each.solution for each in result.solutions}) == count


def test_a_list_is_in_the_problems_own_direction_and_names():
    builder = hslub.ProblemBuilder(maximize=True, decimals=1)
    builder.add_variable("slot", ["9am", "noon", "5pm"])
    builder.add_table(["slot"], [1.5, 2, -1])
    result = listed(builder.build(), within=Decimal("0.5"))
    assert [each.assignment for each in result.solutions] == [{"slot": "noon"}, {"slot": "9am"}]
    assert pickle.loads(pickle.dumps(result)) == result


def dense():
    rng, builder = np.random.default_rng(5), hslub.ProblemBuilder()
    for variable in range(7):
        builder.add_variable(f"x{variable}", 3)
    for pair in combinations(range(7), 2):
        builder.add_table(pair, rng.integers(9, size=(3, 3)))
    return builder.build()


@pytest.mark.parametrize(
    "wanted", [{"solutions": "all"}, {"solutions": 900}, {"solutions": 9, "diverse": 3}]
)
def test_a_list_that_is_cut_short_says_what_is_proved_and_goes_on(wanted, tmp_path, monkeypatch):
    monkeypatch.setattr(solution_list, "_HELD_BYTES", 0)
    monkeypatch.setattr("hslub.solving.stage.POLL_SECONDS", 0.002)
    problem, results = dense(), []
    while not results or not results[-1].complete:
        control, before = hslub.Control(), results[-1].proved_ranks if results else 0

        def stop(event, control=control, before=before):
            if isinstance(event, hslub.ListImproved) and event.proved_ranks > 3 * before:
                control.stop()

        results.append(
            hslub.solve(problem, Options(**wanted), stop, control=control, checkpoint=tmp_path)
        )
        check(problem, results[-1], **wanted)
        assert stored_solutions(tmp_path, Options(**wanted)) == results[-1].solutions
    assert results[0].reason is Reason.STOPPED and results[0].status == "optimal"


def test_one_folder_serves_changing_wishes(tmp_path):
    problem = dense()
    for wanted in (
        {"solutions": 5},
        {"within": 9},
        {"solutions": 50, "ub": 62},
        {"solutions": 300},
        {"within": 1},
    ):
        result = hslub.solve(problem, Options(**wanted), checkpoint=tmp_path)
        assert result.complete
        check(problem, result, **wanted)


@pytest.mark.parametrize(
    "damage", [lambda d: d[:-40], lambda d: d[:300] + b"?" + d[301:], lambda d: b""]
)
def test_a_damaged_list_is_named_and_found_again(damage, tmp_path):
    problem, options, events = dense(), Options(solutions=60), []
    hslub.solve(problem, options, checkpoint=tmp_path)
    path = tmp_path / "best" / "solutions.bin"
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match="damaged"):
        stored_solutions(tmp_path, options)
    check(problem, result := hslub.solve(problem, options, events.append, checkpoint=tmp_path), 60)
    assert result.complete and any("damaged" in getattr(event, "text", "") for event in events)


def test_a_full_disk_loses_no_solution(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill_the_disk(event):
        if isinstance(event, hslub.BoundsImproved):
            patch.setattr(os, "fsync", full)

    problem = dense()
    hslub.solve(problem, Options(solutions=2), checkpoint=tmp_path)
    with monkeypatch.context() as patch:
        result = hslub.solve(problem, Options(solutions=60), fill_the_disk, checkpoint=tmp_path)
        assert os.fsync is full
    check(problem, result, 60)
    check(problem, hslub.solve(problem, Options(solutions=70), checkpoint=tmp_path), 70)


def test_the_stored_list_of_format_1_opens_and_goes_on(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("fixtures") / "list-1", tmp_path / "list")
    old = stored_solutions(folder, Options(solutions=20))
    result = hslub.solve(stored.knapsack(), Options(solutions=30), checkpoint=folder)
    assert len(old) == 20 and old[0].cost == stored.OPTIMA["knapsack"]
    assert result.complete and result.solutions[:20] == list(old)


@pytest.mark.parametrize(
    "wanted",
    [
        {"solutions": 0},
        {"solutions": "some"},
        {"within": -1},
        {"diverse": 0},
        {"solutions": 2, "gap": 1},
    ],
)
def test_a_request_out_of_range_is_refused(wanted):
    with pytest.raises(InputError):
        Options(**wanted)
