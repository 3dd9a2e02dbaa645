"""Reading what the user types into the prompts."""

from dataclasses import dataclass
from pathlib import Path

from hslub import InputError
from hstui.runs.export import destination
from hstui.runs.ownership import remaining_limit
from hstui.runs.state import RunState
from hstui.wording import clock, duration, parse_duration

_NO_LIMIT = ("", "none", "no", "no limit", "off", "inf", "unlimited", "-")
_USUAL_EXTENSION = 600.0  # seconds


@dataclass(frozen=True, slots=True)
class Limit:
    seconds: float | None  # of the run's total solving time


def out_of_time(state: RunState) -> bool:
    """Whether the run's limit is used up, so that it needs a new one to go on."""
    return state.time_limit is not None and remaining_limit(state) is None


def limit_hint(state: RunState) -> str:
    used = "The limit is reached at" if out_of_time(state) else "Used:"
    return f"{used} {clock(state.elapsed)}. Give a total (90, 10m, 2h), +10m, or none."


def offered_limit(state: RunState) -> str:
    if out_of_time(state):
        return "+" + duration(max(round(state.elapsed), 1) if state.elapsed else _USUAL_EXTENSION)
    return "none" if state.time_limit is None else duration(state.time_limit)


def read_limit(text: str, state: RunState) -> Limit:
    """A total, "+" and more time, or "none"."""
    if text.lower() in _NO_LIMIT:
        return Limit(None)
    seconds = parse_duration(text.removeprefix("+"))
    if text.startswith("+"):
        seconds = round(seconds + max(state.elapsed, state.time_limit or 0.0), 3)
    if not state.running and seconds <= state.elapsed:
        more = text if text.startswith("+") else f"+{text}"
        raise InputError(f"{clock(state.elapsed)} is used already; {more} would add time")
    return Limit(seconds)


def explain_limit(limit: Limit, state: RunState) -> tuple[str, bool]:
    """What it means, and whether it ends the run at once."""
    if limit.seconds is None:
        return "No limit: solve until there is a proof.", False
    total = f"{clock(limit.seconds)} in all"
    if limit.seconds <= state.elapsed:
        return f"{total} is used already: the run ends now.", True
    return f"{total}, which leaves {clock(limit.seconds - state.elapsed)}.", False


def read_destination(text: str, state: RunState) -> Path:
    if not text:
        raise InputError("type a file name")
    return destination(text, state.manifest.path).absolute()
