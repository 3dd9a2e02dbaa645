"""A folder written by the first release must open in every later one. Never regenerate it."""

import shutil
from pathlib import Path

import pytest

from hstui.runs.catalog import find_run
from hstui.runs.follower import read_state
from tests.support.app import answer, hstui
from tests.support.scripted import viewing

FIXTURE = Path(__file__).parent.parent / "fixtures" / "format-1"
OPTIMUM = 115  # of the frequency sample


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
