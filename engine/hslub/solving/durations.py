"""Durations as people type them, on the command line and in Python."""

import re

from hslub.problem.errors import InputError

UNIT_SECONDS = {"d": 86400, "h": 3600, "m": 60, "s": 1}
_TERM = r"(\d+\.?\d*|\.\d+)\s*(d(?:ays?)?|h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)\s*"
_LONGEST_DURATION = 100 * 366 * 86400


def parse_duration(text: str) -> float:
    """Seconds from 90, 10m, 1.5h, 1h30m, 10:00 or 1:30:00."""
    typed = text.strip().lower()
    if re.fullmatch(rf"(?:{_TERM})+", typed):
        terms = re.findall(_TERM, typed)
        seconds = sum(float(amount) * UNIT_SECONDS[unit[0]] for amount, unit in terms)
    elif re.fullmatch(r"\d+(:[0-5]\d){1,2}|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", typed):
        parts = reversed(typed.split(":"))
        seconds = sum(float(part) * 60**place for place, part in enumerate(parts))
    else:
        raise InputError(f"{text!r} is not a duration such as 90, 10m or 1h30m")
    if seconds > _LONGEST_DURATION:
        raise InputError(f"{text!r} is more than a hundred years")
    return seconds
