"""`minizinc --solver hstui`: the flags, the markers and the signals of the FlatZinc interface."""

import re
import signal
from pathlib import Path

import pytest
from against_gecode import CONTEXTS, minizinc, predicates, verdict

from hslub.appkit.models import configuration
from tests.support.app import hstui, started
from tests.support.minizinc import ROSTER, ROSTER_OUTPUT, needs_gecode, needs_minizinc

END, COMPLETE = "----------\n", "==========\n"
PAIRS = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);"


def printed(text, *flags, status=0):
    Path("a.fzn").write_text(text)
    return hstui("flatzinc", *flags, "a.fzn", status=status).stdout


def golomb(marks):
    """Its optimum takes hours to prove."""
    pairs = [(a, b) for b in range(marks) for a in range(b)]
    return "\n".join(
        [
            *(f"var 0..2000: m{at} :: output_var;" for at in range(marks)),
            *(f"var 1..2000: d{a}_{b};" for a, b in pairs),
            *(f"constraint int_plus(m{a}, d{a}_{b}, m{b});" for a, b in pairs),
            f"constraint fzn_all_different_int([{','.join(f'd{a}_{b}' for a, b in pairs)}]);",
            f"solve minimize m{marks - 1};",
        ]
    )


@pytest.mark.parametrize(
    ("flags", "count", "complete"),
    [
        ([], 1, False),
        (["-a"], 3, True),
        (["-n", "2"], 2, False),
        (["-n", "5", "-f", "-p", "1", "-r", "7"], 3, True),
    ],
)
def test_solutions_of_a_satisfaction_problem(flags, count, complete):
    *found, ending = printed(f"{PAIRS} solve satisfy;", *flags).split(END)
    assert len(found) == len({*found}) == count and ending == COMPLETE * complete
    assert {*found} <= {f"x = {x};\ny = {y};\n" for x, y in ((1, 2), (1, 3), (2, 3))}


def test_an_optimum_and_its_statistics():
    solution, rest = printed(f"{PAIRS} solve maximize x;", "-s").split(END)
    assert solution == "x = 2;\ny = 3;\n"
    assert "%%%mzn-stat: objective=2\n%%%mzn-stat: objectiveBound=2\n" in rest
    assert rest.endswith(f"%%%mzn-stat-end\n{COMPLETE}")


def test_the_other_endings():
    assert (
        printed(f"{PAIRS} constraint int_eq(x, y); solve satisfy;") == "=====UNSATISFIABLE=====\n"
    )
    assert printed(golomb(40), "-t", "1") == "=====UNKNOWN=====\n"
    assert printed("var float: f; solve satisfy;", status=2) == "=====ERROR=====\n"


def test_a_proof_that_rests_on_a_range_has_a_comment():
    text = printed("var int: x :: output_var; solve maximize x;")
    assert re.search(f"\n% Warning: this holds only for 'x' .*\n{COMPLETE}", text)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_better_solutions_come_as_they_are_found_until_a_signal(number):
    Path("a.fzn").write_text(golomb(14))
    with started("flatzinc", "-i", "a.fzn") as process:
        first = process.stdout.readline()
        process.send_signal(number)
        text = first + process.stdout.read()
        assert process.wait() == 0 and not process.stderr.read()
    lengths = [*map(int, re.findall(r"m13 = (\d+)", text))]
    assert text.endswith(END) and lengths == sorted({*lengths}, reverse=True)


@pytest.fixture
def solver(tmp_path):
    hstui("register", "--folder", folder := tmp_path / "it's é")
    return folder / "hstui.msc"


@needs_minizinc
def test_one_command_makes_it_a_solver_of_minizinc(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    hstui("register")
    Path("roster.mzn").write_text(ROSTER)
    done = minizinc("--solver", "hstui", "roster.mzn", "-D", "days=2", "-p", "2", "-t", "60000")
    assert done.stdout == ROSTER_OUTPUT + END + COMPLETE


@needs_minizinc
@needs_gecode
def test_the_globals_that_pass_through_have_gecodes_solutions(solver):
    signatures, library = predicates(), Path(configuration("")["mznlib"])
    stems = (path.stem.removeprefix("fzn_") for path in library.glob("fzn_*"))
    names = {re.sub("_(int|bool|opt)$", "", stem) for stem in stems}
    names = {name.replace("alldifferent_", "all_different_") for name in names}
    found = {
        name: verdict(name, signatures[name], CONTEXTS[0], 0, solver) for name in sorted(names)
    }
    assert found == dict.fromkeys(names, "equal")
    for name in ("maximum", "minimum"):
        assert verdict(name, signatures[name], CONTEXTS[1], 0, solver) == "equal"
