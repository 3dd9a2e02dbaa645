"""Techniques take turns on one solver thread, and time goes to those that look like finishing.

Each technique is a plain loop on an OS thread of its own, and only one has the turn, which changes
hands inside `Turn.tick`. That is what lets a HiGHS run, which cannot be resumed once it has
returned, wait in its callback while another technique works. One that stays too long in a library
loses the turn, and waits for it at its next tick.

Turns are short at first, so that each technique is tried within milliseconds, and then lengthen.
"""

import math
import threading
import time
from collections.abc import Callable
from typing import Literal

from hslub.kernels.arrays import Ints
from hslub.oracles import NoBetter, Unreliable
from hslub.parallel.channel import IDLE, Halt, Status, Trouble
from hslub.parallel.hosts.system import resident_bytes
from hslub.parallel.outlook import Outlook
from hslub.parallel.stats import ThreadStats
from hslub.parallel.technique import Assignment
from hslub.parallel.view import View

Activity = Literal["SAT", "hitting", "search"]

_SYNC_SECONDS = 0.002
_SHORTEST_TURN, _LONGEST_TURN = 0.002, 0.04
_MEMORY = 0.4  # of the time so far, over which the techniques' shares are evened out
_OVERSTAY_SECONDS = 0.2
_REPORT_SECONDS = 0.25


class Turn:
    """One technique's handle on its solver thread."""

    def __init__(self, assignment: Assignment, scheduler: "Scheduler") -> None:
        technique, _, self.leads = assignment
        self.technique, self.view = technique, scheduler.view
        self.outlook = Outlook(assignment, scheduler.view)
        self.activity: Activity = "search"
        self.recent = 0.0  # its seconds, the older ones counting for less
        self.outlay = technique.outlay(self.view.network)  # counted against it until it starts
        self.ready: Callable[[], object] | None = None  # what it is waiting for
        self.unreported = 0.0
        self.go = threading.Semaphore(0)
        self._scheduler = scheduler
        self._counted = self._synced = 0.0

    @property
    def seconds(self) -> float:
        return self.outlook.seconds

    def tick(self, activity: Activity | None = None) -> None:
        """Call this often. It reads the pool, and may wait while another technique runs."""
        self._scheduler.reclaim(self)
        now = time.thread_time()
        spent, self._counted = now - self._counted, now
        self.outlook.seconds += spent
        self.recent += spent
        self.unreported += spent
        self.outlook.idle += spent
        self._scheduler.seconds[self.activity] += spent
        self._scheduler.spent += spent
        self.activity = activity or self.activity
        if now - self._synced >= _SYNC_SECONDS:
            self._synced = now
            self._scheduler.review(self)

    def step_out(self) -> None:
        """Until its next tick it is in a library call that frees the GIL, and touches nothing."""
        self._scheduler.away = self

    def prove(self, bound: int) -> None:
        self.outlook.bounded(bound)
        self.view.prove(bound, self.technique.name)

    def expect(self, seconds: float) -> None:
        """It should close the gap in so many more of its own seconds."""
        self.outlook.expected = self.seconds + seconds

    def offer(self, values: Ints) -> bool:
        view, before = self.view, self.view.cutoff
        better = view.offer(values, self.technique.name)
        self.outlook.reward(before - view.cutoff, before - view.lower)
        return better

    def distrust(self, fault: Unreliable) -> None:
        self.view.channel.send(Trouble(f"{self.technique.name}: {fault}; going on without it"))

    def wait_until(self, ready: Callable[[], object]) -> None:
        """Let the other techniques work until something has come from the pool."""
        self.ready = ready
        while not ready():
            self._scheduler.review(self)
        self.ready = None


class Scheduler:
    """Gives the turn to the technique that has lately had least, for its share."""

    def __init__(self, view: View) -> None:
        self.view = view
        stats = view.job.stats
        self.seconds: dict[Activity, float] = {
            "SAT": stats.sat_seconds,
            "hitting": stats.hitting_seconds,
            "search": stats.search_seconds,
        }
        self.spent = 0.0  # since this thread began
        self.away: Turn | None = None  # the holder of the turn, while it is in a library
        self._turns = [Turn(assigned, self) for assigned in view.job.techniques]
        self._active = self._turns.copy()
        self._threads: dict[Turn, threading.Thread] = {}
        self._overstayed: set[Turn] = set()
        self._lock = threading.Lock()  # for `away` and `_overstayed`
        self._ended = threading.Event()
        self._failure: BaseException | None = None
        self._halting = False
        self._handed = self._reported = self._faded = 0.0

    def run(self) -> None:
        """Returns once every loop has returned or been halted; raises what a loop raised."""
        self._pass_on()
        while not self._ended.wait(_OVERSTAY_SECONDS / 4):
            with self._lock:
                late = time.monotonic() > self._handed + _OVERSTAY_SECONDS
                if self.away and late and len(self._active) > len(self._overstayed) + 1:
                    self._overstayed.add(self.away)
                    self.away = None
                    self._pass_on()
        for thread in self._threads.values():
            thread.join()
        if self._failure:
            raise self._failure
        self._report(IDLE)

    def reclaim(self, turn: Turn) -> None:
        """Back from a library, it waits if its turn was taken."""
        if self.away is turn or self._overstayed:
            with self._lock:
                self.away = None if self.away is turn else self.away
                lost = turn in self._overstayed
                self._overstayed.discard(turn)
            if lost:
                turn.go.acquire()

    def review(self, turn: Turn) -> None:
        if self._halting:
            raise Halt
        self.view.sync(self.spent)
        now = time.monotonic()
        if now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self._report(turn.technique.name)
        length = min(max(self.spent / 20, _SHORTEST_TURN), _LONGEST_TURN)
        woken = any(other.ready and other.ready() for other in self._active)
        if now - self._handed < length and not turn.ready and not woken:
            return
        if (following := self._next()) is None:
            time.sleep(0.0005)
        elif following is turn:
            self._handed = now
        else:
            self._hand_to(following)
            turn.go.acquire()
            if self._halting:
                raise Halt

    def _next(self) -> Turn | None:
        """Of those that can run, the one that has had least for its share."""
        memory = math.exp((self._faded - self.spent) / (_MEMORY * self.spent + _SHORTEST_TURN))
        self._faded, following, least = self.spent, None, math.inf
        for turn in self._active:
            turn.recent *= memory
            if turn not in self._overstayed and (not turn.ready or turn.ready()):
                had = (turn.recent + turn.outlay + 1e-6) / turn.outlook.share(self.spent)
                if had < least:
                    following, least = turn, had
        return following

    def _pass_on(self) -> None:
        if self._halting:
            self._active = [turn for turn in self._active if turn in self._threads]
        if self._active:  # if all are in libraries, one finds the turn waiting for it
            self._hand_to(self._next() or min(self._active, key=self._overstayed.__contains__))
        else:
            self._ended.set()

    def _hand_to(self, turn: Turn) -> None:
        self._handed, turn.outlay = time.monotonic(), 0
        turn.go.release()
        if turn not in self._threads:
            self._threads[turn] = threading.Thread(target=self._run, args=(turn,), daemon=True)
            self._threads[turn].start()

    def _run(self, turn: Turn) -> None:
        turn.go.acquire()
        try:
            try:
                turn.technique.loop(turn)
            except NoBetter:
                turn.prove(self.view.cutoff)
            except Unreliable as fault:
                turn.distrust(fault)
        except Halt:
            self._halting = True
        except BaseException as failure:
            self._failure, self._halting = self._failure or failure, True
        self.reclaim(turn)
        self._halting |= not self.view.open
        self._active.remove(turn)
        self._pass_on()

    def _report(self, doing: str) -> None:
        view, seconds = self.view, self.seconds
        stats = ThreadStats(
            name=view.job.stats.name,
            doing=doing,
            cores=view.cores,
            taken=view.taken,
            sat_seconds=seconds["SAT"],
            hitting_seconds=seconds["hitting"],
            search_seconds=seconds["search"],
            memory=resident_bytes() // (view.job.threads if view.job.shares_process else 1),
        )
        view.channel.send(Status(stats, {t.technique.name: t.unreported for t in self._turns}))
        for turn in self._turns:
            turn.unreported = 0
