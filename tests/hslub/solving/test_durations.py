"""Time limits in Python are spelled as on the command line."""

import pytest

from hslub import Control, InputError, Options
from hslub.solving.control import Limit, pending


@pytest.mark.parametrize(("text", "seconds"), [("10m", 600), ("1:30:00", 5400), ("0.5", 0.5)])
def test_a_limit_may_be_text(text, seconds):
    control = Control()
    control.set_time_limit(text)
    assert Options(time_limit=text) == Options(time_limit=seconds)
    assert pending(control) == [Limit(seconds)]


def test_other_text_is_refused():
    with pytest.raises(InputError, match="'soon' is not a duration"):
        Options(time_limit="soon")
