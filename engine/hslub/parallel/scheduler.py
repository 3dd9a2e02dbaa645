"""Techniques take turns on one solver thread, and time goes to those that move a bound.

Each technique is a plain loop on an OS thread of its own, and only one runs at a time: the turn
changes hands inside `Turn.tick`. That is what lets a HiGHS run, which cannot be resumed once it
has returned, wait in its callback while another technique works.
"""

import resource
import sys
import threading
import time
from typing import Literal

from hslub.kernels.arrays import Ints
from hslub.oracles import NoBetter
from hslub.parallel.channel import IDLE, Halt
from hslub.parallel.stats import ThreadStats
from hslub.parallel.technique import Claim, Technique
from hslub.parallel.view import View

Activity = Literal["SAT", "hitting", "search"]

_SYNC_SECONDS = 0.005
_TURN_SECONDS = 0.05
_REPORT_SECONDS = 0.25
_STALL_SECONDS = 15.0
_HORIZON = 200  # an exhaustive search this many seconds long counts as one fruitless second
_LEAST_PROVING_SHARE = 0.01
_LEAST_SEARCHING_SHARE = 0.04


class Turn:
    """One technique's handle on its solver thread."""

    def __init__(self, technique: Technique, claim: Claim, scheduler: "Scheduler") -> None:
        self.technique, self.claim, self.view = technique, claim, scheduler.view
        self.activity: Activity = "search"
        self.bound: int | None = None  # the best lower bound that it proved itself
        self.idle = 0.0  # its own seconds since it last made progress
        self.clock = claim.delay  # its seconds, each divided by its share at the time
        self.seconds = 0.0
        self.go = threading.Semaphore(0)
        self._scheduler = scheduler
        self._counted = self._synced = 0.0

    def tick(self, activity: Activity | None = None) -> None:
        """Call this often. It reads the pool, and may wait while another technique runs."""
        now = time.thread_time()
        spent, self._counted = now - self._counted, now
        self.seconds += spent
        self.idle += spent
        self._scheduler.seconds[self.activity] += spent
        self.activity = activity or self.activity
        if now - self._synced >= _SYNC_SECONDS:
            self.clock += (now - self._synced) / self.share()
            self._synced = now
            self._scheduler.review(self)

    def prove(self, bound: int) -> None:
        if self.bound is None or bound > self.bound:
            if self.bound is not None:
                self._reward(bound - self.bound, self.view.cutoff - self.bound)
            self.bound = bound
        self.view.prove(bound, self.technique.name)

    def offer(self, values: Ints) -> bool:
        view, before = self.view, self.view.cutoff
        better = view.offer(values, self.technique.name)
        self._reward(before - view.cutoff, before - view.lower)
        return better

    def _reward(self, gain: int, gap: int) -> None:
        """A twentieth of the gap makes up for all fruitless time, and less for less."""
        if gain > 0:
            self.idle *= 0 if 20 * gain >= gap else 1 - 20 * gain / gap

    def expect(self, explored: float, seconds: float) -> None:
        """For an exhaustive search: it is as fruitless as its end, at this pace, is far off."""
        self.idle = min(seconds / max(explored, 1e-12) / _HORIZON, 100 * seconds)

    def wait(self, seconds: float = 0.1) -> None:
        """Let the other techniques have some time."""
        self.clock += seconds
        self._scheduler.rest(self)

    def share(self) -> float:
        """Less the longer it has been fruitless, and the further its bound trails the pool's."""
        view, technique = self.view, self.technique
        share = 1 / (1 + self.idle / technique.patience)
        if self.bound is None:
            return self.claim.weight * max(share, _LEAST_SEARCHING_SHARE)
        if self.bound < view.lower < view.cutoff:
            closeness = (view.cutoff - view.lower) / (view.cutoff - self.bound)
            stalled = self._scheduler.stalled  # a lead that has stopped growing counts for less
            share *= max(closeness, stalled / (stalled + _STALL_SECONDS)) ** 2
        return self.claim.weight * max(share, _LEAST_PROVING_SHARE)


class Scheduler:
    """Stride scheduling: the technique whose clock is furthest behind runs."""

    def __init__(self, view: View) -> None:
        self.view = view
        stats = view.job.stats
        self.seconds: dict[Activity, float] = {
            "SAT": stats.sat_seconds,
            "hitting": stats.hitting_seconds,
            "search": stats.search_seconds,
        }
        self._active = [Turn(*assigned, self) for assigned in view.job.techniques]
        self._resting: set[Turn] = set()
        self._ended = threading.Semaphore(0)
        self._failure: BaseException | None = None
        self._halting = False
        self._handed = self._reported = 0.0
        self._lower, self._lower_since = view.lower, sum(self.seconds.values())
        self.stalled = 0.0  # seconds since the pool's lower bound moved

    def run(self) -> None:
        """Returns once every loop has returned or been halted; raises what a loop raised."""
        for turn in self._active:
            threading.Thread(target=self._run, args=(turn,), daemon=True).start()
        self._pass_on()
        self._ended.acquire()
        if self._failure:
            raise self._failure
        self._report(IDLE)

    def review(self, turn: Turn) -> None:
        if self._halting:
            raise Halt
        self.view.sync()
        now, spent = time.monotonic(), sum(self.seconds.values())
        if self.view.lower > self._lower:
            self._lower, self._lower_since = self.view.lower, spent
        self.stalled = spent - self._lower_since
        if now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self._report(turn.technique.name)
        if now - self._handed >= _TURN_SECONDS or turn in self._resting:
            self._pass_on()
            turn.go.acquire()
            if self._halting:
                raise Halt

    def rest(self, turn: Turn) -> None:
        self._resting.add(turn)
        if self._resting.issuperset(self._active):
            time.sleep(0.01)
        self.review(turn)
        self._resting.remove(turn)

    def _pass_on(self) -> None:
        self._handed = time.monotonic()
        if self._active:
            min(self._active, key=lambda turn: turn.clock).go.release()
        else:
            self._ended.release()

    def _run(self, turn: Turn) -> None:
        turn.go.acquire()
        try:
            try:
                if not self._halting and turn.technique.suits(self.view.network):
                    turn.technique.loop(turn)
            except NoBetter:
                turn.prove(self.view.cutoff)
        except Halt:
            self._halting = True
        except BaseException as failure:
            self._failure, self._halting = self._failure or failure, True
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
            memory=_resident_bytes() // (view.job.count if view.job.shares_process else 1),
        )
        view.channel.send(stats)


def _resident_bytes() -> int:
    try:
        with open("/proc/self/statm") as pages:
            return int(pages.read().split()[1]) * resource.getpagesize()
    except OSError:  # no /proc: the peak is the nearest thing
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024
