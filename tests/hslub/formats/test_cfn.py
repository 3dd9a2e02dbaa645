import json
from decimal import Decimal

import pytest

from tests.support.files import optimum, parsed, refusal, values

MODEL = {
    "problem": {"name": "shop", "mustbe": "<8.0"},
    "variables": {"a": ["lo", "hi"], "b": 2},
    "functions": {
        "f": {"scope": ["a"], "costs": [2.5, -1]},
        "g": {"scope": ["a", 1], "defaultcost": 0.5, "costs": ["hi", "v0", "inf", 1, 1, 0.3]},
    },
}


def cfn(functions, mustbe="<10", variables="a 2 b 2"):
    head = f"problem {{name p mustbe {mustbe}}}\nvariables {{{variables}}}"
    return f"{{{head}\nfunctions {{\n{functions}}}}}"


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(MODEL),
        json.dumps(MODEL, indent=2, sort_keys=True),
        "{ {shop <8.0} {a [lo hi] b 2} { {[a] [2.5 -1]} {[a b] 0.5 [hi 0 inf hi 1 0.3]} } }",
        "# {\n[ [shop <8.0] // ]\n [a {lo hi} b 2]"
        "[f [[0] [25e-1, -1,]] g [[0 1] .5 [1 0 inf 1 1 .3]]]]",
    ],
)
def test_every_syntax_gives_the_same_problem(text):
    problem = parsed(text, "cfn")
    assert values(problem) == [3, 3, None, Decimal("-0.7")]
    assert (problem.name, problem.variable_name(0), problem.value_name(0, 1)) == ("shop", "a", "hi")
    assert problem.value_name(1, 1) == "v1"


def test_names_may_be_quoted_or_left_out():
    text = '{"problem": {"name": "http://a b", "mustbe": "<1"}, "variables": ["x[1]", 2, 3,'
    problem = parsed(text + ' ["caf\\u00e9", "\\u001b"], -4], "functions": {}}', "cfn")
    assert (problem.name, problem.domains) == ("http://a b", (2, 3, 2, 4))
    assert problem.names.variables == ("x[1]", "x1", "x2", "x3")
    assert problem.names.labels(2) == ("café", "\\x1b")


@pytest.mark.parametrize(
    ("mustbe", "costs", "expected"),
    [
        ("<10", "1.9 -1.9", ["1.9", "-1.9"]),
        ("<10.0", "-1.29 0.29", ["-1.2", "0.2"]),
        ("<200.0", "1.25e2 Infinity", ["125.0", None]),
        ("<-0.5", "-0.6 -0.5", ["-0.6", None]),
        (">1.5", "1.6 1.5", ["1.6", None]),
        (">-9", "inf -3", [None, "-3"]),
        ("<99999999999999.999", "9007199254740.993 0.001", ["9007199254740.993", "0.001"]),
    ],
)
def test_the_bound_fixes_the_direction_and_with_decimals_the_precision(mustbe, costs, expected):
    for table in (f"costs [{costs}]", "defaultcost 0 costs [0 {} 1 {}]".format(*costs.split())):
        problem = parsed(cfn(f"{{scope [a] {table}}}", mustbe, "a 2"), "cfn")
        assert [value if value is None else str(value) for value in values(problem)] == expected


def test_a_cost_above_the_bound_can_be_made_up_for():
    problem = parsed(cfn("{scope [a] costs [12 20]} {scope [b] costs [-5 0]}"), "cfn")
    assert values(problem) == [7, None, None, None]


def test_a_table_may_be_shared_in_either_direction():
    owner, user = "f {scope [a b] costs [0 1 -2 3]}", "g {scope [b a] costs f}"
    for functions in (f"{owner} {user}", f"{user} {owner}"):
        assert values(parsed(cfn(functions), "cfn")) == [0, -1, -1, 6]


def test_a_wide_dense_table_counts_its_least_cost_once():
    text = cfn("{scope [0 1 2 3] costs [3 5]} {scope [] costs [1]}", variables="1 1 1 2")
    assert values(parsed(text, "cfn")) == [4, 6]


def test_comparisons_read_as_in_wcsp():
    assert values(parsed(cfn("{scope [a b] type < params [0 0]}"), "cfn")) == [None, 0, None, None]


def test_globals_with_decimals_names_and_negative_costs():
    among = "{[a b] wamong [quad 1.5 [y] 2 2]}"
    assert values(parsed(cfn(among, "<9.0", "a [x y] b [x y]"), "cfn")) == [6, 1.5, 1.5, 0]
    automaton = "{[a b] wregular [1 [[0 -1]] [[0 2]] [[0 0 0 -3] [0 1 0 4]]]}"
    assert values(parsed(cfn(automaton), "cfn")) == [-5, 2, 2, 9]
    assert values(parsed(cfn(automaton, ">0"), "cfn")) == [None, 2, 2, 9]
    assert optimum(parsed(cfn("{[a b] salldiff [var -2]}", ">-9", "a 1 b 1"), "cfn")) == -2
    assert optimum(parsed(cfn("{[a b] salldiff [var inf]}", "<9", "a 1 b 1"), "cfn")) is None


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("problem", 1, "an opening bracket"),
        (cfn("")[:-3], 3, "before this line's bracket is closed"),
        (cfn("") + "\n}", 5, "closes nothing"),
        (cfn("") + "\n{}", 5, "the end of the file"),
        ("{problem {name p mustbe <1} variables {}}", 1, "functions is missing"),
        (cfn("", "10"), 1, "a bound such as"),
        (cfn("", "<0." + "0" * 41), 1, "past the limit"),
        (cfn("", variables="a 2 a 2"), 2, "two variables are named 'a'"),
        (cfn("", variables="a [x x]"), 2, "two values named 'x'"),
        (cfn("", variables="a [1x]"), 2, "start with a digit"),
        (cfn("", variables="a []"), 2, "at least one value"),
        (cfn("", variables="a"), 2, "has no domain"),
        (cfn("f {scope [c] costs [0]}"), 4, "no variable 'c' (function 'f')"),
        (cfn("{scope [2] costs [0]}"), 4, "variable 2 is out of range"),
        (cfn("{scope [a 0] costs [0]}"), 4, "'a' is repeated"),
        (cfn("{scope [a] costs [0,5 1]}"), 4, "has 3 entries, but its scope needs 2"),
        (cfn("{scope [a] costs [0\n-inf]}"), 5, "not -inf"),
        (cfn("{scope [a] costs [0\nnan]}"), 5, "found 'nan'"),
        (cfn("{scope [a] costs [0 1e30]}"), 4, "2^63"),
        (cfn(f"{{scope [a] costs [0 1{'0' * 350}]}}"), 4, "2^63"),
        (cfn("{scope [a] costs [-9e18 9e18]}"), 4, "within 2^63"),
        (cfn("{scope [a] costs [[0] [1]]}"), 4, "found a bracket"),
        (cfn("{scope [a] defaultcost 0 costs [0 1\n0 2]}"), 5, "listed twice"),
        (cfn("{scope [a] defaultcost 0 costs [2 1]}"), 4, "has no value '2'"),
        (cfn("{scope [a] defaultcost 0 costs [0 1 1]}"), 4, "do not make tuples"),
        (cfn("{scope [a] cost [0 1]}"), 4, "found 'cost'"),
        (cfn("{scope [a]}"), 4, "needs a scope, and either"),
        (cfn("{scope [a] costs g}"), 4, "no functions are named 'g'"),
        (cfn("g {scope [a] costs g}"), 4, "lists no costs of its own"),
        (cfn("g {[a] [0 0]} g {[a] [0 1]} {[b] g}"), 4, "2 functions are named 'g'"),
        (cfn("g {[a] [0 0]} {[a b] g}"), 4, "other sizes"),
        (cfn("{[a b] > [0 0]}", "<1.0"), 4, "without decimals"),
        (cfn("{[a b] salldiff [var -1]}"), 4, "cannot be negative"),
        (cfn("{[a b] salldiff {metric var}}"), 4, "cost is missing"),
        (cfn("{[a b] knapsack [1 [1]]}"), 4, "one item for each of 2 variables"),
        (cfn("{[a b] knapsackv [1 [[a 1 1]] [[a 1 2]] 0 0]}"), 4, "cost shifts"),
        (cfn("{[a b] knapsackv [1 [[a 1 1]] [] 2 0]}"), 4, "cost shifts"),
        (cfn("{[a b] cfnconstraint []}"), 4, "'cfnconstraint' is not supported"),
    ],
)
def test_faults_name_their_line_and_cause(text, line, cause):
    error = refusal(text, "cfn")
    assert cause in error.cause
    assert error.line == line


def test_a_knapsack_as_toulbar2_dumps_it():
    params = "capacity 1 weightedvalues [[a 1 1]] deltacosts [] lb 0 assigneddeltas 0"
    assert values(parsed(cfn(f"{{[a b] knapsackv {{{params}}}}}"), "cfn")) == [None, None, 0, 0]
