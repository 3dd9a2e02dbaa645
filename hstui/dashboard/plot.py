"""The bounds over time: two step lines closing on each other."""

from hslub.appkit import Value
from hstui.dashboard.axes import RecentAxis, TimeAxis, ValueAxis
from hstui.dashboard.lines import Lines
from hstui.dashboard.panel import Panel, Row, merged
from hstui.runs.curve import Point
from hstui.runs.state import RunState
from hstui.wording import number

_RELATIVE_LABEL_WIDTH = 7


class Plot(Panel):
    """Of one run, and perhaps of an `earlier` one in broken lines."""

    BORDER_TITLE = "bounds over time"

    def __init__(self, state: RunState, earlier: RunState | None = None, *, dots: bool) -> None:
        super().__init__()
        self._state, self._earlier, self._dots = state, earlier, dots
        self.logarithmic = False  # the time axis
        self.window: int | None = None  # the recent seconds shown, if not all
        self._view: tuple[object, ...] = ()
        self._picture: list[Row] = []

    @property
    def _states(self) -> list[RunState]:
        return (
            [self._earlier.first_goal, self._state.first_goal] if self._earlier else [self._state]
        )

    def draw(self, width: int, height: int) -> list[Row]:
        """In a long run the picture stays the same for minutes on end."""
        time = self._time(2 * width)
        now = [
            (time.column(s.curve_time), s.running, s.seeking, s.lower, s.upper)
            for s in self._states
        ]
        if (view := (width, height, time.start, time.span, self.logarithmic, now)) != self._view:
            self._view, self._picture = view, self._drawn(width, height)
        return self._picture

    def _time(self, places: int) -> TimeAxis:
        now, live = max(s.curve_time for s in self._states), any(s.running for s in self._states)
        if self.window:
            return RecentAxis(now, places, self.window)
        return TimeAxis(now, places, live=live, logarithmic=self.logarithmic)

    def _drawn(self, width: int, height: int) -> list[Row]:
        state, rows = self._states[-1], height - 1
        known = [bound for s in self._states for bound in (s.lower, s.upper) if bound is not None]
        if not known or rows < 2 or width < 16:
            self.caption("")
            text = "" if known else "no bound yet" if state.running else "no bounds"
            return [*([[]] * (rows // 2)), [(text.center(width), "muted")]]

        margin = max(len(number(bound)) for bound in known)
        relative = False
        while True:  # a wider margin leaves fewer columns, which may show other values
            if margin > max(width // 4, 8):
                margin, relative = _RELATIVE_LABEL_WIDTH, True
            columns = width - margin - 1
            lines = Lines(columns, rows, dots=self._dots)
            time = self._time(columns * lines.across)
            curves = [_sampled(each, time) for each in self._states]
            values = {
                v for points in curves for point in points for v in point[1:] if v is not None
            }
            axis = ValueAxis(values, min(known), max(known), rows * lines.up)
            needed = max(len(number(axis.low)), len(number(axis.high)))
            if relative or needed <= margin:
                break
            margin = needed

        notes = ["uneven scale"] if axis.compressed else []
        notes += [f"from {'upper' if state.lower is None else 'lower'}"] if relative else []
        notes += ["zoomed"] * bool(self.window) + ["logarithmic time"] * self.logarithmic
        self.caption(" · ".join(["first run broken, second solid"] * (len(curves) > 1) + notes))
        title = "bounds on this goal" if state.seeking and not self._earlier else self.BORDER_TITLE
        if title != self.border_title:
            self.border_title = title
        _trace(lines, curves, {value: axis.row(value) for value in values})
        labels, body = self._labels(axis, rows, lines.up), []
        for y in reversed(range(rows)):
            value, ink = labels.get(y, (None, "muted"))
            label = "" if value is None else axis.label(value, relative=relative)
            spine = ("┤" if label else "│", "faint")
            body.append([(label.rjust(margin), ink), spine, *merged(lines.cells[y])])
        return [*body, [(" " * margin + "└", "faint"), *_time_row(self._time(columns), columns)]]

    def _labels(self, axis: ValueAxis, rows: int, up: int) -> dict[int, tuple[Value, str]]:
        """The extremes and the present bounds, then round values at the middle of other rows."""
        wanted: list[tuple[Value | None, str]] = [(axis.low, "muted"), (axis.high, "muted")]
        for state in self._states:
            closed = state.lower == state.upper
            wanted += [(state.lower, "lower"), (state.upper, "good" if closed else "upper")]
        labels = {axis.row(value) // up: (value, ink) for value, ink in wanted if value is not None}
        apart = 2 if rows < 16 else 3
        for y in range(rows):
            if all(abs(y - other) >= apart for other in labels):
                middle = (axis.round_value(y * up + dot) for dot in (up // 2, (up - 1) // 2))
                if (value := next((each for each in middle if each is not None), None)) is not None:
                    labels[y] = (value, "muted")
        return labels


def _sampled(state: RunState, time: TimeAxis) -> list[Point]:
    """At the middle of each place, so that a step is drawn at the nearest one."""
    points = [state.curve.at(time.middle_of(x)) for x in range(time.column(state.curve_time))]
    return [*points, Point(state.curve_time, state.lower, state.upper)]


def _trace(lines: Lines, curves: list[list[Point]], heights: dict[Value, int]) -> None:
    sides = [
        [
            [None if value is None else heights[value] for value in side]
            for side in [*zip(*points, strict=True)][1:]
        ]
        for points in curves
    ]
    if len(curves) == 1:
        lines.fill(*sides[0])
    for points, (lower, upper) in zip(curves, sides, strict=True):
        lines.trace(lower, "lower", broken=points is not curves[-1])
        lines.trace(upper, "upper", broken=points is not curves[-1])
    for points in curves:
        for x, (_, low, high) in enumerate(points):
            if low is not None and low == high:
                lines.mark(x, heights[low], ("●", "good"))


def _time_row(time: TimeAxis, columns: int) -> Row:
    cells, free = [("─", "faint")] * columns, 0
    for column, label in time.ticks():
        start = max(min(column - len(label) // 2, columns - len(label)), 0)
        if start >= free:
            cells[start : start + len(label)] = [(char, "muted") for char in label]
            free = start + len(label) + 1
    return merged(cells)
