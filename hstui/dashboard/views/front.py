"""The front, with the first goal across and the second up."""

from hstui.dashboard.panel import Row, Span, fit, merged
from hstui.dashboard.views.view import View
from hstui.pictures.front import Front
from hstui.wording import number, printable


class FrontView(View):
    title = "front"
    caption = "◆ shown · ● proved · ○ not yet"

    def __init__(self, front: Front) -> None:
        self._front = front

    def draw(self, width: int, height: int) -> list[Row]:
        marks, (across, up) = self._front.marks, map(printable, self._front.axes)
        xs, ys = sorted(mark.x for mark in marks), sorted(mark.y for mark in marks)
        margin = max(len(number(y)) for y in ys)
        columns, rows = max(width - margin - 1, 1), height - 2
        cells: list[list[Span]] = [[(" ", "plain")] * columns for _ in range(rows)]
        labels = {}
        for mark in sorted(marks, key=lambda mark: mark.shown):
            x = round((columns - 1) * (mark.x - xs[0]) / (xs[-1] - xs[0] or 1))
            y = round((rows - 1) * (mark.y - ys[0]) / (ys[-1] - ys[0] or 1))
            sign = ("●", "good") if mark.proved else ("○", "plain")
            cells[y][x], labels[y] = ("◆", "strong") if mark.shown else sign, number(mark.y)
        body: list[Row] = [
            [
                (labels.get(y, "").rjust(margin), "muted"),
                ("┤" if y in labels else "│", "faint"),
                *merged(cells[y]),
            ]
            for y in reversed(range(rows))
        ]
        low, high = number(xs[0]), number(xs[-1])
        name = fit(across, columns - len(low + high) - 2).center(columns - len(low + high), "─")
        left: Row = [(" " * margin + "└", "faint"), (low, "muted"), (name, "muted")]
        return [[(fit(up, width), "muted")], *body, [*left, (high, "muted")]]
