"""Taking charge of a run: a new one, or one to resume. From that moment it counts as live."""

import contextlib
import os
import shutil
import time
from dataclasses import dataclass, replace
from typing import Any

from hslub import InputError, Message
from hslub.appkit import locks, seconds_of
from hstui.runs import lock
from hstui.runs.catalog import home, new_run
from hstui.runs.folder import Run, open_private, write_private
from hstui.runs.follower import Follower, read_state
from hstui.runs.instance import Instance, require_same_reading, stored_options
from hstui.runs.mailbox import Mailbox
from hstui.runs.recorder import save_best
from hstui.runs.records import Best, Manifest, Pulse, Record, Started, encode
from hstui.runs.state import RunState

_LONGEST_CLOSING = 30.0  # seconds from a session's last record until it lets go of the run
_LIVE_FILE_BYTES = 32 * 1024
_LIVE_BYTES_PER_THREAD = 1024
_LIVE_BYTES_PER_VARIABLE = 8


@dataclass(frozen=True)
class Ownership:
    """The right to write to a run's folder, and the state that its next session starts from."""

    run: Run
    descriptor: int
    state: RunState
    news: int = 1  # the last lines of its log, which came of taking it

    def release(self) -> None:
        lock.release(self.descriptor)

    def folder_is_gone(self) -> bool:
        """Whether it was deleted, rather than out of reach for a while."""
        try:
            return not os.path.lexists(self.run.folder) and os.fstat(self.descriptor).st_nlink == 0
        except OSError:
            return False


def create(
    instance: Instance, manifest: Manifest, time_limit: float | str | None, name: str | None = None
) -> Ownership:
    """A new run in the home folder. Raises OSError if it cannot be written.

    One with a `name` must be locked too, since the same command may be started twice.
    """
    run = new_run(manifest.name, name)
    with contextlib.ExitStack() as undo:
        undo.callback(shutil.rmtree, run.folder, ignore_errors=True)
        ownership = Ownership(run, lock.acquire(run), RunState(manifest))
        undo.callback(ownership.release)
        if name is not None:
            locks.lock(ownership.descriptor)  # raises if `acquire` had to do without a lock
        instance.store(run)
        write_private(run.journal, encode(manifest))
        write_private(run.manifest_file, encode(manifest))
        _begin(ownership, seconds_of(time_limit))
        undo.pop_all()
    return ownership


def reopen(
    run: Run,
    time_limit: float | None,
    changes: dict[str, Any] | None = None,
    output: str | None = None,
) -> Ownership:
    """A run to resume, up to this total solving time. Raises InputError if it is live.

    `changes` replace some of its options, and `output` the file that it writes.
    """
    require_same_reading(run)
    closing = lock.is_live(run) and read_state(run).ended is not None
    descriptor = lock.acquire(run, _LONGEST_CLOSING) if closing else lock.acquire(run)
    try:
        ownership, opening = (
            Ownership(run, descriptor, RunState(run.manifest)),
            Follower(run).poll(),
        )
        opening.apply_to(ownership.state)
        if ownership.state.settles(changes):
            raise InputError(f"run {run.id} is already proved {ownership.state.phase}")
        stored_options(ownership.state.options | (changes or {}))
        _repair(run, ownership.state)
        foreign = ownership.state.output if output is None and _is_copy(ownership) else None
        ownership.state.output = output or (None if foreign else ownership.state.output)
        _begin(ownership, time_limit, changes)
        if foreign:
            text = f"this run was copied or moved, so {foreign} is left alone; see resume --output"
            note = Message(ownership.state.elapsed, "", text, warning=True)
            _append_all_or_none(run, [note])
            ownership.state.apply(note)
    except BaseException:
        lock.release(descriptor)
        raise
    return replace(ownership, news=len(opening.damage) + 1 + bool(foreign))


def _is_copy(ownership: Ownership) -> bool:
    """A folder that does not say where it lay is taken for the original only at home."""
    folder = ownership.run.folder.resolve()
    if ownership.state.folder is None:
        return folder.parent != (home() / "runs").resolve()
    return str(folder) != ownership.state.folder


def remaining_limit(state: RunState, further: float | None = None) -> float | None:
    """The limit to resume under: that much further, or else the old one, unless it is used up."""
    if further is not None:
        return round(state.elapsed + further, 3)
    limit = state.time_limit
    used_up = limit is None or state.elapsed >= limit or state.phase == "time limit"
    return None if used_up else limit


def remove(run: Run) -> None:
    """Delete a run's folder. Raises InputError if the run is live."""
    descriptor = lock.acquire(run)
    try:
        # Renamed while locked and deleted after, since NFS cannot delete a file that is open.
        doomed = run.folder.rename(run.folder.with_name(f".{run.id}"))
    finally:
        lock.release(descriptor)
    shutil.rmtree(doomed)


def _repair(run: Run, state: RunState) -> None:
    """Drop a torn last record, and save what the last session could not."""
    if state.best and state.best != run.saved_best():
        save_best(run, state.best)
    with open(run.journal, "a+b", buffering=0, opener=open_private) as file:
        end = file.seek(0, os.SEEK_END)
        while end:
            start = file.seek(max(end - 4096, 0))
            newline = file.read(end - start).rfind(b"\n")
            end = start + newline + 1
            if newline >= 0:
                break
        file.truncate(end)
    waiting: list[Record] = [state.manifest] if end == 0 else []
    records = run.live_records()
    if records and isinstance(pulse := records[0], Pulse) and pulse.journal_size == end:
        waiting += [record for record in records[1:] if not isinstance(record, Best)]
    _append_all_or_none(run, waiting)


def _append_all_or_none(run: Run, records: list[Record]) -> None:
    size = run.journal.stat().st_size
    try:
        with run.journal.open("ab") as file:
            file.writelines(map(encode, records))
    except OSError:
        os.truncate(run.journal, size)
        raise


def _begin(
    ownership: Ownership, time_limit: float | None, changes: dict[str, Any] | None = None
) -> None:
    run, state = ownership.run, ownership.state
    lower, upper, proof = state.opening_bounds(changes)
    date, folder = round(time.time(), 3), str(run.folder.resolve())
    started = Started(
        state.elapsed, date, time_limit, lower, upper, changes, folder, state.output, proof
    )
    room = (
        _LIVE_FILE_BYTES
        + _LIVE_BYTES_PER_THREAD * ((state.options | (changes or {})).get("threads") or 2)
        + _LIVE_BYTES_PER_VARIABLE * state.manifest.variables
    )
    pulse = Pulse(state.elapsed, lock.host_name(), os.getpid())
    try:
        Mailbox(run).reset()
        write_private(run.live_file, encode(pulse).ljust(room, b"\n"))
        _append_all_or_none(run, [started])
    except OSError:
        with contextlib.suppress(OSError):
            run.live_file.unlink()
        raise
    state.apply(started)
    state.live = True
