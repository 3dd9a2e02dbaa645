"""Costs keep their digits, and a problem that had to round some says by how much."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

import hslub
from hslub import InputError, Options, ProblemBuilder
from tests.support.effort import cases
from tests.support.files import assignments, parsed, refusal, values


def solved(model):
    return hslub.solve(model.build(), Options(in_process=True))


def test_a_rate_is_finer_than_the_decimals_asked_for():
    model = ProblemBuilder(decimals=2)
    model.add_linear_cost({model.add_variable("km", range(50_000, 60_000)): 0.125})
    assert (str((result := solved(model)).cost), result.rounding_error) == ("6250.000", 0)


def test_a_soft_rule_pays_for_fractions_of_a_unit():
    model = ProblemBuilder(decimals=1)
    model.add(7.5 * (model.add_variable("shift", ["early"]) == "early") == 8, penalty=1)
    assert solved(model).cost == Decimal("0.5")
    with pytest.raises(InputError, match="write <="):
        model.add(0.5 * model.add_variable("x", 3) < 1, penalty=1)


@pytest.mark.parametrize("convert", [list, np.array, lambda costs: np.array(costs, np.float32)])
def test_typed_costs_are_exact_and_earlier_ones_grow_with_them(convert):
    model = ProblemBuilder(decimals=1)
    x = model.add_variable("x", 2)
    model.add_table([x], [-2, 0.1 * 3])
    model.add(x >= 1, penalty=4)
    model.add_table([x], convert([0.004, 0.001]))
    assert values(problem := model.build()) == [Decimal("2.004"), Decimal("0.301")]
    assert problem.rounding_error == 0


def test_a_cost_without_end_is_rounded_to_the_decimals_asked_for_or_else_to_all_that_fit():
    for decimals, cost, error in (2, "1.41", "0.0043"), (0, "1.414213562373095", "1e-15"):
        model = ProblemBuilder(decimals=decimals)
        model.add_function([model.add_variable("x", [2])], math.sqrt)
        result = solved(model)
        assert result.cost == Decimal(cost) and 0 < result.rounding_error <= Decimal(error)


def test_a_problem_that_was_read_takes_finer_costs():
    text = "p 2 2 3 50\n2 2\n1 0 0 1 1 3\n2 0 1 0 1 1 1 7\n2 0 1 -1 >= 0 5\n"
    model = ProblemBuilder.from_problem(problem := parsed(text))
    model.add_linear_cost(0.25 * model.variable("x1"))
    assert values(model.build()) == [
        x + Decimal("0.25") * (k % 2) for k, x in enumerate(values(problem))
    ]


def random_number(rng):
    scale = 10 ** rng.randint(-9, 9)
    return rng.choice([rng.random() * scale, round(rng.random(), 3), Fraction(scale) / 3, 2])


def test_no_total_is_further_off_than_its_problem_says():
    for seed in range(cases(100)):
        rng, sign, domain = Random(seed), -1 if seed % 2 else 1, [0, 3, 1000]
        model = ProblemBuilder(maximize=sign < 0, decimals=rng.choice([0, 0, 3]))
        x, y = (model.add_variable(name, domain) for name in "xy")
        a, b, c, rate, price = (random_number(rng) for _ in range(5))
        model.add_table([x], [a, -b, c])
        model.add_linear_cost(rate * y)
        model.add(b * x <= y, penalty=price)
        problem = model.build()
        a, b, c, rate, price = map(Fraction, (a, b, c, rate, price))
        for total, (p, q) in zip(values(problem), product(range(3), repeat=2), strict=True):
            parts = (
                [a, -b, c][p],
                rate * domain[q],
                sign * price * max(b * domain[p] - domain[q], 0),
            )
            noise = (sum(map(abs, parts)) + price * domain[q]) / 10**13  # of the floats themselves
            assert abs(Fraction(total) - sum(parts)) <= Fraction(problem.rounding_error) + noise, (
                seed
            )


def test_a_soft_rule_whose_whole_row_would_overflow_is_rounded_instead():
    model = ProblemBuilder()
    x, y = (model.add_variable(name, [0, 3, 1000]) for name in "xy")
    model.add(Fraction(0.01) / 3 * x <= y, penalty=3)
    assert [*map(float, values(model.build()))] == pytest.approx([0, 0, 0, 0.03, 0, 0, 10, 1, 0])


def test_a_value_that_no_float_holds_is_refused_by_its_cause():
    with pytest.raises(InputError, match=r"below 10\^100"):
        parsed(
            "Minimize\n z\nSubject To\n r: z - x - 1e999 = 0\nBounds\n z free\nBinary\n x\nEnd\n",
            "lp",
        )
    model = ProblemBuilder()
    x = model.add_variable("x", range(10**999, 10**999 + 3))
    with pytest.raises(InputError, match=r"below 10\^100"):
        model.add_linear_cost(2 * x)


def cfn(mustbe, function):
    return f"{{ {{t {mustbe}}} {{x [a b] y [a b]}} {{ {function} }} }}"


def test_a_bound_without_decimals_cuts_none_and_one_with_them_says_what_it_cuts():
    whole, cut = (parsed(cfn(bound, "{[x] [0.125 9e-1]}"), "cfn") for bound in ("<100", "<100.0"))
    assert (values(whole)[::2], whole.rounding_error) == ([Decimal("0.125"), Decimal("0.9")], 0)
    assert (values(cut)[::2], cut.rounding_error) == (
        [Decimal("0.1"), Decimal("0.9")],
        Decimal("0.025"),
    )
    assert values(parsed(cfn("<9", "{[x y] salldiff [var 0.25]}"), "cfn"))[0] == Decimal("0.25")
    assert "give mustbe as many" in refusal(cfn("<9.0", "{[x y] salldiff [var 0.25]}"), "cfn").cause


LONG = "0.1234567890123456789012345"


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("wcsp", "p 1 2 1 9999\n2\n1 0 0 2 0 {} 1 1000\n"),
        ("wcnf", "{} 1 0\n1000 -1 0\n"),
        ("opb", "min: +{} ~x1 +1000 x1 ;\n"),
        ("lp", "min\n {} - {} x + 1000 x\nst\n x >= 0\nbinary\n x\nend"),
        ("cfn", "{{ {{t <9999}} {{x 2}} {{ {{[x] [{} 1000]}} }} }}"),
    ],
)
def test_files_keep_the_digits_that_fit_and_own_up_to_the_rest(format, text):
    for number in "0.000000000001", LONG:
        problem = parsed(text.format(number, number), format)
        off = abs(problem.evaluate([0]) - Decimal(number))
        assert off <= problem.rounding_error < Decimal("1e-12")
        assert (problem.rounding_error > 0) == (number == LONG)


def test_a_network_says_how_far_its_energies_are_off_and_so_does_a_copy(tmp_path):
    problem = parsed("MARKOV 2 2 2 2 1 0 2 0 1 2 0.3 0.7 4 0.2 1 3 0.9", "uai")
    for a, b in assignments(problem.domains):
        energy = -math.log([0.3, 0.7][a] * [0.2, 1, 3, 0.9][2 * a + b])
        assert abs(float(problem.evaluate([a, b])) - energy) <= problem.rounding_error <= 1e-7
    hslub.write(problem, tmp_path / "copy.cfn")
    result = hslub.solve(hslub.read(tmp_path / "copy.cfn"), Options(in_process=True))
    assert result.rounding_error == problem.rounding_error > 0
    assert parsed("MARKOV 1 2 1 1 0 2 -0.5 -1.25", "lg").rounding_error == 0
