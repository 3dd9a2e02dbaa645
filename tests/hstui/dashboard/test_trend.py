"""What the dashboard says of whether waiting has paid."""

import re
from itertools import pairwise

import pytest

from hslub import BoundsImproved, Progress
from hstui.dashboard.trend import Trend, judged
from hstui.runs.state import RunState
from tests.support.scripted import Script

POOR_START = [(1, 27, 82), (3, 27, 47)]


@pytest.mark.parametrize(
    ("steps", "now", "expected"),
    [
        (POOR_START, 5, "It is too early to tell whether waiting pays."),
        (POOR_START, 60, "Waiting has not paid. Neither bound has moved for 57s, 95% of the run."),
        (
            [*POOR_START, (50, 27, 46)],
            60,
            "Waiting has paid little. The gap is 5.0% narrower than in mid-run. "
            "Neither bound has moved for 10s.",
        ),
        (
            [*POOR_START, (55, 37, 47)],
            60,
            "Waiting has paid. The gap is 50% narrower than in mid-run.",
        ),
        ([(40, 5, None)], 60, "No solution yet. In the last 40s the bound went to 5."),
    ],
)
def test_the_first_third_of_the_run_does_not_count(steps, now, expected):
    state = RunState(Script().run.manifest)
    for elapsed, lower, upper in steps:
        state.apply(BoundsImproved(elapsed, "lb", "tree", lower, upper))
    state.apply(Progress(now, ()))
    (wide,), (narrow,) = Trend(state).draw(158, 1), Trend(state).draw(78, 1)
    assert "".join(text for text, _ in wide).strip() == expected
    assert narrow[0] == wide[0] and (narrow[1][0].strip() or now < 10)


def test_a_large_step_fades_out_a_little_each_second():
    state, shown = RunState(Script().run.manifest), []
    for elapsed, lower, upper in (1, 0, 100), (30, 0, 66):
        state.apply(BoundsImproved(elapsed, "ub", "tree", lower, upper))
    for now in range(31, 100):
        state.apply(Progress(now, ()))
        shown.append(float((re.search(r"is ([\d.]+)%", judged(state)[1][0]) or [0, 0])[1]))
    assert (shown[0], shown[-1]) == (34, 0) and max(a - b for a, b in pairwise(shown)) <= 2.1
