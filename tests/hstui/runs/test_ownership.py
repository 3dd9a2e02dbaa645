"""Who holds a run, how commands reach it, and what happens when its disk is full."""

import contextlib
import errno
import fcntl
import os
import resource
import threading

import pytest

from hslub import BoundsImproved, InputError, Message, Reason, StateChanged, Status
from hstui.runs import lock
from hstui.runs.follower import Follower, read_state
from hstui.runs.mailbox import Mailbox, Slot
from hstui.runs.ownership import remove, reopen
from hstui.runs.records import Best, Ended, Pulse
from hstui.runs.state import RunState
from tests.support.scripted import Script, replay


def age(run):
    os.utime(run.live_file, (0, 0))


def test_a_live_run_can_be_neither_resumed_nor_removed():
    run = Script().run
    for action in (lambda: reopen(run, None), lambda: remove(run)):
        with pytest.raises(InputError, match="still running"):
            action()
    assert lock.is_live(run)


def test_resuming_waits_for_a_session_that_has_ended_to_let_go():
    script = Script().write(Ended(1, Status.UNKNOWN, Reason.STOPPED, None, None))
    threading.Timer(0.8, script.ownership.release).start()
    assert reopen(script.run, None).state.running


def test_a_reused_process_id_does_not_make_a_run_live():
    script = Script()
    script.recorder.beat(Pulse(1, lock.host_name(), os.getpid()))
    script.ownership.release()
    assert read_state(script.run).phase == "interrupted"


def test_on_another_host_a_run_is_live_while_its_pulse_is_fresh():
    script = Script().under_way()
    script.ownership.release()
    assert lock.is_live(script.run)
    with pytest.raises(InputError, match="still running"):
        remove(script.run)
    age(script.run)
    remove(script.run)
    assert list(script.run.folder.parent.iterdir()) == []


def test_without_locks_the_pulse_decides(monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "no locks here")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    run = Script().run
    assert lock.is_live(run)
    age(run)
    assert not lock.is_live(run)
    assert reopen(run, None).state.live


def test_only_the_owner_has_any_access():
    before = os.umask(0)
    try:
        run = Script().under_way().run
    finally:
        os.umask(before)
    paths = [run.folder.parent.parent, run.folder.parent, run.folder, *run.folder.iterdir()]
    assert {path.stat().st_mode & 0o077 for path in paths} == {0}


def test_each_command_is_received_once_and_none_outlives_its_session():
    script = Script()
    viewer = Mailbox(script.run)
    viewer.pause(True)
    viewer.set_time_limit(12345678.123456789)
    received = {slot: command.value for slot, command in script.mailbox.receive().items()}
    assert received == {Slot.PAUSE: True, Slot.LIMIT: 12345678.123456789}
    assert script.mailbox.receive() == {}
    viewer.pause(True)
    assert list(script.mailbox.receive()) == [Slot.PAUSE]
    viewer.stop()
    reopen(script.die().run, None)
    assert Mailbox(script.run).receive() == {}


def no_room(script, spare=0):
    """The kernel refuses to let the journal grow by more than `spare` bytes."""
    script.write(*(Message(42, "", "padding " * 100) for _ in range(20)))
    return limited(script.run.journal.stat().st_size + spare)


@contextlib.contextmanager
def limited(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("spare", [0, 30, 150])
def test_a_full_disk_is_shown_and_the_journal_catches_up(spare):
    script = Script().under_way()
    state, follower = RunState(script.run.manifest), Follower(script.run)
    with no_room(script, spare):
        script.write(*(BoundsImproved(43, "lb", "", lower, 1400) for lower in (991, 992, 993)))
        script.write(Message(44, "", "held"), StateChanged(44, "paused", 600)).beat(44)
    follower.poll().apply_to(state)
    assert "cannot save the run" in state.pulse.trouble
    assert (state.lower, state.phase) == (993, "paused")
    script.write(StateChanged(44, "solving", 600))
    follower.poll().apply_to(state)
    assert state.phase == "solving"
    script.beat(45)
    follower.poll().apply_to(state)
    assert state.pulse.trouble is None
    assert [line.text for line in state.log].count("held") == 1
    assert not any(line.topic == "warning" for line in state.log)
    assert BoundsImproved(43, "lb", "", 993, 1400) in list(replay(script.run))


def test_a_run_that_ends_on_a_full_disk_keeps_its_result():
    script = Script().under_way()
    best = Best(50, "ub", "", 1100, (1, 0, 0, 0))
    ended = Ended(51, Status.FEASIBLE, Reason.STOPPED, 990, 1100)
    draft = script.run.folder / "solution.tmp"
    draft.mkdir()  # so that the solution cannot be saved either
    with no_room(script):
        script.write(best).end(ended)
    state = read_state(script.run)
    assert (state.phase, state.best, state.live) == ("stopped", best, False)
    with pytest.raises(OSError):
        reopen(script.run, None)
    assert read_state(script.run).result() == state.result()
    draft.rmdir()
    with limited(script.run.journal.stat().st_size + 40), pytest.raises(OSError):
        reopen(script.run, None)
    assert read_state(script.run).result() == state.result()
    reopen(script.run, None)
    assert script.run.saved_best() == best
    assert ended in list(replay(script.run))


def test_a_failed_sync_of_the_journal_is_tried_again(monkeypatch):
    script, failures, sync = Script().under_way(), [OSError(errno.EIO, "I/O error")], os.fsync
    synced = []

    def fsync(descriptor):
        if failures:
            raise failures.pop()
        synced.append(sync(descriptor))

    monkeypatch.setattr(os, "fsync", fsync)
    script.write(bound := BoundsImproved(43, "lb", "", 993, 1400))
    assert "I/O error" in script.recorder.trouble and not synced
    script.recorder.flush()
    assert script.recorder.trouble is None and synced
    assert list(replay(script.run)).count(bound) == 1
