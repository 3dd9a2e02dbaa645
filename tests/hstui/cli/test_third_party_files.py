"""Other people's small files, through the command."""

import json
from pathlib import Path

import pytest

from tests.support.app import answer, hstui

# The optimum, and a solution if there is only one.
CASES = {
    "stem_evidence.uai --evidence none": (-2.4849067, [0, 0, 0]),
    "pgmpy_bayes.uai": (1.611941, [1, 1, 2]),
    "pgmpy_bayes_min.uai": (0.7985077, [1, 0]),
    "pyagrum_markov.uai": (-2.1972246, [0, 2]),
    "pyagrum_bayes.uai --format uai-pyagrum": (1.611941, [1, 2, 1]),
    "trailing_query.uai": (-2.4849067, [0, 0, 0]),
    "last_brace_missing.cfn": (1, [0, 1]),
    "colon_in_quotes.cfn": (2, None),
    "gcc_dump.cfn": (2, [0, 1]),
    "negative_weight.wcnf": (1, [0, 1]),
    "atmost.wcnf": (7, [0, 1, 0]),
    "atmost_header.wcnf": (7, [0, 1, 0]),
    "no_header.cnf": (0, None),
    "qubo.qpbo": (-4, [1, 0, 1]),
    "wide_intervals.wcsp": (0, None),
}


@pytest.fixture
def reported(shared):
    return shared / "formats" / "reported"


@pytest.mark.parametrize("case", CASES)
def test_the_optimum(case, reported):
    (cost, solution), (name, *options) = CASES[case], case.split()
    done = hstui(reported / name, *options, "--json")
    result = json.loads(done.stdout)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(cost, abs=2e-7))
    assert solution in (None, result["solution"]) and "warning" not in done.stderr
    if options:
        assert " ".join(options) in hstui(reported / name, status=2).stderr


def test_evidence(reported):
    given = answer(reported / "stem_evidence.uai", "--evidence", reported / "stem_evidence.evid")
    assert (given["cost"], given["solution"]) == (pytest.approx(-1.3862944, abs=2e-7), [1, 1, 1])
    hstui("export", given["run"], "--output", "best.json")
    assert json.loads(Path("best.json").read_text())["cost"] == given["cost"]
    assert "2 samples" in hstui(reported / "two_samples.uai", status=2).stderr
    assert "only .uai" in hstui(reported / "ties.wcnf", "--evidence", "best.json", status=2).stderr


def test_the_order_can_be_given(reported):
    result = answer(reported / "pyagrum_bayes.uai", "--format", "uai-standard")
    assert result["cost"] == pytest.approx(1.3375042, abs=2e-7)


def test_ties(reported):
    result = answer(reported / "ties.wcnf", "--within", 0)
    assert sorted(each["solution"] for each in result["solutions"]) == [[0, 1], [1, 0]]
    assert result["complete"] and {each["cost"] for each in result["solutions"]} == {2}


def test_other_solvers_solutions(reported):
    done = hstui("check", reported / "check.uai", reported / "check.uai.MAP")
    assert done.stdout == "cost 1.0498221\n"
    files = reported / "check.wcnf", reported / "pysat_model.sol"
    done, listed = hstui("check", *files), hstui("check", *files, "--breakdown")
    assert (done.stdout, done.stderr) == ("cost 4\n", "  3  f1(x0)\n  1  f4(x2)\n")
    assert listed.stdout == done.stdout + done.stderr


def test_large_declarations_cost_little_and_keep_to_the_limit(reported):
    assert hstui(reported / "many_unused.cnf").stdout.split()[:4] == [
        "status",
        "optimal",
        "cost",
        "0",
    ]
    assert answer(reported / "jobshop.wcsp.xz", "--time-limit", 1)["reason"] in (
        "time limit",
        "proved",
    )


@pytest.mark.parametrize("name", ["a.pre", "a.bif.gz"])
def test_a_known_format_that_is_not_read_is_refused_by_name(name):
    Path(name).write_text("anything")
    complaint = hstui(name, status=2).stderr
    assert "is not supported" in complaint and "--format" not in complaint
