"""The keys, through Textual's Pilot, on runs that the test itself plays."""

import os
import time
from pathlib import Path

import pytest

import hslub
from hslub import BoundsImproved, Message, Options, Reason, StateChanged, Status
from hslub.appkit import TechniqueStats
from hstui.dashboard.app import Dashboard
from hstui.dashboard.terminal import Terminal
from hstui.runs.instance import read_instance
from hstui.runs.mailbox import Slot
from hstui.runs.ownership import create
from hstui.runs.records import Best, Ended
from hstui.runs.state import LOG_LINES
from tests.support.scripted import Script, viewing

OUT_OF_TIME = Ended(42, Status.FEASIBLE, Reason.TIME_LIMIT, 990, 1400)


@pytest.fixture
def script():
    return Script().under_way()


async def received(viewer, script):
    commands = await viewer.until(script.mailbox.receive)
    return {slot: command.value for slot, command in commands.items()}


async def test_a_worker_launches_the_run_and_the_result_stays_on_screen(samples):
    instance = read_instance(str(samples / "figure1.wcsp"))
    ownership = create(instance, instance.manifest(Options()), None)
    async with viewing(ownership.run, ownership=ownership) as viewer:
        await viewer.sees("Optimal: 20, proved in")
        await viewer.press("t")
        await viewer.sees("The run is over")
        await viewer.press("q")
        assert viewer.app.return_code == 0


async def test_pause_says_so_only_once_the_run_has_paused(script):
    async with viewing(script.run) as viewer:
        await viewer.press("p")
        assert await received(viewer, script) == {Slot.PAUSE: True}
        await viewer.sees("PAUSING")
        script.write(StateChanged(42, "paused", 600))
        await viewer.sees("PAUSED")
        await viewer.sees("p resume")
        await viewer.press("p")
        assert await received(viewer, script) == {Slot.PAUSE: False}


async def test_the_limit_is_raised_lowered_extended_and_removed(script):
    async with viewing(script.run) as viewer:
        for typed, seconds in (("2h", 7200), ("50", 50), ("+1m", 660), ("none", None)):
            await viewer.press("t")
            await viewer.enter(typed)
            assert await received(viewer, script) == {Slot.LIMIT: seconds}
        await viewer.press("t")
        await viewer.enter("soon")
        await viewer.sees("'soon' is not a duration")
        await viewer.press("escape")
        assert script.mailbox.receive() == {}


async def test_a_run_that_reached_its_limit_continues_to_the_optimum(script):
    async with viewing(script.end(OUT_OF_TIME).run) as viewer:
        await viewer.press("t")
        await viewer.enter("30")
        await viewer.sees("00:42 is used already")
        await viewer.enter("+10m")
        await viewer.sees("Optimal: 1,000")
        assert viewer.app.state.time_limit == 1200


async def test_export_offers_a_name_asks_before_overwriting_and_survives_a_bad_path(script):
    target = Path("tiny.sol")
    async with viewing(script.run) as viewer:
        await viewer.press("e", "enter")
        await viewer.sees("Exported cost 1,400")
        assert target.read_text().split() == ["2", "1", "0", "0"]
        target.write_text("mine")
        await viewer.press("e", "enter")
        await viewer.sees("Overwrite?")
        await viewer.press("enter", "e")
        await viewer.enter("[/no]/such.sol")
        await viewer.sees("[/no]/such.sol: there is no folder")
        await viewer.enter("x" * 300 + ".sol")
        await viewer.sees("Not exported")
        assert target.read_text() == "mine"
        await viewer.press("e", "enter", "y")
        await viewer.until(lambda: target.read_text() != "mine")
    assert script.mailbox.receive() == {}


async def test_without_a_solution_there_is_nothing_to_export_or_show():
    async with viewing(Script().run) as viewer:
        await viewer.press("e", "s")
        await viewer.sees("No solution yet.")
        assert len(viewer.app.screen_stack) == 1


@pytest.mark.parametrize("key", ["q", "ctrl+c", "ctrl+q"])
async def test_quitting_a_live_run_asks_and_waits_for_the_stop(script, key):
    async with viewing(script.run) as viewer:
        await viewer.press(key, "escape", key, "s")
        assert await received(viewer, script) == {Slot.STOP: True}
        await viewer.sees("STOPPING")
        script.end(Ended(43, Status.FEASIBLE, Reason.STOPPED, 990, 1400))
        await viewer.until(lambda: viewer.app.return_code == 0)


@pytest.mark.parametrize("keys", ["d", "qd"])
async def test_detaching_leaves_the_run_alone(script, keys):
    async with viewing(script.run) as viewer:
        await viewer.press(*keys)
        assert viewer.app.return_code == 0
    assert script.mailbox.receive() == {}


async def test_the_title_has_the_gap_and_the_bell_rings_once(script):
    async with viewing(script.run) as viewer:
        rung = []
        viewer.app.bell = lambda: rung.append(True)
        assert viewer.app.window_title == "gap 29.29% - tiny.wcsp - hstui"
        script.end(OUT_OF_TIME)
        await viewer.sees("Time limit reached")
        await viewer.press("l")
        await viewer.sees("logarithmic time")
        assert rung == [True]


async def test_a_scrolled_log_holds_its_place(script):
    script.write(*(Message(42, "lb", f"line {n}.") for n in range(LOG_LINES)))
    async with viewing(script.run) as viewer:
        await viewer.press("pageup", "up")
        await viewer.sees("4 newer lines below")
        script.write(*(Message(42, "lb", f"later {n}") for n in range(50)))
        await viewer.sees("54 newer lines below")
        assert f"line {LOG_LINES - 5}." in viewer.text()
        await viewer.press("home")
        await viewer.sees("line 50.")
        await viewer.press("end")
        await viewer.sees("later")


async def test_the_solution_is_searchable_and_follows_the_run(script):
    async with viewing(script.run) as viewer:
        await viewer.press("s", "c")
        await viewer.sees("1-1 of 1")
        assert "x3" in viewer.text()
        await viewer.press("c", "slash", "x", "1")
        await viewer.until(lambda: "f2(x1)" in viewer.text() and "x0" not in viewer.text())
        await viewer.press("escape")
        script.write(Best(50, "lb", "hitting", 1100, (1, 0, 0, 0), ((0, 2), (1, 1))))
        await viewer.sees("Cost 1,100, found at 00:50 by lb (hitting); 2 variables changed.")
        await viewer.sees("f1(x0)")
        await viewer.press("escape")
        await viewer.sees("over time")
        script.write(Best(60, "lb", "hitting", 1000, (0, 0, 0, 0), ((0, 1),)))
        await viewer.press("s")
        await viewer.sees("Cost 1,000")


async def test_what_a_solution_pays_is_grouped_by_name_and_a_group_opens():
    builder = hslub.ProblemBuilder()
    for name, price in ("ann", 2), ("bob", 3):
        builder.add_table([builder.add_variable(name, 2)], [0, price], name="wishes")
    builder.add_table(["ann", "bob"], [[0, 0], [0, 4]], name="overtime")
    hslub.write(builder.build(), "staff.cfn")
    script = Script(Path("staff.cfn").read_text(), "staff.cfn")
    script.write(Best(1, "ub", "tree", 9, (1, 1)), BoundsImproved(1, "ub", "tree", 0, 9))
    async with viewing(script.run) as viewer:
        await viewer.press("s")
        await viewer.sees("+ wishes: 2 functions               5  55.6%")
        assert "overtime(ann, bob)" in viewer.text() and "wishes(bob)" not in viewer.text()
        await viewer.press("tab", "enter")
        await viewer.sees("wishes(bob)")
        await viewer.press("enter")
        await viewer.until(lambda: "wishes(bob)" not in viewer.text())


async def test_the_palette_runs_commands_and_a_theme_is_remembered(script):
    async with viewing(script.run) as viewer:
        await viewer.press("ctrl+p", *"pause")
        await viewer.until(
            lambda: "Pause or resume" in viewer.text() and "Quit" not in viewer.text()
        )
        await viewer.press("enter")
        assert await received(viewer, script) == {Slot.PAUSE: True}
        for theme in ("ansi-light", "textual-light", "nord"):
            before = viewer.app.screen.header.render_line(0)
            viewer.app.theme = theme
            await viewer.until(lambda old=before: viewer.app.screen.header.render_line(0) != old)
    async with viewing(script.run) as viewer:
        assert viewer.app.theme == "nord"


async def test_the_first_frame_is_true_and_damage_is_announced(script):
    script.run.manifest_file.write_text("?")
    assert Dashboard(script.run, terminal=Terminal()).state.phase == "solving"
    async with viewing(script.run) as viewer:
        await viewer.until(lambda: viewer.app.screen.query("Toast"))
        await viewer.sees("run.json is damaged")


async def test_foreign_text_stays_text():
    text = (
        '{"problem": {"name": "p", "mustbe": "<9"}, "variables": {"[/a]": ["[b]", "c"]},'
        '"functions": {"[@click=x]": {"scope": ["[/a]"], "costs": [1, 2]}}}'
    )
    script = Script(text, "[red]\x1b[2J\u6f22.cfn")
    script.write(Best(1, "[/]", "[/]", 2, (1,), ((0, 0),)), BoundsImproved(1, "[/]", "[/]", 0, 2))
    async with viewing(script.run) as viewer:
        script.write(Message(2, "lb", "[/bold] \x1b]0;x\x07", warning=True))
        await viewer.sees("[/bold] \\x1b]0;x\\x07")
        await viewer.sees("[red]\\x1b[2J\u6f22.cfn")
        assert viewer.app.window_title.isprintable()
        viewer.app.clear_notifications()
        await viewer.press("s")
        await viewer.sees("[@click=x]([/a])")
        await viewer.sees("[b]")
        await viewer.press("e")
        await viewer.sees("[red]\\x1b[2J\u6f22.sol")
        assert "\x1b" not in viewer.text()


async def test_a_limit_is_explained_as_it_is_typed_and_a_past_one_is_confirmed(script):
    async with viewing(script.run) as viewer:
        await viewer.press("t", "3", "0", "0")
        await viewer.sees("05:00 in all, which leaves 04:18")
        await viewer.press("backspace")
        await viewer.sees("the run ends now")
        await viewer.press("enter")
        await viewer.sees("Enter again")
        assert script.mailbox.receive() == {}
        await viewer.press("enter")
        assert await received(viewer, script) == {Slot.LIMIT: 30}


async def test_a_frozen_run_has_no_news_until_it_thaws(script):
    os.utime(script.run.live_file, (time.time() - 3630,) * 2)
    async with viewing(script.run) as viewer:
        await viewer.sees("No news for 1h00m")
        assert "SOLVING" not in viewer.text()
        script.beat(43)
        await viewer.sees("SOLVING")


async def test_recent_progress_is_told_and_can_be_zoomed_to(script):
    script.write(
        BoundsImproved(400, "lb", "tree", 1000, 1200), BoundsImproved(690, "lb", "tree", 1050, 1200)
    )
    script.beat(700, techniques=(TechniqueStats("tree", 90, 60, 0, 690, 0.375),))
    async with viewing(script.run) as viewer:
        await viewer.sees("Waiting has paid. The gap is 52% narrower than in mid-run.")
        for expected in ("-10m", "-30s"):
            await viewer.press("z")
            await viewer.sees(expected)
        await viewer.press("z")
        await viewer.until(lambda: "zoomed" not in viewer.text())
        await viewer.press("v")
        await viewer.sees("branch and bound with soft arc consistency")
        await viewer.sees("1m30s    +60           10s ago")


async def test_many_warnings_make_one_toast(script):
    async with viewing(script.run) as viewer:
        for number in range(8):
            script.write(Message(42, "lb", f"trouble {number}", warning=True))
            await viewer.sees(f"trouble {number}")
        await viewer.sees("and 7 before it")
        await viewer.until(lambda: len(viewer.app.screen.query("Toast")) == 1)


async def test_more_solutions_are_asked_for_browsed_and_exported(samples):
    instance = read_instance(str(samples / "figure1.wcsp"))
    ownership = create(instance, instance.manifest(Options()), None)
    async with viewing(ownership.run, ownership=ownership) as viewer:
        await viewer.sees("Optimal: 20, proved in")
        await viewer.press("s", "m")
        await viewer.enter("some")
        await viewer.sees("type, for example")
        await viewer.enter("6 within 5")
        await viewer.sees("Solution 1 of 6: cost 20, rank proved")
        await viewer.press("N")
        await viewer.sees("Solution 6 of 6: cost 25, rank proved;")
        await viewer.press("b", "e")
        await viewer.enter("near.sol")
        await viewer.sees("Exported 6 solutions")
        await viewer.press("escape")
        await viewer.sees("6 solutions, complete")
    assert len(Path("near.sol").read_text().splitlines()) == 6


@pytest.mark.parametrize("reason", [Reason.TIME_LIMIT, Reason.STOPPED])
async def test_a_list_on_a_run_that_is_out_of_time_asks_for_more_time(script, reason):
    script.end(Ended(600, Status.FEASIBLE, reason, 990, 1400))
    async with viewing(script.run) as viewer:
        await viewer.press("s", "m")
        await viewer.enter("3")
        await viewer.sees("The limit is reached at 10:00")
        await viewer.press("escape", "m")
        await viewer.enter("2")
        await viewer.sees("The limit is reached at 10:00")
        assert not viewer.app.state.running
        await viewer.enter("+1m")
        await viewer.sees("Solution 1 of 2: cost 1,000, rank proved")
        assert viewer.app.state.time_limit == 660


async def test_a_frozen_run_is_sent_each_command_and_the_dashboard_answers_for_it(script):
    os.utime(script.run.live_file, (time.time() - 60,) * 2)
    async with viewing(script.run) as viewer:
        await viewer.sees("NO NEWS")
        for keys, effect, sent in (
            ("p", "pause", {Slot.PAUSE: True}),
            ("p", "go on", {Slot.PAUSE: False}),
            (["t", "9", "0", "enter"], "take", {Slot.LIMIT: 90}),
            (["s", "m", "enter"], "start", {Slot.STOP: True}),
            (["escape", "q", "s"], "stop", {Slot.STOP: True}),
        ):
            await viewer.press(*keys)
            await viewer.sees(f"not answering. It will {effect}")
            assert await received(viewer, script) == sent
        await viewer.press("q")
        assert viewer.app.return_code == 0
