"""Which solver threads are still working, judged by what the pool has heard from them.

Time counts only while the pool listens. So a pause, or a pool that is suspended or slow, makes no
thread look silent.
"""

from collections.abc import Callable
from enum import IntEnum

from hslub.parallel.channel import IDLE, Report, Status
from hslub.parallel.stats import QUEUED, STARTING

SILENT_SECONDS = 5.0  # a working thread reports four times a second
_STUCK_SECONDS = 60.0
_STARTING_SECONDS = 20.0
_LONGEST_STEP = 0.2  # of the clock, from one look to the next
_ROLL_CALL_SECONDS = 0.1
_TOGETHER = 0.8  # of the wait: threads that are this far on are declared silent with the first


class Presence(IntEnum):
    WORKING = 0
    BUSY = 1  # alive, but inside one long call, so its other techniques get no turn
    STUCK = 2  # busy for a minute
    SILENT = 3  # nothing at all comes from it


class Liveness:
    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock, self._looked = clock, clock()
        self._listened = self._next_roll_call = 0.0
        self._presence: dict[int, Presence] = {}
        self._changes: set[int] = set()
        # By thread, in seconds listened. One that is idle or has died is in neither.
        self._heard: dict[int, float] = {}
        self._worked: dict[int, float] = {}

    def __getitem__(self, thread: int) -> Presence:
        return self._presence.get(thread, Presence.WORKING)

    def expect(self, thread: int) -> None:
        """The thread is being started, for which it is allowed longer."""
        self.forget(thread)
        self._heard[thread] = self._worked[thread] = self._started_by()

    def forget(self, thread: int) -> None:
        for by_thread in self._presence, self._heard, self._worked:
            by_thread.pop(thread, None)
        self._changes.discard(thread)

    def hear(self, thread: int, report: Report) -> None:
        if thread not in self._heard:
            return
        if isinstance(report, Status) and report.stats.doing == IDLE:
            del self._heard[thread], self._worked[thread]
        elif isinstance(report, Status) and not report.seconds:  # only a sign of life
            starting = report.stats.doing in (QUEUED, STARTING)
            self._heard[thread] = self._started_by() if starting else self._listened
            return
        else:
            self._heard[thread] = self._worked[thread] = self._listened
        self._set(thread, Presence.WORKING)

    def changes(self) -> set[int]:
        """The threads whose presence has changed since the last call."""
        now = self._clock()
        self._listened += min(now - self._looked, _LONGEST_STEP)
        self._looked = now
        if self._listened >= self._next_roll_call:
            self._next_roll_call = self._listened + _ROLL_CALL_SECONDS
            self._call_the_roll()
        changes, self._changes = self._changes, set()
        return changes

    def _started_by(self) -> float:
        return self._listened + _STARTING_SECONDS - SILENT_SECONDS

    def _call_the_roll(self) -> None:
        quiet = {thread: self._listened - heard for thread, heard in self._heard.items()}
        newly = any(s >= SILENT_SECONDS and self[t] != Presence.SILENT for t, s in quiet.items())
        for thread, seconds in quiet.items():
            in_call = self._listened - self._worked[thread]
            if seconds >= _TOGETHER * SILENT_SECONDS:
                if newly:
                    self._set(thread, Presence.SILENT)
            elif in_call >= _STUCK_SECONDS:
                self._set(thread, Presence.STUCK)
            elif in_call >= SILENT_SECONDS or self[thread] != Presence.WORKING:
                self._set(thread, Presence.BUSY)

    def _set(self, thread: int, presence: Presence) -> None:
        if presence != self[thread]:
            self._changes.add(thread)
            self._presence[thread] = presence
