import pytest

from hslub.problem.functions import Decomposition
from hslub.problem.intension.catalogue import REFUSED
from tests.support.files import parsed, refusal, values

HEAD = "p 3 3 1 100\n2 2 3\n"


def size(text):
    """The number of clauses and table entries in a problem's decomposition."""
    problem = parsed(text)
    into = Decomposition(problem.domains)
    for function in problem.functions:
        function.decompose(into)
    return len(into.clauses.sizes) + sum(table.costs.size for table in into.tables)


def wide(arity, domain, call):
    scope = " ".join(map(str, range(arity)))
    return f"p {arity} 0 1 {10**15}\n{f'{domain} ' * arity}\n{arity} {scope} -1 {call}"


@pytest.mark.parametrize(
    ("arity", "domain", "call", "most"),
    [
        (2, -5000, ">= 3 5000", 100_000),
        (2, -5000, "= 3 2", 100_000),
        (2, -5000, "sdisj 9 9 4999 4999 1 1", 60_000),
        (8, -1000, "wsum quad 1 == 4000", 100_000),
        (300, 2, "wamong lin 1 1 1 100 120", 60_000),
        (30, 30, "salldiff var 1", 50_000),
        (60, 2, "knapsack 10000000 " + " ".join(str(7**k % 999_983) for k in range(60)), 20_000),
        (100, 2, "sregular edit 1 2 1 0 1 0 2 0 1 1 1 0 0", 10_000),
    ],
    ids=lambda value: str(value)[:12],
)
def test_decompositions_are_compact(arity, domain, call, most):
    assert size(wide(arity, domain, call)) < most


def test_a_hard_metric_forbids_only_with_a_cost_that_reaches_the_bound():
    text = "p 2 2 1 10\n2 2\n2 0 1 -1 wsum hard {} == 0"
    assert values(parsed(text.format(9))) == [0, 9, 9, 9]
    assert values(parsed(text.format(10))) == [0, None, None, None]


def test_a_line_end_stands_for_no_cost_shifts():
    problem = parsed("p 2 2 2 10\n2 2\n2 0 1 -1 alldiff 1 0\n1 0 0 1 1 4")
    assert values(problem) == [0, 0, 4, None]


def test_arithmetic_costs_whole_units_beside_decimal_costs():
    assert values(parsed("p 2 2 2 10\n2 1\n2 0 1 -1 > 0 5\n0 0.5 0")) == [1.5, 0.5]


def test_a_target_just_past_the_last_state_is_read_as_toulbar2_reads_it():
    assert values(parsed("p 1 2 1 9\n2\n1 0 -1 wregular 1 1 0 0 1 0 0 1 0 0 1 3")) == [None, 3]


def test_the_repr_depends_only_on_what_the_file_says():
    texts = [f"{HEAD}2 0 1 -1 salldiff var {cost}" for cost in (1, 1, 2)]
    first, again, other = [parsed(text).functions[0] for text in texts]
    assert repr(first) == repr(again) != repr(other)


@pytest.mark.parametrize("keyword", REFUSED)
def test_rare_globals_are_refused_by_name(keyword):
    error = refusal(f"{HEAD}2 0 1 -1 {keyword} 1 2")
    assert (error.line, f"'{keyword}' is not supported" in error.cause) == (3, True)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        ("2 0 1 -1 alldif", "'alldif' is not a known"),
        ("-2 0 1 -1 disj 1 1 1", "cannot be shared"),
        ("0 -1 salldiff var 1", "scope is empty"),
        ("3 0 1 2 -1 >= 0 0", "2 variables, not 3"),
        ("2 0 1 -1 salldiff lin 1", "expected var or dec or decbi, found 'lin'"),
        ("2 0 1 -1 salldiff var", "the file ends where a cost"),
        ("2 0 1 -1 alldiff 0 1 0 5", "must all be 0"),
        ("2 0 1 -1 gcc 1 0 2 1", "reversed"),
        ("2 0 1 -1 gcc 2 0 0 1 0 0 1", "listed twice"),
        ("2 0 1 -1 wamong lin 1 1 0 2 1", "reversed"),
        ("2 0 2 -1 knapsack 1 1 1", "two values"),
        ("2 0 1 -1 knapsackv 1 1 2 0 1", "variable 2 is not in the scope"),
        ("2 0 1 -1 max 0 1 0 2 1", "value 2 is out of range"),
        ("2 0 1 -1 max 0 2 0 1 1 0 1 2", "listed twice"),
        ("3 0 1 2 -1 wsame lin 1", "differ in length"),
        ("2 0 1 -1 ssame 1 1 1 0 2", "each variable of the scope once"),
        ("2 0 1 -1 sregular var 1 1 1 0 1 0 1 0 0 1", "state 1 is out of range"),
        ("2 0 1 -1 wregular 1 1 0 0 1 0 0 1 0 0 2 0", "state 2 is out of range"),
    ],
)
def test_faults(function, cause):
    error = refusal(HEAD + function)
    assert cause in error.cause
    assert error.line == 3
