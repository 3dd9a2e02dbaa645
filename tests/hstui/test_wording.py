from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hslub import InputError
from hstui import wording


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 90),
        ("0", 0),
        ("0.5", 0.5),
        ("1e3", 1000),
        ("10m", 600),
        (" 2H ", 7200),
        ("1h30m", 5400),
        ("10 min", 600),
        ("1.5d", 129600),
        ("10:00", 600),
        ("1:30:00", 5400),
    ],
)
def test_durations(text, seconds):
    assert wording.parse_duration(text) == seconds


@pytest.mark.parametrize("text", ["", "-1", "nan", "inf", "1e999", "10x", "5ms", "1:99", "9" * 400])
def test_what_is_not_a_duration_is_refused(text):
    with pytest.raises(InputError):
        wording.parse_duration(text)


@given(st.integers(0, 10**10))
def test_a_duration_reads_back(milliseconds):
    seconds = milliseconds / 1000
    assert wording.parse_duration(wording.duration(seconds)) == pytest.approx(seconds, abs=1e-4)


def test_numbers_keep_every_digit():
    assert wording.number(2**63 - 1) == "9,223,372,036,854,775,807"
    assert wording.number(Decimal("-1e-9")) == "-0.000000001"
    assert wording.number(Decimal("1234.50"), grouped=False) == "1234.50"


def test_only_a_closed_gap_reads_zero():
    assert wording.percent_gap(7, 7) == "0%"
    assert wording.percent_gap(10**18, 10**18 + 1) == "1e-16%"
    assert wording.percent_gap(-200, -100) == "50.00%"
    assert wording.percent_gap(None, 3) == "-"


@given(st.text(st.characters(exclude_categories=())))
def test_printable_text_cannot_steer_a_terminal(text):
    shown = wording.printable(text + "\x1b[2J\x9b\u202e\udcff")
    shown.encode()
    assert not any(ord(char) < 32 or 127 <= ord(char) < 160 or char == "\u202e" for char in shown)
