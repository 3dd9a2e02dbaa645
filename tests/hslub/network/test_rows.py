"""Linear constraints stay linear, and large numbers cost what their constraints need."""

import pytest

import hslub
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.program import constraints
from hslub.network.translate import translate
from hslub.solving.ablation import VARIABLE
from hslub.solving.registry import TECHNIQUES
from tests.support.files import parsed

SCOPE = "12 " + " ".join(map(str, range(12)))


def network_of(text):
    problem = parsed(text)
    return translate(problem, problem.top, lambda: None).network


@pytest.mark.parametrize(
    ("size", "function", "rows"),
    [
        (2, "knapsack 100 " + " ".join(map(str, range(11, 23))), 1),
        (8, "wsum lin 3 <= 60", 1),
        (12, "wamong quad 2 2 0 1 3 5", 2),
        (12, "alldiff 0 0", 12),
        (12, "salldiff var 5", 12),
        (4, "gcc 2 0 2 4 1 2 5 0", 4),
    ],
)
def test_a_global_reaches_the_program_as_its_own_rows(size, function, rows):
    network = network_of(f"p 12 {size} 1 9999\n{f'{size} ' * 12}\n{SCOPE} -1 {function}")
    assert (network.size, len(network.rows.bounds), len(network.tables.offsets)) == (12, rows, 0)
    form = ClausalForm(network, Levels(network))
    others = 24 * (size > 2) + len(network.clauses.weights) + len(form.order.sizes)
    assert len(constraints(form, lambda: None).bounds) == rows + others


def test_intervals_are_not_listed():
    text = "p 3 1000000 4 9000000\n-1000000 -1000000 -1000000\n2 0 1 -1 >= 600000 0\n"
    text += "2 1 2 -1 >= 400100 500\n2 0 2 -1 disj 5 5 9000000\n2 2 0 -1 <= 0 0"
    assert len(network_of(text).unary) < 10
    result = hslub.solve(parsed(text))
    assert (result.status, result.cost, result.solution) == ("optimal", 101, (999999, 399999, 0))


def test_merging_encodes_no_rows_where_they_are_much_of_the_network(monkeypatch):
    monkeypatch.setattr("hslub.oracles.sat.oracle.encode", None)
    text = f"p 12 2 13 999\n{'2 ' * 12}\n" + "".join(f"1 {x} 0 1 1 {x + 1}\n" for x in range(12))
    text += f"{SCOPE} -1 knapsack 100 " + " ".join(map(str, range(11, 23)))
    others = (technique.name for technique in TECHNIQUES if technique.name != "merging")
    monkeypatch.setenv(VARIABLE, ",".join(others))
    result = hslub.solve(parsed(text), hslub.Options(in_process=True))
    assert (result.status, result.cost) == ("optimal", 30)


def test_an_infeasible_row_is_named():
    text = "p 2 1000 2 99\n-1000 -1000\n2 0 1 -1 >= 600 0\n2 1 0 -1 >= -599 0"
    assert [rule.variables for rule in hslub.solve(parsed(text)).conflict] == [
        ("x0", "x1"),
        ("x1", "x0"),
    ]
