"""Whatever the bounds and the size, a panel fits its frame and the plot tells the truth."""

import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.console import Console
from rich.segment import Segment
from rich.style import Style
from rich.text import Text

from hslub import BoundsImproved, Progress, ThreadStats
from hstui.dashboard.axes import TimeAxis, ValueAxis
from hstui.dashboard.figures import Figure
from hstui.dashboard.painter import Painter
from hstui.dashboard.panel import length
from hstui.dashboard.plot import Plot
from hstui.dashboard.threads import Threads
from hstui.runs.state import RunState
from tests.support.effort import cases
from tests.support.scripted import Script

COSTS = st.lists(
    st.integers(-5, 5) | st.integers(-(2**63), 2**63) | st.integers(2**63 - 9, 2**63), min_size=1
).map(sorted)


@pytest.fixture
def manifest():
    return Script().run.manifest


@given(COSTS, st.data(), st.integers(2, 60))
def test_the_value_axis_keeps_order_and_shows_an_open_gap(costs, data, rows):
    place = data.draw(st.integers(0, len(costs) - 1))
    lower, upper = costs[place], costs[min(place + 1, len(costs) - 1)]
    axis = ValueAxis(set(costs), lower, upper, rows)
    heights = [axis.row(cost) for cost in costs]
    assert heights == sorted(heights)
    assert 0 <= heights[0] <= heights[-1] < rows
    assert (axis.row(lower) < axis.row(upper)) == (lower < upper)
    for row in range(rows):
        value = axis.round_value(row)
        assert value is None or axis.row(value) == row


def test_a_close_gap_keeps_its_rows_beside_far_early_bounds():
    axis = ValueAxis({0, 454_307, 454_309, 10**12}, 454_307, 454_309, rows=10)
    assert axis.row(454_309) - axis.row(454_307) == 3


def test_the_time_axis_holds_still_between_round_times():
    spans = {TimeAxis(time, 40, live=True, logarithmic=False).span for time in range(600, 3600)}
    assert spans == {900, 1200, 1800, 2400, 3600}


@given(
    COSTS, st.integers(0, 9), st.floats(0, 1e7), st.integers(1, 120), st.integers(1, 30), st.data()
)
def test_panels_fit(manifest, costs, decimals, span, width, height, data):
    state = RunState(manifest)
    state.live = data.draw(st.booleans())
    values = [Decimal(cost).scaleb(-decimals) if decimals else cost for cost in costs]
    for step in range((len(values) + 1) // 2):
        upper = values[-1 - step] if step or data.draw(st.booleans()) else None
        state.apply(BoundsImproved(span * step / len(values), "lb", "", values[step], upper))
    threads = data.draw(st.integers(0, 40))
    state.apply(Progress(span, (ThreadStats("lb", "SAT", 10**9, 10**6, 1.0),) * threads))
    plot = Plot(state, state if data.draw(st.booleans()) else None, dots=data.draw(st.booleans()))
    plot.logarithmic = data.draw(st.booleans())
    for panel in (plot, Threads(state), Figure(state, "lower"), Figure(state, "gap")):
        panel.caption = lambda _: None
        rows = panel.draw(width, height)
        assert len(rows) <= height
        assert width < 40 or max(map(length, rows)) <= width


def test_a_step_is_drawn_at_its_time_and_between_the_labels_around_its_value(manifest):
    state = RunState(manifest)
    for elapsed, upper in (0, 3000), (17, 2417), (250, 2200):
        state.apply(BoundsImproved(elapsed, "ub", "", 2000, upper))
    state.apply(Progress(420, ()))
    plot = Plot(state, dots=True)
    plot.caption = lambda _: None
    lines = ["".join(text for text, _ in row) for row in plot.draw(43, 9)][:-1]
    assert abs(len(lines[0].rstrip()) - 6 - 37 * 17 / 420) <= 1
    (row,) = [y for y, line in enumerate(lines[:-1]) if "\u2800" < line[20] <= "\u28ff"]
    labels = {y: int(line[:5].replace(",", "")) for y, line in enumerate(lines) if line[5] == "┤"}
    assert all((value > 2417) == (y < row) or abs(value - 2417) < 70 for y, value in labels.items())


def test_a_starved_thread_shows(manifest):
    state = RunState(manifest)
    state.live = True
    for now in range(1, 9):
        threads = tuple(
            ThreadStats(n, "SAT", cpu_seconds=k * now) for n, k in (("lb", 1), ("ub", 0.3))
        )
        state.apply(Progress(now, threads))
    spans = [span for row in Threads(state).draw(31, 9) for span in row]
    assert ("100%", "muted") in spans and ("30%", "warning") in spans


STYLES = st.sampled_from(["red on blue", "bold red on blue", "#102030 on blue", "red on #ffffff"])
TEXTS = st.sampled_from(["a", "━", " " * 12, "\u6f22"])
PIECES = st.lists(st.builds(Segment, TEXTS, STYLES.map(Style.parse)), min_size=1, max_size=8)


def cells_of(segments):
    return [
        (char, bool(style.bold), style.color.get_truecolor(), style.bgcolor.get_truecolor())
        for text, style, _ in segments
        for char in text.replace("\u6f22", "<>")
    ]


def show(screen, output):
    """What a terminal does with output for its first row; Rich reads the colours."""
    text = Text.from_ansi(re.sub(r"\x1b\[1;(\d+)H", lambda m: chr(0xE000 + int(m[1]) - 1), output))
    x = 0
    for segment in text.render(Console()):
        for char in segment.text:
            if char >= "\ue000":
                x = ord(char) - 0xE000
                continue
            for cell in cells_of([segment._replace(text=char)]):
                screen[x], x = cell, x + 1


@settings(max_examples=cases(40))
@given(st.lists(st.tuples(st.integers(0, 3), PIECES), min_size=2, max_size=5))
def test_painting_only_the_changes_gives_the_same_screen(frames):
    painter, painted, expected = Painter(), {}, {}
    for x, segments in frames:
        show(painted, painter.paint([(x, 0, segments)], "truecolor"))
        expected.update(enumerate(cells_of(segments), x))
        assert painted == expected


def test_a_tick_of_the_clock_sends_one_cell():
    painter = Painter()
    sent = [painter.paint([(0, 0, [Segment(f"hstui 00:4{n} / 10:00")])], None) for n in (1, 2, 2)]
    assert [Text.from_ansi(each).plain for each in sent] == ["hstui 00:41 / 10:00", "2", ""]
