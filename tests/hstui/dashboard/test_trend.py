"""What the dashboard says of whether waiting has paid."""

import pytest

from hslub import BoundsImproved, Progress
from hstui.dashboard.trend import Trend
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
            "Waiting has paid little. In the last 30s the cost went from 47 to 46, "
            "the bound did not move, and the gap shrank by 5.0%.",
        ),
        (
            [*POOR_START, (50, 37, 47)],
            60,
            "Waiting has paid. In the last 30s the cost did not move, "
            "the bound went from 27 to 37, and the gap shrank by 50%.",
        ),
        ([(40, 5, None)], 60, "No solution yet. In the last 30s the bound went to 5."),
        ([(40, 5, 9)], 60, "Waiting has paid. The first solution came in the last 30s."),
    ],
)
def test_only_the_latter_half_of_the_run_counts(steps, now, expected):
    state = RunState(Script().run.manifest)
    for elapsed, lower, upper in steps:
        state.apply(BoundsImproved(elapsed, "lb", "tree", lower, upper))
    state.apply(Progress(now, ()))
    (wide,), (narrow,) = Trend(state).draw(158, 1), Trend(state).draw(78, 1)
    assert "".join(text for text, _ in wide).strip() == expected
    assert narrow[0] == wide[0] and (narrow[1][0].strip() or now < 10)
