from decimal import Decimal

import pytest

from tests.support.files import optimum, parsed, refusal, values


@pytest.mark.parametrize(
    "text",
    [
        "c old\np wcnf 2 3 9\n9 1 2 0\nc between\n3 -1 0\n5 -2\n0",
        "c new\nh 1 2 0\n3 -1 -1 0\nc between\n5 -2 0\n0 1 0\n7 1 -1 0",
        f"p wcnf 2 3 {2**64}\n{2**64} 1 2 0\n3 -1 0\n5.0 -2 0",
    ],
)
def test_both_forms_of_wcnf(text):
    assert values(parsed(text, "wcnf")) == [None, 5, 3, 8]


def test_without_a_hard_weight_every_clause_is_soft():
    assert values(parsed("p wcnf 1 2\n900 1 0\n4 0", "wcnf")) == [904, 4]


def test_soft_weights_may_add_up_to_the_hard_one():
    assert optimum(parsed("p wcnf 1 2 4\n2 0\n2 0", "wcnf")) == 4


def test_decimal_weights():
    assert values(parsed("0.25 1 0\n2 -1 0", "wcnf")) == [Decimal("0.25"), 2]


def test_cnf_counts_falsified_clauses():
    assert values(parsed("p cnf 2 3\n1 0 -1 0\n1 2 0\n%\n0\n", "cnf")) == [2, 1, 1, 1]


def test_a_negative_weight_is_a_gain():
    assert values(parsed("-2 1 -2 0\n-0.5 1 -1 0\n-1 0\n3 2 0", "wcnf")) == [2, -3, 2, -1]


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("wcnf", "h 1 2 <= 1\n3 1 0", [3, 3, 0, None]),
        ("wcnf", "h 1 -2 <= 0\n3 1 0", [None, 3, None, None]),
        ("wcnf", "p wcnf+ 2 2 9\n9 w 2*1 3*-2 >= 3\n4 1 2 >= 2", [4, None, 4, None]),
        ("cnf", "p cnf+ 2 2\n1 2 <= 1\n1 0", [1, 1, 0, 1]),
    ],
)
def test_cardinality_lines(format, text, expected):
    assert values(parsed(text, format)) == expected


def test_a_clique_is_maximised():
    triangle = "c graph\np edge 4 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n"
    assert optimum(parsed(triangle, "clq")) == 3
    weighted = parsed(triangle + "n 4 2.5\nn 1 -1\n", "clq")
    assert optimum(weighted) == Decimal("3.5")
    assert weighted.evaluate([1, 1, 1, 0]) == 1
    assert weighted.variable_name(3) == "v4"


@pytest.mark.parametrize("count", [1, 2])
def test_an_edge_may_be_listed_in_both_directions(count):
    assert optimum(parsed(f"p col 3 {count}\ne 1 2\ne 2 1", "clq")) == 2


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("cnf", "1 2 0\nh 1 0", 2, "found 'h'"),
        ("cnf", "p sat 1 1", 1, "cnf or wcnf"),
        ("cnf", "p cnf 2 2\n1 0\n", 2, "announces 2 clauses, but the file has 1"),
        ("cnf", "p cnf 2 1\n1 0\n2 0", 3, "more follows"),
        ("cnf", "p cnf 2 2\n1 0\n2\n-3 0", 4, "variable 3 is out of range"),
        ("wcnf", "h 1 0\n4 1 2", 2, "does not end in 0"),
        ("wcnf", "h 1\nh 2 0", 2, "found 'h'"),
        ("wcnf", "h 1 0\n-4 1 2 <= 1", 2, "negative weight"),
        ("wcnf", "h w 2*1 3 <= 1", 1, "a term such as"),
        ("wcnf", "p wcnf+ 2 1 9\n9 1 3 <= 1", 2, "variable 3 is out of range"),
        ("wcnf", "h 1 2 <=", 1, "a bound"),
        ("wcnf", f"{2**63} 1 0", 1, "2^63"),
        ("wcnf", "p wcnf 1 1 0\n1 1 0", 1, "above 0"),
        ("wcnf", "c nothing\n", None, "only comments"),
        ("clq", "e 1 2", 1, "p edge"),
        ("clq", "p edge 2 1\ne 0 1", 2, "vertex 0 is out of range"),
        ("clq", "p edge 3 2\ne 1 2", 1, "announces 2 edges, but the file has 1"),
        ("clq", "p edge 2 0\nn 1 2\nn 1 3", 3, "two different weights"),
        ("clq", "p edge 2 1\ne 1 2 5", 2, "found '5'"),
    ],
)
def test_faults_name_their_line_and_cause(format, text, line, cause):
    error = refusal(text, format)
    assert cause in error.cause
    assert error.line == line
