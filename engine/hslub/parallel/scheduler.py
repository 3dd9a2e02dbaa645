"""Techniques take turns on one solver thread, and time goes to those that look like finishing.

Each technique is a plain loop on an OS thread of its own, and only one has the turn, which changes
hands inside `Turn.tick`. That is what lets a HiGHS run, which cannot be resumed once it has
returned, wait in its callback while another technique works. One that stays too long in a library
loses the turn, and waits for it at its next tick. The longer it stays, the lower its OS priority,
so that it does not take a third of two cores from the others.

Turns are short at first, so that each technique is tried within milliseconds, and then lengthen.

The holder of the turn reports to the pool. While it is inside a long call, the scheduler's own OS
thread sends signs of life instead, so that the pool can tell a busy thread from a suspended one.
"""

import math
import threading
import time
from collections.abc import Iterable

from hslub import tuning
from hslub.network.sizes import extent, is_large
from hslub.oracles import NoBetter
from hslub.parallel.channel import IDLE, Halt, Status
from hslub.parallel.hosts.system import give_way, resident_bytes
from hslub.parallel.replica import Replica
from hslub.parallel.stats import ThreadStats
from hslub.parallel.technique import Assignment, Technique
from hslub.parallel.time_share import Claim
from hslub.parallel.turn import Activity, Turn


class Scheduler:
    """Gives the turn to the technique that has lately had least, for its share."""

    def __init__(self, replica: Replica, assignments: Iterable[Assignment]) -> None:
        self.replica = replica
        stats = replica.job.stats
        self.seconds: dict[Activity, float] = {
            "SAT": stats.sat_seconds,
            "hitting": stats.hitting_seconds,
            "search": stats.search_seconds,
        }
        self.spent = 0.0  # since this thread began
        self._cpu_before = time.process_time()
        self.away: Turn | None = None  # the holder of the turn, while it is in a library
        self._turns: dict[Turn, Technique] = {}
        for technique, weight, leads in assignments:
            name, seeks = technique.name, technique.only_seeks
            claim = Claim(
                name, weight, leads, technique.patience, technique.least, seeks, technique.pressing
            )
            self._turns[Turn(claim, technique.outlay(replica.network), self)] = technique
        self._head_start = (
            tuning.Scheduler.HEAD_START
            * max(extent(replica.network) / 1e6, 1)
            * is_large(replica.network)
        )
        self._active = list(self._turns)
        self._threads: dict[Turn, threading.Thread] = {}
        self._overstayed: dict[Turn, float] = {}  # since when
        self._standing_by: set[Turn] = set()
        self._lock = threading.Lock()  # for `away` and `_overstayed`
        self._ended = threading.Event()
        self._failure: BaseException | None = None
        self._halting = False
        self._handed = self._reported = self._faded = 0.0
        self._holder = ""  # of the turn

    def run(self) -> None:
        """Returns once every loop has returned or been halted; raises what a loop raised."""
        self._pass_on()
        signed = time.monotonic()
        while not self._ended.wait(tuning.Scheduler.OVERSTAY_SECONDS / 4):
            if (
                time.monotonic()
                > max(signed, self._reported) + tuning.Scheduler.SIGN_OF_LIFE_SECONDS
            ):
                signed = time.monotonic()
                self.replica.channel.send(Status(self._stats(self._holder), {}))
            with self._lock:
                late = time.monotonic() > self._handed + tuning.Scheduler.OVERSTAY_SECONDS
                if self.away and late and len(self._active) > len(self._overstayed) + 1:
                    self._overstayed[self.away] = time.monotonic()
                    self.away = None
                    self._pass_on()
                for turn, since in self._overstayed.items():
                    niceness = min(
                        int(tuning.Scheduler.NICENESS_PER_SECOND * (time.monotonic() - since)),
                        tuning.Scheduler.NICEST,
                    )
                    if niceness and (native := self._threads[turn].native_id):
                        give_way(native, niceness)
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
                lost = self._overstayed.pop(turn, None) is not None
            if lost:
                turn.go.acquire()

    def review(self, turn: Turn) -> None:
        if self._halting:
            raise Halt
        self.replica.sync(self.spent)
        now = time.monotonic()
        if now - self._reported >= tuning.Scheduler.REPORT_SECONDS:
            self._reported = now
            self._report(turn.name)
        length = min(
            max(self.spent / 20, tuning.Scheduler.SHORTEST_TURN), tuning.Scheduler.LONGEST_TURN
        )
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
        memory = math.exp(
            (self._faded - self.spent)
            / (tuning.Scheduler.MEMORY * self.spent + tuning.Scheduler.SHORTEST_TURN)
        )
        self._faded, following, least = self.spent, None, (True, math.inf)
        head_start = self._head_start * (
            tuning.Scheduler.WITHOUT_SOLUTION if self.replica.incumbent is None else 1
        )
        for turn in self._active:
            turn.recent *= memory
            if turn not in self._overstayed and (not turn.ready or turn.ready()):
                had = (turn.recent + turn.outlay + 1e-6) / turn.time_share.share(self.spent)
                held_back = self.spent < head_start and not self._turns[turn].early
                if (held_back, had) < least:
                    following, least = turn, (held_back, had)
        return following

    def _pass_on(self) -> None:
        if self._halting:
            self._active = [turn for turn in self._active if turn in self._threads]
        if self._active:  # if all are in libraries, one finds the turn waiting for it
            self._hand_to(self._next() or min(self._active, key=self._overstayed.__contains__))
        else:
            self._ended.set()

    def _hand_to(self, turn: Turn) -> None:
        self._handed, self._holder, turn.outlay = time.monotonic(), turn.name, 0
        turn.go.release()
        if turn not in self._threads:
            self._threads[turn] = threading.Thread(target=self._run, args=(turn,), daemon=True)
            self._threads[turn].start()

    def _run(self, turn: Turn) -> None:
        turn.go.acquire()
        try:
            try:
                if not self._turns[turn].once or self._await_lead(turn):
                    self._turns[turn].loop(turn)
            except NoBetter:
                turn.prove(self.replica.cutoff)
        except Halt:
            self._halting = True
        except BaseException as failure:
            self._failure, self._halting = self._failure or failure, True
        self.reclaim(turn)
        self._halting |= not self.replica.open
        self._active.remove(turn)
        self._pass_on()

    def _await_lead(self, turn: Turn) -> bool:
        """Stand by until this thread leads the technique, or has nothing else left to run."""
        self._standing_by.add(turn)
        turn.wait_until(lambda: turn.leads or self._standing_by.issuperset(self._active))
        if turn.leads:
            self._standing_by.remove(turn)
        return turn not in self._standing_by

    def _report(self, doing: str) -> None:
        seconds = {turn.name: turn.unreported for turn in self._turns}
        self.replica.channel.send(Status(self._stats(doing), seconds))
        for turn in self._turns:
            turn.unreported = 0

    def _stats(self, doing: str) -> ThreadStats:
        replica, seconds = self.replica, self.seconds
        sharers = replica.job.threads if replica.job.shares_process else 1
        used = (time.process_time() - self._cpu_before) / sharers
        return ThreadStats(
            name=replica.job.stats.name,
            doing=doing,
            cores=replica.cores,
            taken=replica.taken,
            sat_seconds=seconds["SAT"],
            hitting_seconds=seconds["hitting"],
            search_seconds=seconds["search"],
            memory=resident_bytes() // sharers,
            cpu_seconds=replica.job.stats.cpu_seconds + used,
        )
