"""The rules that contradict each other, and the cheapest ones to drop."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings

import hslub
from hslub.formats.stored import restore, store
from hslub.oracles.learning import conflict as by_groups
from hslub.problem.functions import FORBIDDEN, Table
from hslub.problem.rule_spans import rule_spans
from hslub.solving.infeasibility import cause
from tests.support.effort import cases
from tests.support.engine import problems
from tests.support.named import named_model, optimum

IN_PROCESS = hslub.Options(in_process=True)


def breaches(problem):
    """For each assignment, the first positions of the rules that it breaks."""
    spans, functions = rule_spans(problem.functions), problem.functions
    return {
        frozenset(
            s.start for s in spans if any(functions[at].cost(values) == FORBIDDEN for at in s)
        )
        for values in product(*map(range, problem.domains))
    }


def assert_minimal(problem, conflict):
    rules, broken = {rule.position for rule in conflict}, breaches(problem)
    assert len(rules) == len(conflict) and all(own & rules for own in broken)
    assert all(any(own & rules == {rule} for own in broken) for rule in rules)


@settings(max_examples=cases(100))
@given(problems(variables=5))
def test_tables_conflict_and_none_is_needless(problem):
    result = hslub.solve(problem := replace(problem, top=None), IN_PROCESS)
    assert bool(result.conflict) == (result.status == "infeasible")
    if result.conflict:
        assert_minimal(problem, result.conflict)


@pytest.mark.parametrize("oracles", ["all", "by groups", "none"])
def test_rules_conflict_and_none_is_needless(oracles, monkeypatch):
    monkeypatch.setattr(by_groups, "_GROUPS", 2 if oracles == "by groups" else 32)
    if oracles == "none":
        monkeypatch.setattr(cause, "seek", lambda *_: None)
    sizes = Counter()
    for seed in range(cases(30)):
        problem = named_model(seed, hard=0.9).build()
        if conflict := hslub.solve(problem, IN_PROCESS).conflict:
            assert_minimal(problem, conflict)
        sizes[min(len(conflict), 2)] += 1
    assert len(sizes) == 3


def test_the_repair_is_a_cheapest_one():
    prices, sizes = {"a": 2.5, "b": math.inf, "c": 1}, set()
    for seed in range(cases(40)):
        problem = named_model(seed, hard=1, rules=8).build()
        own = prices if seed % 2 else dict.fromkeys(prices, 1)
        result = hslub.solve(problem, replace(IN_PROCESS, repair=own if seed % 2 else True))
        least = min(sum(own[problem.functions[at].name] for at in b) for b in breaches(problem))
        assert sum(own[rule.name] for rule in result.repair) == (least < math.inf and least), seed
        model = hslub.ProblemBuilder.from_problem(problem)
        for rule in result.repair:
            model.remove(rule)
        assert (optimum(model.build()) is None) == (least == math.inf), seed
        sizes.add(len(result.repair))
    assert sizes >= {0, 1, 2}


def test_each_rule_is_given_once_and_in_words(tmp_path):
    model = hslub.ProblemBuilder()
    staff = [model.add_variable((name, 1), ["off", "day", "night"]) for name in "abcde"]
    hours = model.add_variable("hours", range(10, 200, 5))
    model.add_count(staff, "night", "==", 2, name=("cover", 1))
    model.forbid(staff[:2], [("night", "night")], name="couple")
    model.fix(staff[2], "off", name="leave")
    model.add(staff[3] != "night", name="leave")
    model.add(hours >= 40, only_if=staff[4] == "night", name="long night")
    model.add(hours <= 35)
    model.forbid(staff[:2], [("day", "day")], name="spare")
    hslub.write(problem := model.build(), tmp_path / "ward.cfn")
    for each in problem, restore(store(problem).data), hslub.read(tmp_path / "ward.cfn"):
        assert hslub.solve(each).explanation.splitlines()[:2] == [
            "these 6 rules cannot all hold:",
            "  (cover,1): count of night in [(a,1), (b,1), ..., (e,1)] == 2",
        ]
    assert [*map(str, hslub.solve(problem).conflict)][1:] == [
        "couple: (a,1), (b,1) not in {(night, night)}",
        "long night: hours >= 40 if (e,1) == night",
        "hours <= 35",
        "leave: (c,1) == off",
        "leave: (d,1) != night",
    ]


def test_the_files_bound_is_blamed():
    functions = tuple(Table((variable,), np.array([3, 4])) for variable in range(2))
    result = hslub.solve(hslub.Problem("tight", (2, 2), functions, top=6))
    assert result.explanation.endswith("not with a total below the file's upper bound, 6")
    assert not result.conflict
