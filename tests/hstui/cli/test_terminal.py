"""The whole program on a real pseudo-terminal."""

from pathlib import Path

import psutil
import pytest

from hslub.formats import read
from hstui.runs.catalog import all_runs
from hstui.runs.follower import read_state
from tests.support.app import (
    Terminal,
    is_gone,
    only_run,
    processes,
    state_when,
    under_way,
    wait_for,
)
from tests.support.scripted import Script

ALTERNATE_SCREEN = "\x1b[?1049h"
NORMAL_SCREEN = "\x1b[?1049l"
TITLE = "\x1b]2;"


def test_a_first_session(samples):
    with Terminal(samples / "long_run.wcsp") as terminal:
        terminal.expect(f"{TITLE}gap ")
        everyone = processes(state_when(run := only_run(), under_way))
        terminal.type(b"\xffp")  # a byte that is not UTF-8 does no harm
        terminal.expect(f"{TITLE}paused")
        wait_for(lambda: all(each.status() == psutil.STATUS_STOPPED for each in everyone[1:]))
        paused = read_state(run)
        terminal.type("e")
        terminal.expect("long_run.sol")
        terminal.type("\r")
        terminal.expect(f"Exported cost {paused.upper:,}")
        values = list(map(int, Path("long_run.sol").read_text().split()))
        assert read(samples / "long_run.wcsp").evaluate(values) == paused.upper
        terminal.type("p")
        terminal.expect(f"{TITLE}gap ")
        terminal.type("t0\r\r")  # typed ahead, before the prompt is on the screen
        terminal.expect("\x07")
        terminal.expect(f"{TITLE}time limit")
        terminal.type("t1h\r")
        terminal.expect(f"{TITLE}gap ")
        everyone += processes(state_when(run, under_way))
        terminal.type("qs")
        terminal.expect(NORMAL_SCREEN)
        terminal.expect("feasible (stopped)")
        terminal.expect(f"hstui export {run.id}")
        assert terminal.exit_status() == 0
    assert read_state(run).time_limit == 3600
    wait_for(lambda: all(map(is_gone, everyone)))


@pytest.mark.parametrize("controlling", [True, False], ids=["with SIGHUP", "without"])
def test_the_run_outlives_its_terminal_and_the_viewer_does_not(samples, controlling):
    with Terminal(samples / "long_run.wcsp", controlling=controlling) as terminal:
        terminal.expect(f"{TITLE}gap ")
        terminal.hang_up()
        assert terminal.exit_status() != 0
    run = only_run()
    dropped = read_state(run).elapsed
    assert state_when(run, lambda state: state.elapsed > dropped).running


def test_two_viewers_and_the_offer_to_attach(samples):
    with Terminal(samples / "long_run.wcsp") as first:
        first.expect(f"{TITLE}gap ")
        with Terminal(samples / "long_run.wcsp") as second:
            second.expect("is already being solved")
            second.type("\n")
            second.expect(f"{TITLE}gap ")
            second.type("p")
            first.expect(f"{TITLE}paused")
            second.expect(f"{TITLE}paused")
            second.type("d")
            second.expect("still paused")
            assert second.exit_status() == 0
        first.process.terminate()
        first.expect(NORMAL_SCREEN)
    (run,) = all_runs()
    assert read_state(run).running


def test_attach_offers_a_choice_and_draws_ascii_in_the_c_locale():
    for name in ("caf\u00e9.wcsp", "second.wcsp"):
        Script(name=name).under_way()
    plain = {"LC_ALL": "", "LC_CTYPE": "", "LANG": "C", "TERM": "xterm"}
    with Terminal("attach", controlling=False, environment=plain) as terminal:
        terminal.expect("Attach to which?")
        terminal.type("7\n2\n")
        terminal.expect("cafe.wcsp - hstui")
        terminal.type("\x10")
        terminal.expect("Detach")
        assert terminal.output.isascii()
        assert b"38;5;" not in terminal.output
        assert b"38;2;" not in terminal.output


def test_a_bad_file_opens_no_dashboard():
    Path("bad.wcsp").write_text("bad 2 2 1 9\n2 2\n2 0 7 0 0\n")
    with Terminal("bad.wcsp") as terminal:
        assert terminal.exit_status() == 2
    assert terminal.output.startswith(b"hstui: bad.wcsp: line 3: ")
    assert ALTERNATE_SCREEN.encode() not in terminal.output


@pytest.mark.parametrize(("reply", "done"), [("\n", False), ("y\n", True)])
def test_clean_and_export_ask_first(reply, done):
    run = Script().under_way().die().run
    Path("old.sol").write_text("old")
    for arguments in (["export", run.id, "--output", "old.sol"], ["clean"]):
        with Terminal(*arguments) as terminal:
            terminal.expect("[y/N]")
            terminal.type(reply)
            assert terminal.exit_status() == 0
    assert (Path("old.sol").read_text() != "old", all_runs() == []) == (done, done)
