"""The terminal, a solver thread or the whole run is killed, and nothing that was shown is lost."""

import contextlib
import os
import random
import resource
import time

import psutil
import pytest

from hslub import Message
from hstui.runs.catalog import all_runs
from hstui.runs.follower import read_state
from hstui.runs.lock import is_live
from hstui.runs.records import encode
from tests.support.app import (
    Terminal,
    answer,
    detached,
    hstui,
    is_gone,
    processes,
    state_when,
    under_way,
    wait_for,
)
from tests.support.effort import cases

OPTIMUM = 41  # of satellite.wcsp


def holder(run):
    """The process that solves a detached run, even before its first pulse; None once it is over."""
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error, ProcessLookupError):
            if str(run.folder) in process.cmdline() and process.pid == os.getsid(process.pid):
                return process
    return None


def warnings(state):
    return " ".join(line.text for line in state.log if line.topic == "warning")


@pytest.mark.parametrize("seed", range(cases(3)))
@pytest.mark.parametrize("victim", ["terminal", "solver thread", "run"])
def test_a_kill_at_a_random_moment_still_leads_to_the_optimum(samples, victim, seed):
    chance = random.Random(f"{victim}{seed}")
    with Terminal(samples / "satellite.wcsp", "--preset", "paper") as terminal:
        terminal.expect(" - hstui")
        (run,) = all_runs()
        state_when(run, lambda state: state.phase != "loading")
        time.sleep(chance.uniform(0, 0.25))
        shown = read_state(run)
        with contextlib.suppress(psutil.NoSuchProcess, ProcessLookupError):
            if victim == "terminal":
                terminal.hang_up()
            elif victim == "run" and (process := holder(run)):
                process.kill()
            elif (process := holder(run)) and (children := process.children()):
                chance.choice(children).kill()
    if victim == "run":
        wait_for(lambda: not is_live(run))
        saved = read_state(run)
        assert saved.tightened(shown.lower, shown.upper) == (saved.lower, saved.upper)
        result = answer("resume", run.id)
        assert (result["status"], result["cost"]) == ("optimal", OPTIMUM)
    else:
        assert f"status       optimal\ncost         {OPTIMUM}\n" in hstui("attach").stdout


def test_a_killed_solver_thread_restarts_and_a_killed_run_resumes_with_its_work(samples):
    run = detached(samples / "long_run.wcsp")
    state = state_when(run, lambda state: under_way(state) and any(t.cores for t in state.threads))
    processes(state)[1].kill()
    state_when(run, lambda state: "restart" in warnings(state))

    shown = state_when(run, under_way)
    everyone = processes(shown)
    everyone[0].kill()
    wait_for(lambda: all(map(is_gone, everyone)))
    assert state_when(run, lambda state: not state.live).phase == "interrupted"
    done = hstui("resume", run.id, "--time-limit", "1")
    after = read_state(run)
    assert shown.lower <= after.lower <= after.upper <= shown.upper
    assert after.elapsed >= shown.elapsed + 0.999
    assert "cores and merged functions" in done.stderr
    assert "resumed with 0 " not in done.stderr


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_run_goes_on_and_obeys_when_its_journal_cannot_grow(samples):
    answer(samples / "long_run.wcsp", "--time-limit", "0")
    (run,) = all_runs()
    with run.journal.open("ab") as journal:  # so that the limit below spares the smaller files
        journal.write(encode(Message(0, "", "padding " * 5000)))
    hstui("resume", run.id, "--detach")
    pid = state_when(run, under_way).pulse.pid
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (run.journal.stat().st_size,) * 2)
    troubled = state_when(run, lambda state: state.pulse.trouble)
    later = state_when(run, lambda state: state.elapsed > troubled.elapsed)
    assert "cannot save the run" in later.pulse.trouble
    assert "feasible (stopped)" in hstui("stop", run.id).stdout
    assert read_state(run).upper <= later.upper
