"""The three numbers that matter, each with its history and the time since it moved."""

import math
from collections.abc import Sequence
from typing import Literal

from textual.content import Content

from hslub.appkit import Value, gap
from hstui.dashboard.panel import Panel, Row, fit, length, spread
from hstui.runs.curve import Point
from hstui.runs.state import RunState
from hstui.wording import number, percent_gap, printable, rough, short

Kind = Literal["lower", "upper", "gap"]
_BLOCKS = " ▁▂▃▄▅▆▇█"
_AGE_WIDTH = 11


class Figure(Panel):
    """A card; or, on a small screen, a single line."""

    def __init__(self, state: RunState, kind: Kind) -> None:
        super().__init__(id=kind)
        self._state = state
        self._kind = kind
        solution = kind == ("lower" if state.manifest.maximize else "upper")
        self._title = (
            "gap" if kind == "gap" else f"{kind} · solution" if solution else f"{kind} bound"
        )
        self._shown = self.border_title = self._title
        self._ink_name = "muted" if kind == "gap" else kind
        self._range = ""  # of the values in the sparkline

    def draw(self, width: int, height: int) -> list[Row]:
        if height == 1:
            return [self._line(width)]
        goal = printable((self._state.seeking or "").partition(", with ")[0])
        if (title := f"{self._kind} · {goal}" if goal else self._title) != self._shown:
            self._shown, self.border_title = title, Content(title)
        rows = self._card(width, height)
        self.caption(self._range if len(self._range) <= width - 2 else "")
        return rows

    def _card(self, width: int, height: int) -> list[Row]:
        value, aside = self._value(width), self._aside()
        if aside.endswith("ago") and len(value) + len(f"moved {aside}") < width:
            aside = f"moved {aside}"
        if len(value) + len(aside) < width:
            top = spread([(value, "strong")], [(aside, "muted")], width)
            return [top, *self._sparkline(width, height - 1)]
        aside = aside if len(aside) < width - 4 else ""
        rows = self._sparkline(width - len(aside) - bool(aside), height - 1)
        rows[-1] = spread(rows[-1], [(aside, "muted")], width)
        return [[(value, "strong")], *rows]

    def _line(self, width: int) -> Row:
        state = self._state
        room = max(len(number(state.lower)), len(number(state.upper)), 8)
        room = min(room, max(width - 7 - _AGE_WIDTH, 8))
        row: Row = [
            (f"{self._kind:6}", self._ink_name),
            (f"{self._value(room):>{room}}  ", "strong"),
        ]
        spare = width - 8 - room - _AGE_WIDTH - 1
        if spare >= 4:
            self._sparkline(spare, 1)
            first = (
                self._range.partition(" to ")[0] + " "
                if spare >= 20 and " to " in self._range
                else ""
            )
            row += [(f"{first:>7}" * bool(first), "muted")]
            row += self._sparkline(spare - length(row[-1:]), 1, tallest=6)[0]
        aside = self._aside()
        return spread(row, [(aside if len(aside) <= _AGE_WIDTH else "", "muted")], width)

    def _value(self, width: int) -> str:
        state = self._state
        if self._kind == "gap":
            return percent_gap(state.lower, state.upper)
        value = state.lower if self._kind == "lower" else state.upper
        if value is None:
            return "none yet" if state.running else "none"
        text = number(value)
        return text if len(text) <= width else fit(number(value, grouped=False), width)

    def _aside(self) -> str:
        """The gap in the file's units, or how long ago a bound last moved."""
        state = self._state
        if self._kind == "gap":
            if state.lower is None or state.upper is None or state.lower == state.upper:
                return ""
            return f"{number(state.upper - state.lower)} apart"
        moved = state.lower_moved if self._kind == "lower" else state.upper_moved
        if moved is None:
            return ""
        if not state.running:
            return f"at {moved:.1f}s" if moved < 60 else f"at {rough(moved)}"
        return f"{rough(max(state.elapsed - moved, 0) + state.silence)} ago"

    def _sparkline(self, width: int, height: int, tallest: int = 8) -> list[Row]:
        """`tallest` is the most eighths that the top row may fill. An open gap is off the floor."""
        state = self._state
        points = [state.curve.at(state.curve_time * (x + 1) / width) for x in range(width - 1)]
        points.append(Point(state.elapsed, state.lower, state.upper))
        values, top = [self._of(point) for point in points], 8 * height - 8 + tallest
        self._range = self._span([value for value in values if value is not None], width)
        floor = max(2, top // 4) if self._kind == "gap" and state.lower != state.upper else 1
        levels = [
            0 if share is None else floor + round(share * (top - floor))
            for share in _shares(values, self._kind == "lower")
        ]
        return [
            [("".join(_BLOCKS[min(max(level - 8 * y, 0), 8)] for level in levels), self._ink_name)]
            for y in reversed(range(height))
        ]

    def _span(self, values: list[Value | float], width: int) -> str:
        """From the first value that is drawn to the last."""
        if not values or values[0] == values[-1]:
            return ""
        ends = values[0], values[-1]
        if self._kind == "gap":
            return " to ".join(f"{100 * end:.3g}%" for end in ends)
        whole = " to ".join(f"{end:,}" for end in ends)
        return (
            whole
            if len(whole) <= min(width - 2, 24)
            else " to ".join(short(float(end)) for end in ends)
        )

    def _of(self, point: Point) -> Value | float | None:
        if self._kind == "gap":
            return gap(point.lower, point.upper)
        return point.lower if self._kind == "lower" else point.upper


def _shares(values: Sequence[Value | float | None], rising: bool) -> list[float | None]:
    """Heights from 0 to 1, by the logarithm of the distance from the last value.

    Late steps are thousands of times smaller than early ones, and must still show.
    """
    last = values[-1]
    distances = [
        None if value is None or last is None else abs(float(value - last))  # type: ignore[operator]
        for value in values
    ]
    steps = [distance for distance in distances if distance]
    if not steps:
        return [None if distance is None else 0.0 for distance in distances]
    unit, farthest = min(steps), math.log1p(max(steps) / min(steps))
    shares = [None if each is None else math.log1p(each / unit) / farthest for each in distances]
    return [1 - share if rising and share is not None else share for share in shares]
