"""A folder written by a release must open in every later one. Never regenerate these."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from hslub import Options, solve
from hstui.runs.catalog import find_run
from hstui.runs.follower import read_state
from hstui.runs.instance import read_instance, stored_problem
from hstui.runs.ownership import create
from tests.support.app import answer, hstui
from tests.support.scripted import viewing

FIXTURE = Path(__file__).parent.parent / "fixtures" / "format-1"
OPTIMUM = 115  # of the frequency sample
OPB_OPTIMA = {2: 135, 3: -270}  # by reading


@pytest.fixture
def run(home):
    shutil.copytree(FIXTURE, home / "runs" / "frequency-000001")
    return find_run("frequency")


async def test_attach(run):
    async with viewing(run) as viewer:
        await viewer.sees("TIME LIMIT")
        await viewer.press("s")
        await viewer.sees(f"Cost {run.saved_best().cost}, found at")


def test_export(run):
    hstui("export", run.id, "--output", "best.sol")
    assert tuple(map(int, Path("best.sol").read_text().split())) == run.saved_best().solution


def test_resume(run):
    before = read_state(run)
    assert before.lower < OPTIMUM <= before.upper
    result = answer("resume", run.id, "--time-limit", "1")
    assert before.lower <= result["lower_bound"] <= OPTIMUM <= result["cost"] <= before.upper
    assert result["reason"] in ("time limit", "proved")
    assert result["seconds"] > before.elapsed


def test_a_run_with_a_list_opens_and_takes_a_longer_one(home, samples):
    shutil.copytree(FIXTURE.with_name("format-1-list"), home / "runs" / "listed")
    assert read_state(find_run("listed")).log[-1].text == "optimal: 20; 3 solutions, complete"
    before = answer("resume", "listed")
    assert before["complete"] and [each["cost"] for each in before["solutions"]] == [20, 20, 20]
    after = answer(samples / "figure1.wcsp", "--name", "listed", "--solutions", "all")
    assert after["solutions"][:3] == before["solutions"] and len(after["solutions"]) == 8


def test_a_run_whose_reader_took_its_file_literally_still_does():
    """Its bounds are of that reading, though a new run would take the file for pgmpy's."""
    Path("net.uai").write_text("BAYES 2 2 2 2 1 0 2 0 1 2 0.5 0.5 4 0.2 0.9 0.8 0.1")
    instance = read_instance("net.uai")
    for reading, best in (1, (0, 1)), (2, (1, 0)):
        ownership = create(instance, replace(instance.manifest(Options()), reading=reading), None)
        ownership.release()
        assert solve(stored_problem(ownership.run)).solution == best


def test_a_run_keeps_the_reading_of_an_opb_file_that_its_release_had(home):
    """That release split `up-hill` in two, and ignored the scale of -2."""
    shutil.copytree(FIXTURE.with_name("format-1-opb"), home / "runs" / "old")
    run = find_run("old")
    assert (run.manifest.reading, read_state(run).phase) == (2, "stopped")
    hstui("export", "old", "--output", "best.csv")
    assert {"up", "hill"} < {row.split(",")[0] for row in Path("best.csv").read_text().split()}
    shutil.copy(run.instance_file, "old.opb")
    assert answer("old.opb")["cost"] == OPB_OPTIMA[3]
    again = hstui("old.opb", "--name", "old", "--json")
    assert "earlier release's reading" in again.stderr
    assert json.loads(again.stdout)["cost"] == OPB_OPTIMA[2]
    shutil.copytree(FIXTURE.with_name("format-1-opb"), home / "runs" / "twin")
    resumed = hstui("resume", "twin", "--json")
    assert "resumed with" in resumed.stderr and "warning" not in resumed.stderr
    assert json.loads(resumed.stdout)["cost"] == OPB_OPTIMA[2]
