import operator
from itertools import product
from math import prod
from random import Random

import pytest

import hslub
from tests.support.files import optimum, parsed, refusal, values

HOLDS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
}


def polynomial(rng):
    terms = [
        (rng.randint(-4, 4), [(rng.randrange(4), rng.random() < 0.3) for _ in range(degree)])
        for degree in rng.choices([1, 1, 1, rng.choice([1, 2, 3])], k=rng.randint(1, 4))
    ]
    text = " ".join(
        f"{w:+} " + " ".join(f"{'~' * no}x{x + 1}" for x, no in own) for w, own in terms
    )
    return text, lambda row: sum(w * prod(row[x] ^ no for x, no in own) for w, own in terms)


@pytest.mark.parametrize("goal", ["min:", "max:", "soft:"])
def test_random_files_with_products(goal):
    for seed in range(40):
        rng, rows = Random(seed), list(product((0, 1), repeat=4))
        text, total = ("8", lambda _: 0) if goal == "soft:" else polynomial(rng)
        lines, expected = ["* #variable= 4", f"{goal} {text};"], [*map(total, rows)]
        for _ in range(3 if goal == "soft:" else 1):
            (text, total), comparator, bound = (
                polynomial(rng),
                rng.choice([*HOLDS]),
                rng.randint(-2, 3),
            )
            cost = rng.choice([1, 3, 4, 8, None]) if goal == "soft:" else None
            lines.append(f"{f'[{cost}] ' * bool(cost)}{text} {comparator} {bound} ;")
            for at, row in enumerate(rows):
                if expected[at] is not None and not HOLDS[comparator](total(row), bound):
                    expected[at] = cost and (
                        expected[at] + cost if expected[at] + cost < 8 else None
                    )
        problem = parsed("\n".join(lines), "wbo" if goal == "soft:" else "opb")
        assert values(problem) == expected, lines
        assert hslub.solve(problem, hslub.Options(in_process=True)).cost == optimum(problem)


def test_without_a_header_variables_come_in_the_order_of_first_use():
    problem = parsed("min: b -2*a\n + 3 a b +4; * end\n0.5 a+ 0.5 b>=0.5;", "opb")
    assert [problem.variable_name(x) for x in (0, 1)] == ["b", "a"]
    assert values(problem) == [None, 2, 5, 6]


def test_a_wrong_count_of_constraints_gets_a_warning():
    assert "announces 2" in parsed("* #variable= 1 #constraint= 2\n1 x1 >= 1;", "opb").warnings[0]


@pytest.mark.parametrize(
    ("text", "expected", "best"),
    [
        ("2 3\n1 1 1\n2 2 1\n1 2 -3", [0, 1, 1, -4], -4),
        ("2 -2\n1 1 0.5\n2 1 -3", [0, 0, 0.5, -5.5], 0.5),
        ("-2 2\n1 1 1\n1 2 3", [7, -5, -7, 5], -7),
    ],
)
def test_qpbo(text, expected, best):
    assert values(problem := parsed(text, "qpbo")) == expected
    assert optimum(problem) == best


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("opb", "1 x1 >= 1;\n1 x2 >= 1", 2, "does not end in ;"),
        ("opb", "1 x1 >= 1\n1 x2 >= 1;", 1, "a number and ;"),
        ("opb", "min: 1 x1;\n\n1 x1 1;", 3, "expected a constraint"),
        ("opb", "min: 1 x1;\nmax: 1 x1;", 2, "already"),
        ("opb", "min: 1 x1 1,5 x2;", 1, "found '1,5'"),
        ("opb", "* #variable= 1\n1 x1 >= 0;\n1 x2 >= 0;", 3, "x2 is out of range"),
        ("opb", "* #variable= 99999999999\n", 1, "past the limit"),
        ("opb", f"\n{2**63} x1 >= 1;", 2, "2^63"),
        ("wbo", "soft: ;\n[-1] 1 x1 >= 1;", 2, "negative"),
        ("qpbo", "2 2\n1 2 1\n2 1 1", 3, "both orders"),
        ("qpbo", "2 1\n0 1 1", 2, "out of range"),
        ("qpbo", "2 2\n1 1 1", 2, "announces 2"),
        ("qpbo", "99999999999 0", 1, "past the limit"),
    ],
)
def test_faults_name_their_line_and_cause(format, text, line, cause):
    error = refusal(text, format)
    assert cause in error.cause
    assert error.line == line
