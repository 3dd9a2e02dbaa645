"""Commands that meet an earlier run, or are given none."""

import os
import time
from pathlib import Path

from hslub import Reason, Status
from hstui.runs.catalog import all_runs, find_run
from hstui.runs.follower import read_state
from hstui.runs.records import Ended
from tests.support.app import Terminal, answer, hstui, started
from tests.support.scripted import Script

STOPPED = Ended(42, Status.FEASIBLE, Reason.STOPPED, 990, 1400)


def test_a_named_run_is_continued_up_to_its_total_limit(samples):
    command = samples / "long_run.wcsp", "--name", "job.1", "--time-limit"
    first, second, third = (
        answer(*command, 1),
        answer(*command, 1.5, "--seed", 4),
        answer(*command, 1),
    )
    assert [run.id for run in all_runs()] == [third["run"]] == ["job.1"]
    assert first["lower_bound"] <= second["lower_bound"] <= third["lower_bound"]
    assert third["reason"] == "time limit" and third["cost"] <= second["cost"] <= first["cost"]
    state = read_state(find_run("job.1"))
    assert state.options["seed"] == 0 and state.elapsed >= 1.5


def test_a_name_holds_one_instance_and_repeats_a_proof(samples, home):
    (home / "runs" / "job").mkdir(parents=True)  # as a kill may leave it
    one, other = samples / "figure1.wcsp", samples / "satellite.wcsp"
    for more in ((), ("--output", "a.sol")):
        assert answer(one, "--name", "job", *more)["cost"] == 20
    assert Path("a.sol").read_text().split() == ["0", "0", "0"]
    assert "another instance (figure1.wcsp)" in hstui(other, "--name", "job", status=2).stderr
    assert "another --ub" in hstui(one, "--name", "job", "--ub", 9, status=2).stderr
    (home / "runs" / "mine").mkdir()
    (home / "runs" / "mine" / "notes").touch()
    hstui(one, "--name", "mine", status=2)
    assert (home / "runs" / "mine" / "notes").exists()
    assert "is not a name" in hstui(one, "--name", "../job", status=2).stderr


def test_opening_a_file_offers_to_resume_its_unfinished_run():
    run = Script().under_way().end(STOPPED).run
    with Terminal("tiny.wcsp", "--seed", 3) as terminal:
        terminal.expect(f"has an unfinished run, {run.id}")
        terminal.type("\n")
        terminal.expect("Optimal")
    assert all_runs() == [run] and read_state(run).options["seed"] == 3


def test_attaching_names_the_options_that_it_would_drop():
    Script().under_way()
    with Terminal("tiny.wcsp", "--threads", 3, "--time-limit", "1h") as terminal:
        terminal.expect("does not have: --threads 3, --time-limit 1h.")
        terminal.expect("[y/N]")


def test_commands_take_the_only_candidate():
    assert "no run is live" in hstui("stop", status=2).stderr
    Script(seed=5).under_way().rename("one-000001").end(STOPPED)
    Script().under_way().rename("two-000002").end(STOPPED)
    assert "name a run: one-000001, two-000002" in hstui("resume", status=2).stderr
    assert hstui("list").stdout.count("seed 5") == 1
    hstui("resume", "one")
    assert answer("resume")["run"] == "two-000002"


def test_a_frozen_run_is_shown_as_such_and_stop_says_that_it_waits():
    script = Script().under_way()
    os.utime(script.run.live_file, (time.time() - 3630,) * 2)
    assert "no news for 1h00m" in hstui("list").stdout
    assert answer("list")[0]["state"] == "solving"
    with started("stop") as command:
        assert "to stop (no news for 1h00m)" in command.stderr.readline()
        script.end(STOPPED)
        assert command.wait(60) == 0


def test_a_headless_resume_names_damage():
    run = Script().under_way().end(STOPPED).run
    run.manifest_file.write_text("?")
    assert "run.json is damaged" in hstui("resume", run.id).stderr
