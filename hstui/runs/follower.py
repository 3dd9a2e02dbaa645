"""Reading a run from outside, whether it is live, finished or was killed."""

import os
import time
from dataclasses import dataclass

from hslub import BoundsImproved, GoalsImproved, Message
from hstui.runs.folder import Run, first_record, sync
from hstui.runs.journal import JournalReader
from hstui.runs.lock import is_live
from hstui.runs.records import Best, Ended, Manifest, Pulse, Record
from hstui.runs.state import RunState
from hstui.wording import cause, count

_OVERDUE = 5.0  # seconds; a pulse comes twice a second


@dataclass(frozen=True, slots=True)
class Update:
    """What is new in a run's folder. It is immutable, so it may cross threads."""

    records: tuple[Record, ...]
    live: bool
    damage: tuple[str, ...]
    silence: int = 0

    def apply_to(self, state: RunState) -> None:
        for record in self.records:
            state.apply(record)
        for text in self.damage:
            state.apply(Message(state.elapsed, "", text, warning=True))
        state.live, state.silence = self.live, self.silence


class Follower:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._journal = JournalReader(run.journal, skim=True)
        self._solution_stamp: tuple[int, ...] | None = None
        self._shown: list[Record] = []
        self._named: set[str] = set()
        self._polled = False
        self._pulse: tuple[float, float] | None = None  # the live file's date, and our clock then

    def poll(self) -> Update:
        run, damage = self._run, []
        if not self._polled and not isinstance(first_record(run.manifest_file), Manifest):
            damage.append("run.json is damaged: using its copy in the journal")
        self._polled = True
        # Asked first: whatever a run wrote before it died is then certain to be read below.
        live = is_live(run)
        records: list[Record] = []
        try:
            records += self._journal.read()
        except OSError as error:
            damage.append(f"cannot read the journal: {cause(error)}")
        if any(isinstance(record, BoundsImproved | GoalsImproved | Ended) for record in records):
            sync(run.journal)  # what is shown must survive a power cut
        if places := self._journal.damaged:
            lines = count(len(places), "damaged record")
            damage.append(f"journal.jsonl: skipped {lines}, starting at byte {places[0]:,}")
            places.clear()
        records += self._unsaved()
        if self._solution_changed():
            if best := run.saved_best():
                records.append(best)
            else:
                damage.append("solution.json is damaged: `hstui resume` finds the solution again")
        fresh = tuple(text for text in damage if text not in self._named)
        self._named.update(fresh)
        live = live or (bool(records) and is_live(run))
        return Update(tuple(records), live, fresh, self._silence() if live else 0)

    def _silence(self) -> int:
        """Only the first look relies on the two machines' clocks agreeing."""
        try:
            written = self._run.live_file.stat().st_mtime
        except OSError:
            return 0
        if self._pulse is None:
            self._pulse = written, time.monotonic() - (time.time() - written)
        elif written != self._pulse[0]:
            self._pulse = written, time.monotonic()
        seconds = time.monotonic() - self._pulse[1]
        return int(seconds) if seconds >= _OVERDUE else 0

    def _unsaved(self) -> list[Record]:
        """The pulse, and while the disk is full the records that wait beside it."""
        records = self._run.live_records()
        if not records or not isinstance(pulse := records[0], Pulse):
            return []
        if pulse.journal_size != self._journal.offset:
            # The journal has moved on, and has the last word on everything but the solution.
            records = [pulse, *(record for record in records if isinstance(record, Best))]
        fresh = [record for record in records if record not in self._shown]
        self._shown = records
        return fresh

    def _solution_changed(self) -> bool:
        try:
            with self._run.solution_file.open("rb") as file:
                status = os.fstat(file.fileno())
        except OSError:
            return False
        stamp = (status.st_ino, status.st_mtime_ns, status.st_size)
        changed, self._solution_stamp = stamp != self._solution_stamp, stamp
        return changed


def read_state(run: Run) -> RunState:
    """The run as it stands. Raises InputError if nothing of it can be read."""
    state = RunState(run.manifest)
    Follower(run).poll().apply_to(state)
    return state
