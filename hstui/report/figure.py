"""The figure: for each instance, its runs' bounds above and their cores below."""

import io
import math
import warnings
from collections.abc import Callable, Sequence

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hslub.appkit import Value
from hstui.report.history import History
from hstui.wording import number, printable

_COLUMNS = 3
_PANEL = (6.0, 5.0)  # inches
_LEGEND_LINE = 0.18
_OPENING = 0.05  # the share of the longest run in which a bound may lie outside the picture
_FLOAT_RESOLUTION = 10**9
_DASHES = ("-", "-.", ":")


def render(histories: Sequence[History], format: str) -> bytes:
    return saved(lambda: draw(histories), format)


def saved(make: Callable[[], Figure], format: str) -> bytes:
    """As "png", "svg" or "pdf"."""
    stream = io.BytesIO()
    # Names are not formulas; and publishers ask for TrueType fonts.
    with rc_context({"text.parse_math": False, "pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a name with a glyph that the font lacks
        make().savefig(stream, format=format, dpi=150)
    return stream.getvalue()


def draw(histories: Sequence[History]) -> Figure:
    groups: dict[str, list[History]] = {}
    for history in histories:
        groups.setdefault(history.manifest.sha256, []).append(history)
    columns, rows = min(len(groups), _COLUMNS), math.ceil(len(groups) / _COLUMNS)
    height = _PANEL[1] + _LEGEND_LINE * max(map(len, groups.values()))
    figure = Figure((_PANEL[0] * columns, height * rows), layout="constrained")
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[2.5, 1] * rows)
    for place, group in enumerate(groups.values()):
        row, column = divmod(place, columns)
        bounds = figure.add_subplot(grid[2 * row, column])
        _panel(bounds, figure.add_subplot(grid[2 * row + 1, column], sharex=bounds), group)
    return figure


def _panel(bounds: Axes, cores: Axes, histories: list[History]) -> None:
    low, high = _view(histories)
    # Bounds that floats cannot tell apart are drawn as distances from the least.
    origin = low if (high - low) * _FLOAT_RESOLUTION < max(low, -low) else 0
    for place, history in enumerate(histories):
        seconds, lower, upper, found = zip(*history.steps, strict=True)
        style = f"C{place % 10}{_DASHES[place // 10 % len(_DASHES)]}"
        for values, label in ((upper, _label(history, histories)), (lower, None)):
            heights = [math.nan if value is None else float(value - origin) for value in values]
            bounds.step(
                seconds, heights, style, where="post", label=label, marker=".", markevery=[-1]
            )
        cores.step(seconds, found, style, where="post")
    margin = float(high - low) * 0.06 or 1
    bounds.set_ylim(float(low - origin) - margin, float(high - origin) + margin)
    bounds.set_title(printable(histories[0].manifest.name))
    bounds.set_ylabel("lower and upper bound" + (f"\nrelative to {number(origin)}" * bool(origin)))
    bounds.ticklabel_format(axis="y", useOffset=False, scilimits=(-6, 12))
    bounds.yaxis.set_major_locator(MaxNLocator("auto", integer=isinstance(high, int)))
    bounds.tick_params(labelbottom=False)
    cores.legend(
        *bounds.get_legend_handles_labels(),
        fontsize="small",
        frameon=False,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.5,
    )
    cores.set(xlabel="time (s)", ylabel="cores", xlim=(0, None))
    cores.set_ylim(0, max(cores.get_ylim()[1], 1))
    cores.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    for axes in (bounds, cores):
        axes.grid(alpha=0.3)


def _view(histories: list[History]) -> tuple[Value, Value]:
    """The range to show. The first bounds are often so far off that they would flatten the rest."""
    values: list[Value] = []
    for opening in (_OPENING, 0):
        start = opening * max(history.steps[-1].seconds for history in histories)
        for history in (each for each in histories if each.steps[-1].seconds >= start):
            late = [step for step in history.steps if step.seconds >= start]
            late += [step for step in history.steps if step.seconds < start][-1:]
            values += [v for step in late for v in (step.lower, step.upper) if v is not None]
        if len(set(values)) > 1:
            break
    return min(values, default=0), max(values, default=0)


def _label(history: History, histories: list[History]) -> str:
    """The algorithm, the options in which the runs differ, and the run's id."""
    parts = [f"HS-{history.options.get('algorithm', 'lub')}"]
    for name, wording in (("preset", "{} preset"), ("threads", "{} threads"), ("seed", "seed {}")):
        value = history.options.get(name)
        if value is not None and any(other.options.get(name) != value for other in histories):
            parts.append(wording.format(value).replace("1 threads", "1 thread", value == 1))
    return printable(f"{', '.join(parts)} ({history.run})")
