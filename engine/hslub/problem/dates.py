"""Dates and times in names and as values. Inside a problem each is its ISO text."""

import datetime
from typing import Any, Self

import numpy as np

Date = datetime.date | datetime.time


class DateText(str):
    """A midnight without a zone is its date, since pandas holds dates as midnights."""

    date: Date

    @classmethod
    def of(cls, date: Date) -> Self:
        text = cls(date.isoformat().removesuffix("T00:00:00"))
        text.date = date
        return text

    @classmethod
    def parsed(cls, text: str) -> Self:
        kind = datetime.datetime if "T" in text else datetime.date
        return cls.of((datetime.time if text[2] == ":" else kind).fromisoformat(text))


def date_of(given: object) -> Date | None:
    if isinstance(given, np.datetime64):
        given = (given if given.dtype == "M8[D]" else given.astype("M8[us]")).item()
    return given if isinstance(given, Date) and str(given) != "NaT" else None


def undated(given: Any) -> Any:
    """With its text in place of each date, also within tuples."""
    if isinstance(given, str | int):
        return given
    if isinstance(given, tuple):
        return tuple(map(undated, given))
    return given if (date := date_of(given)) is None else DateText.of(date)


def dated(given: Any) -> Any:
    return given.date if isinstance(given, DateText) else given


def moment(text: Any) -> Any:
    """To put dates in order. A day counts as its midnight."""
    if type(date := text.date) is datetime.date:
        return datetime.datetime.combine(date, datetime.time())
    return date
