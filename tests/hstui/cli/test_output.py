"""`--output`: it gets this run's solution, and loses nothing that was there."""

import shutil
from pathlib import Path

import pytest

from hslub import Reason, Status
from hstui.runs.catalog import find_run
from hstui.runs.records import Ended
from tests.support.app import answer, hstui
from tests.support.scripted import TINY, Script

BEST, POOR = "0 0 0 0\n", "2 1 0 0\n"


@pytest.mark.parametrize(
    ("held", "said"),
    [
        (BEST, "a better solution (1,000)"),
        ("a,b\n1,2\n", "something other"),
        ("2 2 2 2", ""),
        ("", ""),
    ],
)
def test_an_export_keeps_what_is_better_or_no_solution(held, said):
    Script().under_way().end(Ended(42, Status.FEASIBLE, Reason.STOPPED, 990, 1400))
    Path("best.sol").write_text(held)
    Path("best.kept-1.sol").write_text("older")
    done = hstui("export", "--output", "best.sol")
    assert (Path("best.sol").read_text(), Path("best.kept-1.sol").read_text()) == (POOR, "older")
    assert [path.read_text() for path in Path().glob("best.kept-2.sol")] == [held] * bool(said)
    assert said in done.stderr


def test_a_solve_keeps_a_results_file_once(samples):
    Path("r.csv").write_text("instance,status\nmine,optimal\n")
    for expected in (True, False):
        done = hstui(samples / "satellite.wcsp", "--output", "r.csv")
        assert ("is kept as r.kept-1.csv" in done.stderr) == expected
    assert [path.read_text() for path in Path().glob("r.kept*")] == [
        "instance,status\nmine,optimal\n"
    ]
    assert "41" in hstui("check", samples / "satellite.wcsp", "r.csv").stdout


def test_a_copied_run_writes_only_where_it_is_asked_to():
    Path("tiny.wcsp").write_text(TINY)
    run = find_run(answer("tiny.wcsp", "--time-limit", "0", "--output", "best.sol")["run"])
    shutil.copytree(run.folder, "one")
    shutil.copytree(run.folder, "two")
    assert "was copied or moved" in hstui("resume", "./one").stderr
    hstui("resume", "./two", "--output", "two.sol")
    assert not Path("best.sol").exists() and Path("two.sol").read_text() == BEST
    hstui("resume")
    assert Path("best.sol").read_text() == BEST
