"""A solution's pictures as a figure, one below the other."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import MaxNLocator

from hstui.pictures import Picture
from hstui.pictures.front import Front
from hstui.pictures.routes import Routes
from hstui.pictures.schedule import Schedule
from hstui.pictures.sheet import SHADES, Sheet
from hstui.report.figure import saved
from hstui.wording import printable

_WIDTH = 11.0  # inches
_ROW, _MARGIN, _TALLEST = 0.28, 1.1, 12.0
_MOST_LABELS = 2500  # in one picture; more could not be read
_MOST_TICKS = 45
_PALETTE = np.array(
    [(0.96, 0.96, 0.96, 1), *colormaps["Set3"]([0, 1, 2, 4, 5, 6, 7, 9, 10, 11, 3])]
)
_PAYS = "#c00000"


def render_solution(title: str, pictures: Sequence[Picture], format: str) -> bytes:
    return saved(lambda: draw_solution(title, pictures), format)


def draw_solution(title: str, pictures: Sequence[Picture]) -> Figure:
    heights = [min(_MARGIN + _ROW * _rows(picture), _TALLEST) for picture in pictures]
    figure = Figure((_WIDTH, sum(heights) + 0.4), layout="constrained")
    figure.suptitle(printable(title))
    grid = figure.add_gridspec(len(pictures), 1, height_ratios=heights)
    for place, picture in enumerate(pictures):
        axes = figure.add_subplot(grid[place])
        axes.set_title(picture.title, loc="left")
        match picture:
            case Sheet():
                _sheet(axes, picture)
            case Schedule():
                _schedule(axes, picture)
            case Routes():
                _routes(axes, picture)
            case Front():
                _front(axes, picture)
    return figure


def _rows(picture: Picture) -> int:
    if isinstance(picture, Routes):
        return 2 * len(picture.routes)
    if isinstance(picture, Front):
        return 12
    return len(picture.rows if isinstance(picture, Sheet) else picture.lanes)


def _ticks(labels: Sequence[str]) -> tuple[range, Sequence[str]]:
    step = -(-len(labels) // _MOST_TICKS) or 1
    return range(0, len(labels), step), labels[::step]


def _sheet(axes: Axes, sheet: Sheet) -> None:
    image, marks = np.ones((len(sheet.rows), len(sheet.columns), 4)), sheet.marks
    palette = colormaps["Blues"](np.linspace(0, 0.6, SHADES)) if sheet.shaded else _PALETTE
    for place, text in sheet.texts.items():
        image[place] = palette[sheet.colours[text] % len(palette)]
    axes.imshow(image, aspect="auto", interpolation="nearest")
    if len(sheet.texts) <= _MOST_LABELS and len(sheet.columns) <= 2 * _MOST_TICKS:
        for (row, column), text in sheet.texts.items():
            axes.text(column, row, sheet.codes[text], ha="center", va="center", size="x-small")
    for row, column in sorted(marks.cells)[:_MOST_LABELS]:
        axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, color=_PAYS))
    rows = [label + " *" * (at in marks.rows) for at, label in enumerate(sheet.rows)]
    columns = [label + "*" * (at in marks.columns) for at, label in enumerate(sheet.columns)]
    axes.set_yticks(*_ticks(rows), size="small")
    axes.set_xticks(*_ticks(columns), size="small", rotation=90 * (max(map(len, columns)) > 3))
    named = sheet.colours.items() if len(sheet.colours) <= len(_PALETTE) else ()
    legend = [Patch(color=_PALETTE[colour], label=text) for text, colour in named if text]
    legend += [Patch(fill=False, color=_PAYS, label="pays, as does *")] * any(marks)
    if legend:
        axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _schedule(axes: Axes, schedule: Schedule) -> None:
    few = sum(len(lane.bars) for lane in schedule.lanes) <= _MOST_LABELS
    least = (schedule.end - schedule.start) / 130  # of time, for each letter
    for row, (_, bars) in enumerate(schedule.lanes):
        spans = [(bar.span.start, bar.span.end - bar.span.start) for bar in bars]
        colours = [_PALETTE[1 + bar.job % (len(_PALETTE) - 1)] for bar in bars]
        axes.broken_barh(
            spans, (row - 0.4, 0.8), facecolors=colours, edgecolor="0.3", linewidth=0.4 * few
        )
        for bar, (start, length) in zip(bars if few else (), spans, strict=False):
            if length >= least * len(bar.label):
                axes.text(
                    start + length / 2, row, bar.label, ha="center", va="center", size="x-small"
                )
    firsts = {row: lane.resource for row, lane in enumerate(schedule.lanes) if lane.resource}
    places, labels = _ticks([*firsts.values()])
    axes.set_yticks([*firsts][:: places.step], labels, size="small")
    axes.set(
        xlabel="time", xlim=(schedule.start, schedule.end), ylim=(len(schedule.lanes) - 0.4, -0.6)
    )


def _routes(axes: Axes, picture: Routes) -> None:
    for row, route in enumerate(picture.routes):
        places = [0.0, *(float(stop.distance) for stop in route.stops)]
        axes.plot(places, [row] * len(places), marker="o", markersize=4)
        stops = [route.stops[-1], *route.stops] if len(route.stops) <= 2 * _MOST_TICKS else []
        for at, stop in enumerate(stops):
            rise = (0, -11 if at % 2 else 5)
            axes.annotate(
                stop.name,
                (places[at], row),
                rise,
                textcoords="offset points",
                ha="center",
                size="x-small",
            )
    axes.set_yticks(
        *_ticks([f"{route.title}\n{route.figures}" for route in picture.routes]), size="small"
    )
    measured = all(route.measured for route in picture.routes)
    axes.set(xlabel="length" if measured else "legs", ylim=(len(picture.routes) - 0.3, -0.7))


def _front(axes: Axes, front: Front) -> None:
    xs, ys = ([float(mark[axis]) for mark in front.marks] for axis in (0, 1))
    axes.step(xs, ys, where="post", color="0.7", zorder=1)
    axes.scatter(
        xs,
        ys,
        c=["C0" if mark.proved else "white" for mark in front.marks],
        edgecolors="C0",
        zorder=2,
    )
    doubt = " (hollow points are not proved)" * (not all(mark.proved for mark in front.marks))
    axes.set(xlabel=printable(front.axes[0]) + doubt, ylabel=printable(front.axes[1]))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator("auto", integer=isinstance(front.marks[0].x, int)))
    axes.grid(alpha=0.3)
