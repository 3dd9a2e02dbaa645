from decimal import Decimal
from random import Random

import numpy as np
import pytest

from hslub.formats.tokens import WORD, Tokens
from hslub.problem.functions import SparseTable, Table
from tests.support.files import optimum, parsed, refusal, values

PAIR = "p 2 2 1 10\n2 2\n"


def test_constants_defaults_and_tuples_add_up():
    problem = parsed("p 2 3 4 20\n2 3\n0 1 0\n0 9 1 2\n1 0 0 1 0 4\n2 0 1 2 1 1 2 0")
    assert values(problem) == [9, 9, 9, 5, 5, 3]


def test_the_upper_bound_is_strict_and_applies_to_the_total():
    assert values(parsed("p 2 2 2 10\n2 2\n1 0 4 1 1 5\n1 1 5 1 1 10")) == [9, None, None, None]
    assert values(parsed("p 1 1 0 0\n1")) == [None]


def test_the_last_of_two_equal_tuples_counts():
    assert values(parsed("p 1 2 1 10\n2\n1 0 0 2 1 3 1 4")) == [0, 4]


def test_costs_are_exact_up_to_two_to_the_63():
    most = 2**63 - 1
    problem = parsed(f"p 1 3 2 {2**70}\n3\n1 0 0 3 0 {most} 1 {most - 1} 2 {2**70}\n0 {most} 0")
    assert values(problem) == [2 * most, 2 * most - 1, None]
    assert "2^63" in refusal(f"p 1 1 1 {2**70}\n1\n1 0 {2**63} 0").cause


def test_a_narrow_shared_table_keeps_its_default_and_a_wide_one_takes_the_new():
    narrow = parsed("p 2 2 2 99\n2 2\n-1 0 3 1 0 1\n1 1 50 -1")
    assert values(narrow) == [2, 4, 4, 6]
    wide = parsed("p 4 2 2 99\n2 1 1 1\n-4 0 1 2 3 3 1 0 0 0 0 1\n4 0 3 2 1 50 -1")
    assert values(wide) == [2, 53]


def test_identical_tables_share_an_array_but_only_on_equal_domains():
    problem = parsed("p 4 3 3 9\n2 2 2 3\n2 0 1 0 1 1 1 5\n2 1 2 0 1 1 1 5\n2 2 3 0 1 1 1 5")
    first, second, third = problem.functions
    assert np.shares_memory(first.costs, second.costs)
    assert third.costs.shape == (2, 3)


def test_wide_tables_stay_sparse():
    scope = " ".join(map(str, range(80)))
    problem = parsed(f"p 80 2 2 9\n{'2 ' * 80}\n80 {scope} 1 1 {'1 ' * 80} 7\n2 0 1 0 0")
    assert [type(function) for function in problem.functions] == [SparseTable, Table]
    assert (problem.evaluate([1] * 80), problem.evaluate([0] * 80)) == (7, 1)


def test_decimal_costs_are_exact():
    problem = parsed("p 2 2 2 3.5\n2 2\n1 0 0.25 1 1 1e-3\n1 1 2 1 1 3.25")
    assert values(problem) == [Decimal("2.25"), None, Decimal("2.001"), Decimal("3.251")]
    assert repr(optimum(parsed("p 1 1 1 10.0\n1\n1 0 3.0 0"))) == "3"


def test_tables_that_differ_only_in_their_decimals_are_not_confused():
    problem = parsed("p 3 1 2 9\n1 1 1\n2 0 1 0.5 0\n2 1 2 0.25 0")
    assert optimum(problem) == Decimal("0.75")


def test_long_decimals_keep_the_digits_that_fit():
    assert str(optimum(parsed("p 1 1 1 99\n1\n1 0 1.23456789012345678 0"))) == "1.23456789012345678"
    problem = parsed("p 1 1 1 99\n1\n1 0 1.2345678901234567890123456 0")
    error = abs(optimum(problem) - Decimal("1.2345678901234567890123456"))
    assert 0 < error <= problem.rounding_error < 1e-12


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("my problem 2 2 1 10\n2 2\n", "my problem"),
        ("run 7 2 2 1 10\n2 2\n", "run 7"),
        ("a 1 b 2 2 1 10 2 2 ", "a 1 b"),
        ("p 2 2 1 10 2 2\n", "p"),
        ("my problem\n2\n2\n1\n10\n2 2\n", "my problem"),
        ("12 2 2 1 10\n2 2\n", "12"),
        ("# note\np 2 77 1 10\n  # more\n2 -2\n", "p"),
        ("\x1b[2J 2 2 1 10\n2 2\n", "\\x1b[2J"),
    ],
)
def test_headers(header, name):
    problem = parsed(header + "2 0 1 3 1 1 1 0")
    assert (problem.name, values(problem)) == (name, [3, 3, 3, 0])


@pytest.mark.parametrize("state", ["", " 0 0 0"])
def test_a_knapsack_as_toulbar2_dumps_it(state):
    text = f"p 2 2 2 10\n2 2\n2 0 1 -1 knapsackp 3 1 1 3 1 1 2{state}\n0 0 0\n"
    assert values(parsed(text)) == [None, None, 0, 0]


def test_costs_that_toulbar2_moved_into_a_knapsack_are_refused():
    error = refusal(PAIR + "2 0 1 -1 knapsackp 3 1 1 3 1 1 2 1 0 1 4 4 0")
    assert "cost shifts" in error.cause


def test_an_alldiff_may_end_its_line():
    assert values(parsed("p 2 2 2 10\n2 2\n2 0 1 -1 alldiff \n1 0 3 0")) == [None, 3, 3, None]


def test_a_minus_sign_ends_a_number():
    assert values(parsed(PAIR + "2 0 1-1 salldiff var 3")) == [3, 0, 0, 3]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p 2 2", 1, "the file ends where the number of functions"),
        ("p 2 2 1 10\n2", 2, "the domain size of variable 1"),
        ("p 2 2 1 10\n2 0\n", 2, "at least one value"),
        ("p 1 2 0 -3\n2\n", 1, "cannot be negative"),
        ("p 2 2 1 10 2 2\n1 0 0 1\n\n5 1", 4, "value 5 is out of range"),
        (PAIR, 2, "announces 1 functions, but the file has 0"),
        (PAIR + "0 1 0\n\n0 1 0\n", 5, "but more follows"),
        (PAIR + "2 0 2 0 0", 3, "variable 2 is out of range"),
        (PAIR + "2 0 -1 0 0", 3, "variable -1 is out of range"),
        (PAIR + "2 1\n1 0 0", 4, "variable 1 is repeated"),
        (PAIR + "2 0 1 0 2\n0 0 1\n0 2 1", 5, "value 2 is out of range"),
        (PAIR + "2 0 1 0 2\n0 0 1\n0", 5, "the file ends"),
        (PAIR + "2 0 1 0 1\n0 0 -4", 4, "cannot be negative"),
        (PAIR + "2 0 1 -1 1\n0 0 4", 3, "cannot be negative"),
        (PAIR + "2 0 1 0 1\n0 0 1,5", 4, "found '1,5'"),
        (PAIR + "2 0 1 0 1\n0 0.5 1", 4, "found '0.5'"),
        (PAIR + "2 0 1 0 99999999999999", 3, "the file ends"),
        (PAIR + "0 0 2 1 1", 3, "at most one tuple"),
        (PAIR + "2 0 1 0 -1", 3, "shared table 1 is not defined"),
        ("p 2 3 2 9\n2 3\n-1 0 0 0\n1 1 0 -1", 4, "other sizes"),
        ("p 2 2 2 9\n2 2\n2 0 1 0 0\n2 1 1 0 0", 4, "repeated"),
        ("p 2 2 2 9\n2 2\n2 0 1 0 0\n2 1 -1 0 0", 4, "out of range"),
    ],
)
def test_faults_name_their_line_and_cause(text, line, cause):
    error = refusal(text)
    assert (error.source, error.line) == ("test.wcsp", line)
    assert cause in error.cause


def test_lines_in_a_file_of_many_chunks():
    body = "2 0 1 0 1\n1 1 5\n" * 20_000
    assert refusal(f"p 2 2 20001 9\n2 2\n{body}1 0 0 1\n7 1\n").line == 40_004


def test_the_tokeniser_agrees_with_int():
    rng = Random(0)
    words = ["-", "--1", "1-", "+", "1.5", "é", "1_0", "٣", str(2**63), str(-(2**63)), "9" * 5000]
    numbers = [rng.randint(-(10**n), 10**n) for n in range(19) for _ in range(600)] + [2**63 - 1]
    items = [*numbers, *words]
    rng.shuffle(items)
    text = "".join(f"{item}{rng.choice((' ', '  ', chr(10)))}" for item in items) + "+7 007"
    tokens = Tokens(text.encode(), "test")
    assert list(tokens.values) == [WORD if item in words else item for item in items] + [7, 7]
    assert sorted(tokens.words.values()) == sorted(words)


@pytest.mark.parametrize("keyword", ["wdiverse", "whdiverse", "wtdiverse"])
def test_a_distance_of_0_always_holds(keyword):
    assert values(parsed(f"p 2 3 1 9\n3 3\n2 0 1 -1 {keyword} 0 2 0")) == [0] * 9
