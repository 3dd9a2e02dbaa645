import math
from decimal import Decimal

import numpy as np
import pytest

from hslub import InputError
from hslub.formats import read, write
from hslub.problem.builder import ProblemBuilder
from tests.support.files import values


def pair(**settings):
    builder = ProblemBuilder(**settings)
    assert builder.add_variable("a", ["lo", "hi"]).index == 0
    assert builder.add_variable("b", 2).index == 1
    return builder


def test_tables_and_constraints_add_up(tmp_path):
    builder = pair()
    builder.add_table(["b", "a"], np.array([[0, 1], [2, 3]], dtype=np.uint8))
    builder.add_sparse_table([0, "b"], {("hi", 1): 50}, default=10)
    builder.add_table([], 100)
    builder.forbid(["a", "b"], [("lo", 0)])
    builder.allow(["a", "b"], np.array([[0, 0], [0, 1], [1, 1]]))
    problem = builder.build()
    assert values(problem) == [None, 112, None, 153]
    assert (problem.variable_name(0), problem.value_name(0, 1)) == ("a", "hi")
    for name in ("p.wcsp", "p.cfn"):
        write(problem, tmp_path / name)
        assert values(read(tmp_path / name)) == values(problem)


@pytest.mark.parametrize("convert", [list, np.array])
def test_maximising_with_decimals(convert):
    builder = pair(maximize=True, decimals=2)
    builder.add_table(["a", "b"], convert([[0.1 + 0.2, -1.239], [math.inf, -math.inf]]))
    assert values(builder.build()) == [Decimal("0.30"), Decimal("-1.239"), None, None]


def test_large_integers_stay_exact():
    builder = pair()
    builder.add_table(["a"], [2**62 + 1, math.inf])
    builder.add_table(["b"], np.array([2**60 + 1, -(2**60)]))
    assert values(builder.build()) == [2**62 + 2**60 + 2, 2**62 + 1 - 2**60, None, None]


def test_a_built_problem_is_independent_of_what_comes_later():
    builder, costs = pair(), np.array([1, 2])
    builder.add_table(["a"], costs)
    problem = builder.build()
    costs[0] = 9
    builder.add_table(["b"], [-5, 5])
    assert values(problem) == [1, 1, 2, 2]


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("add_variable", ("a", 2), "two variables"),
        ("add_variable", ("c\n", 2), "printable"),
        ("add_variable", (" c", 2), "trimmed"),
        ("add_variable", ("c", 0), "at least one value"),
        ("add_variable", ("c", "xy"), "a list of them"),
        ("add_variable", ("c", ["x", "x"]), "same name"),
        ("add_variable", ("c", [1, 2.5]), "an integer, a date, or"),
        ("add_variable", ("c", [1, "1"]), "same name"),
        ("add_variable", ("c", range(10**30)), "past the limit"),
        ("add_function", (["a", "b"], lambda a, b: None), r"not None \(at the values \('lo', 0\)"),
        ("fix", ("a", "mid"), "has no value 'mid'"),
        ("add_linear", ({"a": 1}, "<=", 0), "is no number"),
        ("add_linear", ({"b": 1}, "=<", 0), "the comparator must be"),
        ("add_linear", ({"b": math.nan}, "<=", 0), "a finite number"),
        ("add_count", (["a", "b"], "mid", "<=", 0), "no variable of the scope has"),
        ("add_automaton", (["a"], 0, [5], [(0, "lo", 1)]), "accepting state 5"),
        ("add_automaton", (["a"], 0, [1], [(0, "lo")]), "a transition must be"),
        ("add_table", ("ab", [0, 0]), "a list of variables"),
        ("add_table", (["c"], [0, 0]), "no variable 'c'"),
        ("add_table", ([-1], [0, 0]), "no variable -1"),
        ("add_table", (["a", 0], np.zeros((2, 2))), "repeated"),
        ("add_table", (["a", "b"], [0, 0, 0, 0]), r"needs \(2, 2\)"),
        ("add_table", (["a", "b"], [[0, 0], [0]]), r"needs \(2, 2\)"),
        ("add_table", (["a"], np.array([0, np.nan])), "must be a finite number"),
        ("add_table", (["a"], [0, None]), "not None"),
        ("add_sparse_table", (["a"], {("lo",): None}), "not None"),
        ("add_table", (["a"], ["0", "1"]), "must be a finite number"),
        ("add_table", (["a"], np.array([0, -np.inf])), "-inf"),
        ("add_table", (["a"], [0, 2**63]), r"2\^63"),
        ("add_sparse_table", (["a"], {("lo",): 1, (0,): 2}), "twice"),
        ("allow", (["a"], ["lo"]), "a tuple must"),
        ("forbid", (["a", "b"], [(0,)]), "each of 2 variables"),
        ("forbid", (["b"], [(2,)]), "'b' has no value 2"),
    ],
)
def test_a_mistake_is_named_and_adds_nothing(method, arguments, cause):
    builder = pair()
    with pytest.raises(InputError, match=cause):
        getattr(builder, method)(*arguments)
    assert values(builder.build()) == [0, 0, 0, 0]
