"""Integer programs in .lp and .mps, against HiGHS's own optimum."""

from decimal import Decimal
from random import Random

import highspy
import pytest

import hslub
from tests.support.effort import cases
from tests.support.files import optimum, parsed, refusal
from tests.support.specimens import SPECIMENS


def lp(objective, rows, rest=""):
    lines = [objective, "st", *rows.split(";"), *rest.split(";"), "end"]
    return "\n".join(lines)


def random_program(rng):
    """Some columns are continuous and some unbounded, so many of these are refused."""
    highs, count = highspy.Highs(), rng.randint(2, 4)
    highs.silent()
    for column in range(count):
        lower = rng.choice([0, 0, 0, -2, -2, 0.5, -highspy.kHighsInf])
        upper = rng.choice([1, 3, 3, highspy.kHighsInf])
        highs.addVariable(lower, upper, rng.choice([0, 1, 2.5, -1, -3]), name=f"x{column}")
        highs.changeColIntegrality(column, highspy.HighsVarType(rng.random() < 0.5))
    for _ in range(rng.randint(1, 4)):
        scope, unit = rng.sample(range(count), rng.randint(2, count)), rng.choice([1, 1, 0.25])
        weights = [unit * rng.choice([1, 1, 1, -1, -1, -1, 2]) for _ in scope]
        bound = unit * rng.choice([0, 1, 1, 2, 3, 1.5])
        sides = rng.choice([(bound, bound), (bound, 1e30), (bound, 1e30), (-1e30, bound)])
        highs.addRow(*sides, len(scope), scope, weights)
    highs.changeObjectiveSense(rng.choice([highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize]))
    highs.changeObjectiveOffset(rng.choice([0, -1.25]))
    return highs


@pytest.mark.parametrize("format", ["lp", "mps"])
def test_whatever_is_accepted_has_the_optimum_of_the_mixed_program(format, tmp_path):
    rng, path, warnings = Random(format), tmp_path / f"a.{format}", []
    for _ in range(rounds := cases(300)):
        (highs := random_program(rng)).writeModel(str(path))
        try:
            problem = parsed(path.read_bytes(), format)
        except hslub.InputError as error:
            assert "column 'x" in error.cause
            continue
        highs.setOptionValue("presolve", "off")
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        best = optimum(problem)
        assert (best is not None) == solved, path.read_text()
        assert not solved or float(best) == pytest.approx(highs.getObjectiveValue(), abs=1e-4)
        warnings.append(" ".join(problem.warnings))
    assert len(warnings) > rounds / 10
    assert all(any(kind in text for text in warnings) for kind in ("continuous", "unbounded"))


@pytest.mark.parametrize(
    ("text", "best", "warning"),
    [
        (SPECIMENS["lp"], 7.5, ""),
        (lp("max 3 x + 2 y", "x + y <= 4; x + 3 y <= 6", "general x y"), 12, ""),
        (lp("min x + 0.25 y", "0.1 x + 0.2 y = 0.3", "general x y"), Decimal("1.25"), ""),
        (lp("min 2 x + 3 y", "3 x + 5 y >= 17", "general x y"), 11, "0 to 6 for 'x'"),
        (lp("min x", "x >= 1", "bounds; 2.2 <= x <= 2.8; general x"), None, ""),
        (lp("min [ 2 x^2 ] / 2 - 5 x", "x <= 9", "general x"), -6, ""),
        (lp("min x", "x + x >= 3", "binary x"), None, "line 3: variable `x` appears more"),
        # A flow, and two tasks on one machine.
        (lp("min a + 2 b + c + 3 d", "a + b = 1; c + d = 1; a + c = 1; b + d = 1"), 3, "whole"),
        (
            lp(
                "min m",
                "s - t + 9 y >= 3; t - s - 9 y >= -7; m - s >= 2; m - t >= 3",
                "bounds; s <= 6; t <= 6; binary y",
            ),
            5,
            "whole",
        ),
    ],
)
def test_programs(text, best, warning):
    assert optimum(problem := parsed(text, "lp")) == best
    assert warning in problem.warnings[0] if warning else not problem.warnings


def test_a_wide_range_is_solved_and_reported_in_the_files_own_values():
    bounds = "bounds; -1000000000 <= x <= 1000000000; y <= 1e9; general x y"
    problem = parsed(
        lp("min 2 x + 5 y", "need: x + 2 y >= -999999990; x - y >= -1e9", bounds), "lp"
    )
    assert hslub.solve(problem).assignment == {"x": -999999990, "y": 0}
    assert problem.breakdown({"x": -(10**9), "y": 0}) == {"need": None, "objective": -2 * 10**9}


@pytest.mark.parametrize(
    ("sense", "best"),
    [("OBJSENSE\n MAX", 9.5), ("OBJSENSE MAXIMIZE", 9.5), ("*SENSE:Maximize", 9.5), ("", 3.5)],
)
def test_ways_to_maximise_in_mps(sense, best):
    text = SPECIMENS["mps"].replace("OBJSENSE\n MAX", sense).replace("r one 3\nB", "r one 9\nB")
    assert optimum(parsed(text.replace("thé obj 3", "thé obj 5"), "mps")) == best


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("lp", lp("min x", "2 x >= 1"), None, "column 'x' is continuous"),
        ("lp", lp("min a + b + c", "a + b >= 1; b + c >= 1; a + c >= 1"), None, "'a' is contin"),
        ("lp", lp("max x", "x - y <= 1", "general x y"), None, "'x' needs a finite upper bound"),
        (
            "lp",
            lp("max 2 x - y", "x - y <= 0; y <= 1e10", "general x y"),
            None,
            "2^31 values",
        ),
        ("lp", lp("max x", "x <= 5", "bounds; x <= 9; semi x"), None, "'x' is semi-continuous"),
        ("lp", lp("max x", "x + 2 <= 5", "general x"), 3, "move the constant"),
        ("lp", lp("max x", "x + 1e-13 y <= 5", "binary x y"), None, "would misread"),
        ("lp", lp("max x", "x y <= 5"), 3, "expected `+` or `-`"),
        ("lp", lp("max x", "x = 1 -> y <= 5"), 3, "indicator"),
        ("lp", lp("max [ 2 x * y ] / 2", "x + y <= 5000", "general x y"), None, "too many values"),
        ("lp", "max: 3x;\nx <= 4;\nint x;", 1, "lp_solve"),
        ("mps", SPECIMENS["mps"].replace(" b two 1\n", " b two 1\n b two 2\n"), None, "duplicate"),
        ("mps", SPECIMENS["mps"].replace("-1.5", "-1,5"), None, "(-1,5)"),
        ("mps", SPECIMENS["mps"].replace("ENDATA", ""), None, "BOUNDS section"),
    ],
)
def test_faults_name_their_place_and_cause(format, text, line, cause):
    error = refusal(text, format)
    assert cause in error.cause and (error.source, error.line) == (f"test.{format}", line)
