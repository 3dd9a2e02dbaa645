"""Numbers, times and foreign text as people read them."""

import math
import unicodedata
from collections.abc import Iterable

from hslub import Goal, InputError
from hslub.appkit import UNIT_SECONDS, Value, gap
from hslub.appkit import parse_duration as parse_duration


def printable(text: str) -> str:
    """`text` on one line, with whatever could steer a terminal spelled as an escape."""
    if text.isprintable():
        return text
    return "".join(
        char
        if char.isprintable() or unicodedata.category(char) == "Zs"
        else char.encode("unicode_escape").decode()
        for char in text
    )


def number(value: Value | None, *, grouped: bool = True) -> str:
    """Every digit of a value, never in scientific notation; a dash if it is unknown."""
    if value is None:
        return "-"
    return format(value, ("," if grouped else "") + ("d" if isinstance(value, int) else "f"))


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def describe_list(found: int, proved_ranks: int, complete: bool) -> str:
    if complete:
        return f"{count(found, 'solution')}, complete"
    ranks = ["no rank", "rank 1", f"ranks 1 to {proved_ranks:,}"][min(proved_ranks, 2)]
    return f"{count(found, 'solution')}, {ranks} proved"


def describe_goals(goals: Iterable[Goal]) -> str:
    """A goal that is not proved has a question mark."""
    return ", ".join(f"{g.name} {number(g.cost)}{'?' * (g.cost != g.bound)}" for g in goals)


def signed(value: Value) -> str:
    return f"+{number(value)}" if value >= 0 else number(value)


def short(amount: float) -> str:
    """About three digits and a suffix: 0.25, 873, 1.2k, 45M."""
    for power, suffix in enumerate(("", "k", "M", "G", "T")):
        scaled = amount / 1000**power
        if abs(scaled) < 999.5:
            return f"{scaled:.3g}{suffix}" if abs(amount) >= 0.01 else f"{amount:.1g}"
    return f"{amount:.1e}".replace("e+", "e")


def percent_gap(lower: Value | None, upper: Value | None) -> str:
    """The gap, which reads 0% only when it is closed."""
    share = gap(lower, upper)
    if share is None:
        return "-"
    if share == 0:
        return "0%"
    return f"{100 * share:.2f}%" if share >= 1e-4 else f"{100 * share:.2g}%"


def size(amount: int) -> str:
    if amount >= 10**9:
        return f"{amount / 1e9:.1f} GB"
    return f"{amount / 1e6:.0f} MB" if amount >= 10**6 else f"{math.ceil(amount / 1e3)} kB"


def clock(seconds: float) -> str:
    """00:42, 12:03 or 27:00:05."""
    minutes, second = divmod(int(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute:02}:{second:02}"


def rough(seconds: float) -> str:
    """A duration to its two largest units: 12s, 3m05s, 2h10m, 3d04h."""
    whole = int(seconds)
    for large, small in ("dh", "hm", "ms"):
        major, rest = divmod(whole, UNIT_SECONDS[large])
        if major:
            return f"{major}{large}{rest // UNIT_SECONDS[small]:02}{small}"
    return f"{whole}s"


def duration(seconds: float) -> str:
    """A duration to the millisecond, as `parse_duration` reads it: 0.5s, 10m, 1h30m."""
    text, rest = "", round(seconds, 3)
    for unit in "dhm":
        amount, rest = divmod(rest, UNIT_SECONDS[unit])
        text += f"{int(amount)}{unit}" if amount else ""
    return text + (f"{round(rest, 3):g}s" if rest or not text else "")


def cause(error: BaseException) -> str:
    """What went wrong, in one line."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return error.strerror + (f": {error.filename}" if error.filename else "")
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"{type(error).__name__}: {error}"
