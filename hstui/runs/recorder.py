"""Writing a session to its run's folder, in an order that is sound wherever it is cut off."""

import contextlib
import os
import shutil
from dataclasses import replace

from hslub import (
    BoundsImproved,
    BoundWithdrawn,
    GoalsImproved,
    ListImproved,
    Message,
    Progress,
    StateChanged,
)
from hslub.appkit import Log
from hstui.runs.folder import Run, open_private, overwrite, sync
from hstui.runs.records import Best, Ended, Pulse, Record, encode
from hstui.wording import cause

_MESSAGES_HELD = 10


class Recorder:
    """Never raises for a failed write: `trouble` says so, and the next flush tries again.

    Meanwhile the latest records wait in the live file, whose space was taken at the start.
    """

    def __init__(self, run: Run) -> None:
        self.trouble: str | None = None
        self._run = run
        self._log = Log(run.journal.stat().st_size)
        self._pending: list[Record] = []
        self._best: Best | None = None
        self._inputs_synced = False
        self._unsynced = False  # whether a bound or an end is written, but not yet on the disk

    def add(self, record: Record) -> None:
        if isinstance(record, Best):
            self._best = record
        else:
            self._pending.append(record)

    def flush(self) -> None:
        """The solution goes first, so that no bound on disk lacks the solution behind it."""
        try:
            if self._best:
                save_best(self._run, self._best)
                self._best = None
            if self._pending or self._unsynced:
                self._append()
        except OSError as error:
            self.trouble = f"cannot save the run ({cause(error)}); solving goes on"
            self._pending = _essentials(self._pending)
        else:
            self.trouble = None

    def beat(self, pulse: Pulse) -> None:
        """Publish the present moment, and whatever could not be flushed."""
        if not self._inputs_synced:
            run, self._inputs_synced = self._run, True
            for path in (
                run.problem_file,
                run.manifest_file,
                run.folder,
                run.folder.parent,
            ):
                sync(path)
        pulse = replace(pulse, trouble=self.trouble or pulse.trouble, journal_size=self._log.size)
        records = [pulse, *([self._best] if self._best else []), *self._pending]
        with contextlib.suppress(OSError):
            overwrite(self._run.live_file, b"".join(map(encode, records)) + b"\n")
        if len(records) > 1:
            sync(self._run.live_file)

    def close(self, pulse: Pulse, *, spent: bool) -> None:
        """Flush for the last time, and remove what only a live run needs. A checkpoint that is
        `spent` goes too."""
        run = self._run
        self.flush()
        if self.trouble:
            self.beat(pulse)
        if spent:
            shutil.rmtree(run.checkpoint, ignore_errors=True)
            self.flush()
        with contextlib.suppress(OSError):
            if not self.trouble:
                run.live_file.unlink()
            run.control_file.unlink()
            if run.error_log.stat().st_size == 0:
                run.error_log.unlink()

    def _append(self) -> None:
        self._log.waiting = [*map(encode, self._pending)]
        self._unsynced |= any(
            isinstance(each, BoundsImproved | BoundWithdrawn | GoalsImproved | Ended)
            for each in self._pending
        )
        try:
            # Closing it each time is what makes a network file system show the new records.
            with self._run.journal.open("r+b", buffering=0) as file:
                self._log.flush(file.fileno(), durable=self._unsynced)
        finally:
            del self._pending[: len(self._pending) - len(self._log.waiting)]
        self._unsynced = False


def save_best(run: Run, best: Best) -> None:
    draft = run.solution_file.with_suffix(".tmp")
    with open(draft, "wb", opener=open_private) as file:
        file.write(encode(best))
        file.flush()
        os.fsync(file.fileno())
    draft.replace(run.solution_file)
    sync(run.folder)


def _essentials(records: list[Record]) -> list[Record]:
    """The last record of each frequent kind, the last few messages, and all the rest."""
    room = {
        BoundsImproved: 1,
        GoalsImproved: 1,
        ListImproved: 1,
        Progress: 1,
        StateChanged: 1,
        Message: _MESSAGES_HELD,
    }
    kept = []
    for record in reversed(records):
        left = room.get(type(record), 1)
        if left:
            kept.append(record)
            if type(record) in room:
                room[type(record)] = left - 1
    return kept[::-1]
