import pytest

from hstui.cli import main

SHOP = """{{shop <5.0} {a [lo hi] b [lo hi]} {
stock {[a b] [inf 0.5 4.5 1]} price {[b] [1 0]} rule\x1b {[a b] [inf 0 0 0]}}}"""


@pytest.fixture
def check(tmp_path, capsys):
    def run(solution, problem=SHOP):
        (tmp_path / "p.txt").write_text(problem)
        (tmp_path / "s.sol").write_text(solution)
        status = main(["check", str(tmp_path / "p.txt"), str(tmp_path / "s.sol"), "--format=cfn"])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run


def test_a_solution_gets_its_cost(check):
    assert check("a=lo b=hi") == (0, "cost 0.5\n")


def test_broken_constraints_are_named(check):
    status, printed = check("0 0")
    assert status == 1
    assert printed.splitlines() == [
        "not a solution: it breaks 2 constraints",
        "  stock(a, b) forbids a=lo b=lo",
        "  rule\\x1b(a, b) forbids a=lo b=lo",
    ]


def test_a_long_list_is_cut_short(check):
    status, printed = check("0", "{{p <5} {1} {" + "{[0] [inf]}" * 25 + "}}")
    assert (status, printed.splitlines()[-1]) == (1, "  and 5 more")


def test_a_total_past_the_bound(check):
    expected = "not a solution: its total of 5.5 is not below the file's upper bound of 5.0\n"
    assert check("hi lo") == (1, expected)
    status, printed = check("0 0", "{{p >2} {2 2} {{[0] [1 2]} {[1] [1 2]}}}")
    assert status == 1
    assert "total of 2 is not above the file's lower bound of 2" in printed


def test_an_unreadable_solution_is_bad_input(check):
    status, printed = check("lo medium")
    assert status == 2
    assert "s.sol: line 1: variable 'b' has no value 'medium'" in printed


def test_a_solution_that_pays_nothing(check):
    assert check("0", "{{free <5} {a [lo hi]} {f {[a] [0 3]}}}") == (0, "cost 0\n")
