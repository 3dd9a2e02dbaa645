"""What each technique gave, from the engine to a run's state."""

import pytest

from hstui.runs.catalog import find_run
from hstui.runs.curve import Curve, Point
from hstui.runs.follower import read_state
from tests.support.app import answer


def test_the_techniques_account_for_the_lower_bound_over_all_sessions(samples):
    for limit in (1, 2):
        result = answer(samples / "long_run.wcsp", "--name", "job", "--time-limit", limit)
    techniques = read_state(find_run("job")).techniques
    assert sum(each.raised for each in techniques) == result["lower_bound"]
    assert all(each.moved <= result["seconds"] + 0.01 for each in techniques if each.raised)
    assert any(each.lowered for each in techniques) and any(each.seconds for each in techniques)


def test_a_thinned_curve_still_knows_the_last_minute():
    curve = Curve()
    for second in range(0, 200_000, 5):
        curve.add(Point(second, second, 200_000))
    curve._thin()
    assert curve.closed(199_935, 199_995) == pytest.approx(60 / 65, abs=0.01)
