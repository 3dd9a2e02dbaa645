"""Tasks along time, a lane for each resource."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby

from rich.cells import cell_len

from hstui.dashboard.panel import Row, fit, pad
from hstui.dashboard.themes import tint
from hstui.dashboard.views.view import View, extent, window, within
from hstui.pictures.schedule import Bar, Schedule


class GanttView(View):
    title = "schedule"

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._lanes = schedule, schedule.lanes
        self._margin = max(cell_len(lane.resource) for lane in schedule.lanes)

    @property
    def chosen(self) -> Sequence[int]:
        return bar.span.variables[:1] if (bar := self._bar) else ()

    @property
    def _bar(self) -> Bar | None:
        bars = self._lanes[self.cursor.row].bars
        return bars[self.cursor.column] if bars else None

    def move(self, rows: int, columns: int) -> None:
        """To another lane, it keeps to about the same time."""
        cursor = self.cursor
        before = self._bar if rows else None
        cursor.row = within(cursor.row + rows, len(self._lanes))
        bars = self._lanes[cursor.row].bars
        if before:
            cursor.column = bisect_left(bars, before.span.start + 1, key=lambda bar: bar.span.end)
        cursor.column = within(cursor.column + columns, len(bars))

    def draw(self, width: int, height: int) -> list[Row]:
        schedule, cursor, bar = self._schedule, self.cursor, self._bar
        margin, whole = min(self._margin, width // 4), schedule.end - schedule.start
        columns = width - margin - 1
        cursor.zoom = min(cursor.zoom, max(8 * whole // columns, 1).bit_length() - 1)
        span = max(whole >> cursor.zoom, 1)
        now = (bar.span.start if bar else schedule.start) - schedule.start
        times = window(cursor.left, now, span, whole)
        rows = window(cursor.top, cursor.row, height - 2, len(self._lanes))
        cursor.top, cursor.left = rows.start, times.start
        self.caption = " · ".join(
            filter(None, [extent(rows, len(self._lanes), "lanes"), "+ - zoom"])
        )
        edges = [schedule.start + times.start + span * x / columns for x in range(columns + 1)]
        drawn: list[Row] = [[(" " * (margin + 1) + _ruler(edges), "muted")]]
        for row in rows:
            label = pad(self._lanes[row].resource, margin) + " "
            drawn.append([(label, "plain"), *self._bars(self._lanes[row].bars, edges)])
        return [*drawn, [(fit(self._about(), width), "strong")]]

    def _about(self) -> str:
        if not (bar := self._bar):
            return "No task runs here."
        span = bar.span
        text = f"{bar.label}: {span.start:,} to {span.end:,}" + f", demand {span.demand:,}" * (
            span.demand != 1
        )
        return text + f"; {self._schedule.breakdown.about(self.chosen)}" * bool(self.chosen)

    def _bars(self, bars: list[Bar], edges: list[float]) -> Row:
        """A column shows the task at its middle, or else one that lies within it."""

        def at(column: int) -> Bar | None:
            begin, end = edges[column], edges[column + 1]
            after = bisect_left(bars, (begin + end) / 2, key=lambda bar: bar.span.end)
            near = [*bars[after : after + 1], *bars[max(after - 1, 0) : after]]
            covering = (b for b in near if b.span.start <= (begin + end) / 2 <= b.span.end)
            brief = (
                b
                for b in near
                if b.span.end - b.span.start < end - begin and begin <= b.span.start < end
            )
            return next(covering, None) or next(brief, None)

        row: Row = []
        breakdown = self._schedule.breakdown
        for bar, run in groupby(map(at, range(len(edges) - 1))):
            size = len([*run])
            if bar is None:
                row.append(("·" * size, "faint"))
                continue
            own = bar.span.variables
            label = bar.label + "*" * any(x in breakdown.paying for x in own)
            text = "▏" + (label if cell_len(label) < size else "")
            ink = tint(1 + bar.job, changed=any(x in breakdown.before for x in own))
            row.append(
                (text + "─" * (size - cell_len(text)), "cursor" if bar is self._bar else ink)
            )
        return row


def _ruler(edges: list[float]) -> str:
    """Round times, each from its own column."""
    columns, span, line = len(edges) - 1, edges[-1] - edges[0], ""
    least = span * (len(f"{int(edges[-1]):,}") + 4) / columns
    step = next(m * 10**k for k in range(40) for m in (1, 2, 5) if m * 10**k >= least)
    for time in range(-(-int(edges[0]) // step) * step, int(edges[-1]) + 1, step):
        label, column = f"▏{time:,}", round((time - edges[0]) * columns / span)
        if len(line) <= column <= columns - len(label):
            line = line.ljust(column) + label
    return line
