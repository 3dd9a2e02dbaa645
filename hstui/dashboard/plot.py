"""The bounds over time: two step lines closing on each other."""

from hslub.appkit import Value
from hstui.dashboard.axes import RecentAxis, TimeAxis, ValueAxis
from hstui.dashboard.panel import Panel, Row, Span, merged
from hstui.runs.curve import Point
from hstui.runs.state import RunState
from hstui.wording import number

_BLANK = (" ", "plain")
_RELATIVE_LABEL_WIDTH = 7


class Plot(Panel):
    BORDER_TITLE = "bounds over time"

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state
        self.logarithmic = False  # the time axis
        self.window: int | None = None  # the recent seconds shown, if not all
        self._view: tuple[object, ...] = ()
        self._picture: list[Row] = []

    def draw(self, width: int, height: int) -> list[Row]:
        """In a long run the picture stays the same for minutes on end."""
        state = self._state
        time = self._time(width)
        now = (time.start, time.span, time.column(state.elapsed), self.logarithmic, state.running)
        view = (width, height, *now, state.lower, state.upper)
        if view != self._view:
            self._view, self._picture = view, self._drawn(width, height)
        return self._picture

    def _time(self, columns: int) -> TimeAxis:
        state = self._state
        if self.window:
            return RecentAxis(state.elapsed, columns, self.window)
        return TimeAxis(state.elapsed, columns, live=state.running, logarithmic=self.logarithmic)

    def _drawn(self, width: int, height: int) -> list[Row]:
        state, rows = self._state, height - 1
        known = [bound for bound in (state.lower, state.upper) if bound is not None]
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
            time = self._time(columns)
            points = [state.curve.at(time.end_of(x)) for x in range(time.column(state.elapsed))]
            points.append(Point(state.elapsed, state.lower, state.upper))
            values = {v for point in points for v in (point.lower, point.upper) if v is not None}
            axis = ValueAxis(values, min(known), max(known), rows)
            needed = max(len(number(axis.low)), len(number(axis.high)))
            if relative or needed <= margin:
                break
            margin = needed

        notes = ["log scale"] if axis.compressed else []
        notes += [f"from {'upper' if state.lower is None else 'lower'}"] if relative else []
        title = f"bounds ({', '.join(notes)}) over time" if notes else self.BORDER_TITLE
        if title != self.border_title:
            self.border_title = title
        self.caption("zoomed" if self.window else "log time" if self.logarithmic else "")
        grid, labels = _grid(points, axis, rows, columns), self._labels(axis, rows)
        body = []
        for y in reversed(range(rows)):
            value, ink = labels.get(y, (None, "muted"))
            label = "" if value is None else axis.label(value, relative=relative)
            spine = ("┤" if label else "│", "faint")
            body.append([(label.rjust(margin), ink), spine, *merged(grid[y])])
        return [*body, [(" " * margin + "└", "faint"), *_time_row(time, columns)]]

    def _labels(self, axis: ValueAxis, rows: int) -> dict[int, tuple[Value, str]]:
        """The extremes and the present bounds, then round values where there is room."""
        state = self._state
        wanted = [(axis.low, "muted"), (axis.high, "muted")]
        present = [(state.lower, "lower"), (state.upper, "upper")]
        if state.lower == state.upper:
            present = [(state.lower, "good")]
        wanted += [(value, ink) for value, ink in present if value is not None]
        labels = {axis.row(value): (value, ink) for value, ink in wanted}
        apart = 2 if rows < 16 else 3
        for y in range(rows):
            if all(abs(y - other) >= apart for other in labels):
                value = axis.round_value(y)
                if value is not None:
                    labels[y] = (value, "muted")
        return labels


def _grid(points: list[Point], axis: ValueAxis, rows: int, columns: int) -> list[list[Span]]:
    grid = [[_BLANK] * columns for _ in range(rows)]
    values = {value for point in points for value in (point.lower, point.upper)}
    row_of = {value: None if value is None else axis.row(value) for value in values}
    lowers = [row_of[point.lower] for point in points]
    uppers = [row_of[point.upper] for point in points]
    for x, (low, high) in enumerate(zip(lowers, uppers, strict=True)):
        if low is not None and high is not None:
            for y in range(low + 1, high):
                grid[y][x] = ("·", "faint")
    _trace(grid, lowers, "lower")
    _trace(grid, uppers, "upper")
    for x, (point, row) in enumerate(zip(points, lowers, strict=True)):
        if row is not None and point.lower == point.upper:
            grid[row][x] = ("●", "good")
    return grid


def _trace(grid: list[list[Span]], line: list[int | None], ink: str) -> None:
    for x, (before, y) in enumerate(zip([None, *line], line, strict=False)):
        if y is None:
            continue
        if before is None or before == y:
            grid[y][x] = ("━", ink)
            continue
        for between in range(min(before, y) + 1, max(before, y)):
            grid[between][x] = ("┃", ink)
        grid[before][x] = ("┛" if y > before else "┓", ink)
        grid[y][x] = ("┏" if y > before else "┗", ink)


def _time_row(time: TimeAxis, columns: int) -> Row:
    cells, free = [("─", "faint")] * columns, 0
    for column, label in time.ticks():
        start = max(min(column - len(label) // 2, columns - len(label)), 0)
        if start >= free:
            cells[start : start + len(label)] = [(char, "muted") for char in label]
            free = start + len(label) + 1
    return merged(cells)
