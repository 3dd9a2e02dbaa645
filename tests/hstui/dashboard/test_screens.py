"""The main screens, character by character. HSTUI_UPDATE_SNAPSHOTS=1 rewrites the pictures."""

import os
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from hslub import BoundsImproved, Reason, Rule, StateChanged, Status
from hslub.appkit import TechniqueStats
from hstui.dashboard.terminal import Terminal
from hstui.runs.records import Best, Ended
from tests.support.scripted import THREADS, Script, viewing

SNAPSHOTS = Path(__file__).parent / "snapshots"
HUGE = 9_223_372_036_854_775_000
TECHNIQUES = (
    TechniqueStats("presolve", 0, 700, 0, 0.1),
    TechniqueStats("merging", 31.5, 290, 0, 31),
    TechniqueStats("annealing", 9.25, 0, 1600, 25),
    TechniqueStats("tree", 39, done=0.031),
)


def solving():
    return Script().under_way().beat(42, techniques=TECHNIQUES)


def loading():
    return Script().beat(0, (), loaded=0.42)


def huge():
    steps = [(1, 0, HUGE + 800), (9, HUGE - 10**9, HUGE + 90), (20, HUGE, HUGE + 3)]
    bounds = [BoundsImproved(time, "lb", "hitting", low, high) for time, low, high in steps]
    return Script().write(StateChanged(0, "solving", None), *bounds).beat(27)


def maximising():
    steps = [(1, "-12.50", "90.00"), (900, "3.25", "8.00"), (7000, "4.10", "4.75")]
    bounds = [BoundsImproved(t, "ub", "search", Decimal(a), Decimal(b)) for t, a, b in steps]
    many = tuple(replace(THREADS[n % 2], name=f"t{n}") for n in range(16))
    script = Script("p edge 2 1\ne 1 2\n", "pair.clq")
    return script.write(StateChanged(0, "solving", 86400), *bounds).beat(9000, many)


def optimal():
    script = solving().write(Best(50, "lb", "hitting", 1000, (0, 0, 0, 0)))
    return script.end(Ended(50, Status.OPTIMAL, Reason.PROVED, 1000, 1000, THREADS))


def infeasible():
    rules = [Rule("(cover,1)", "x0 + x1 >= 3", ("x0", "x1"), 1)]
    rules += [Rule("leave", f"x{at} == 0", (f"x{at}",), 2 + at) for at in range(2)]
    why = {"explanation": "these 3 rules cannot all hold:", "conflict": tuple(rules)}
    return Script().end(Ended(0.2, Status.INFEASIBLE, Reason.PROVED, None, None, **why))


def disk_full():
    return solving().beat(42, trouble="cannot save the run (No space left on device)")


def interrupted():
    return solving().die()


SCREENS = {
    "solving-80x24": (solving, (80, 24), ""),
    "solving-60x15": (solving, (60, 15), ""),
    "solving-200x60": (solving, (200, 60), ""),
    "loading": (loading, (80, 24), ""),
    "huge-80x24": (huge, (80, 24), ""),
    "huge-60x15": (huge, (60, 15), ""),
    "maximising": (maximising, (80, 24), "l"),
    "optimal": (optimal, (80, 24), ""),
    "infeasible": (infeasible, (80, 24), ""),
    "disk-full": (disk_full, (80, 24), ""),
    "interrupted": (interrupted, (80, 24), ""),
    "solution": (solving, (80, 24), "s"),
    "techniques": (solving, (80, 24), "v"),
    "help": (solving, (80, 24), "?"),
    "quit": (solving, (60, 15), "q"),
    "ascii": (solving, (80, 24), ""),
}


@pytest.mark.parametrize("name", SCREENS)
async def test_screen(name):
    play, size, keys = SCREENS[name]
    run, snapshot = play().rename("tiny-3f9a01").run, SNAPSHOTS / f"{name}.txt"
    async with viewing(run, size, unicode=name != "ascii", dots=name != "ascii") as viewer:
        await viewer.press(*keys)
        if os.environ.get("HSTUI_UPDATE_SNAPSHOTS"):
            await viewer.pilot.pause(1)
            snapshot.write_text(viewer.text(), encoding="utf-8")
        expected = snapshot.read_text(encoding="utf-8")
        await viewer.until(lambda: viewer.text() == expected)
        assert expected.isascii() == (name == "ascii")


async def test_the_bounds_stay_at_any_size():
    async with viewing(solving().run) as viewer:
        for size in ((1, 1), (30, 6), (12, 40), (56, 13), (76, 22), (300, 9)):
            await viewer.pilot.resize_terminal(*size)
            if size[0] >= 30:
                await viewer.sees("29.29%")
                await viewer.sees("1,400")


async def test_no_color_sends_no_colour_and_keeps_the_state_readable(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "")
    async with viewing(solving().run, rich_colour=False) as viewer:
        await viewer.sees("SOLVING")
        strips = viewer.app.screen._compositor.render_strips()
    styles = [segment.style for strip in strips for segment in strip if segment.style]
    assert all(c is None or c.is_default for s in styles for c in (s.color, s.bgcolor))
    assert any(style.reverse for style in styles)


@pytest.mark.parametrize(
    ("environment", "coerced", "expected"),
    [
        ({"LANG": "en_GB.UTF-8", "TERM": "tmux-256color"}, False, Terminal(True, True)),
        (
            {"LANG": "fr_FR.utf8", "LC_ALL": "C", "TERM": "screen"},
            True,
            Terminal(False, False, False),
        ),
        (
            {"LANG": "C", "LC_CTYPE": "C.UTF-8", "COLORTERM": "24bit"},
            True,
            Terminal(False, True, False),
        ),
        ({"LANG": "C.UTF-8", "TERM": "linux"}, False, Terminal(True, False, False)),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, False, Terminal(True, False)),
        ({"LANG": "de_DE.ISO-8859-1"}, False, Terminal(False, False, False)),
        ({"LANG": "C.UTF-8", "COLORTERM": "24bit", "NO_COLOR": ""}, False, Terminal(True, False)),
    ],
)
def test_what_the_terminal_can_show(environment, coerced, expected):
    assert Terminal.described_by(environment, coerced=coerced) == expected


async def test_without_colour_the_default_answer_still_stands_out(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with viewing(solving().run, rich_colour=False) as viewer:
        await viewer.press("q")
        await viewer.sees("Stop it")
        strips = viewer.app.screen._compositor.render_strips()
    marked = "".join(s.text for strip in strips for s in strip if s.style and s.style.underline)
    assert "Stop it" in marked
    assert "Detach" not in marked
