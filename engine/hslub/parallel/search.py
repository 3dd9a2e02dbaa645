"""One exhaustive search as the pool has it. Any thread, on any machine, may work on it.

The whole tree is searched best first. While its end is far off, the search is also run for targets
below the cutoff. Refuting one raises the bound far more than the same time spent on the whole
tree, and the growth of their times tells how long that will take.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from hslub.parallel.facts import Explored, Lease, Split
from hslub.parallel.frontier import Frontier
from hslub.parallel.waiting import WaitingList

_GROWTH = 3.0  # from one target's seconds to the next one's
_LEAST_SECONDS = 0.002  # a time below this tells nothing
_AIMED_SHARE = 2.0  # of the whole tree's seconds, at most
_WORTH_A_TARGET = 10.0  # times its seconds, which the whole tree must be expected to take


@dataclass
class Search:
    name: str
    whole: Frontier = field(default_factory=Frontier)
    aimed: Frontier | None = None  # for solutions below `target`
    target: int = 0
    refuted: list[tuple[int, float]] = field(default_factory=list)  # targets, and their seconds

    def __post_init__(self) -> None:
        self._wanted = Counter[int]()  # nodes, by thread
        self._waiting = WaitingList()
        self._absent: dict[int, list[int]] = {}  # threads, with the nodes that were taken from them

    @property
    def frontiers(self) -> list[Frontier]:
        return [self.whole, self.aimed] if self.aimed else [self.whole]

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self.frontiers) + sum(s for _, s in self.refuted)

    def bound(self, cutoff: int) -> int:
        aimed = self.aimed.bound(self.target) if self.aimed else 0
        return min(cutoff, max(self.whole.bound(cutoff), aimed, *(t for t, _ in self.refuted[-1:])))

    def split(self, split: Split, thread: int) -> None:
        self._wanted[thread] += split.wanted
        for frontier in self.frontiers:
            holder = frontier.holder(split.node)
            frontier.split(split)
            if holder is not None and holder != thread:
                self._requeue(holder)
        self._requeue(thread)  # first among its equals, as it is ready for that node's children

    def release(self, thread: int) -> None:
        """The thread has ended, and its nodes go back."""
        self.suspend(thread)
        del self._absent[thread], self._wanted[thread]

    def suspend(self, thread: int) -> None:
        """The thread's nodes go back, and it gets no more until it is reinstated."""
        taken = self._absent.setdefault(thread, [])
        for frontier in self.frontiers:
            taken += frontier.release(thread)
        self._waiting.discard(thread)

    def reinstate(self, thread: int) -> None:
        """The thread works again. It still has its old nodes, and waits for those it asked for."""
        taken = self._absent.pop(thread, [])
        for frontier in self.frontiers:
            frontier.restore(thread, taken)
        self._requeue(thread)

    def leases(self, cutoff: int) -> Iterator[tuple[int, Lease]]:
        """Hand nodes to the threads that wait, the one that holds fewest first."""
        self._aim(cutoff)
        aiming = self.seconds <= (1 + _AIMED_SHARE) * self.whole.seconds
        for frontier in self.frontiers[::-1] if aiming else [self.whole]:
            target = self.target if frontier is self.aimed else None
            while self._waiting:
                thread = self._waiting.first
                if not (leased := frontier.lease(thread, target or cutoff)):
                    break
                self._wanted[thread] -= 1
                self._requeue(thread)
                yield thread, Lease(self.name, leased[0], leased[1].decisions, target)

    def explored(self, cutoff: int) -> Explored:
        whole = self.whole
        if (expected := self._expected(cutoff) or 0) <= whole.seconds:
            expected = whole.seconds + whole.remaining
        return Explored(
            self.name,
            self.bound(cutoff),
            max(expected - whole.seconds, whole.seconds / 4),
            whole.branched,
            whole.branched and self._waiting.starved,
        )

    def _requeue(self, thread: int) -> None:
        if self._wanted[thread] and thread not in self._absent:
            self._waiting.add(thread, sum(frontier.held(thread) for frontier in self.frontiers))
        else:
            self._waiting.discard(thread)

    def _drop_target(self) -> None:
        holders = self.aimed.holders() if self.aimed else []
        self.aimed = None
        for thread in holders:
            self._requeue(thread)

    def _slope(self) -> float | None:
        """How the logarithm of a target's seconds grows with it, lately."""
        if len(self.refuted) < 2:
            return None
        high, long = self.refuted[-1]
        return max(math.log(max(long / s, 1.3)) / (high - low) for low, s in self.refuted[-3:-1])

    def _expected(self, cutoff: int) -> float | None:
        """The seconds that refuting a cutoff will take."""
        if (slope := self._slope()) is None:
            return None
        target, seconds = self.refuted[-1]
        return seconds * math.exp(min(slope * (cutoff - target), 200))

    def _aim(self, cutoff: int) -> None:
        if self.aimed and self.aimed.bound(self.target) >= self.target:
            self.refuted.append((self.target, max(self.aimed.seconds, _LEAST_SECONDS)))
            self._drop_target()
        elif self.aimed and self.target >= cutoff:
            self._drop_target()
        if self.aimed or not self.whole.branched:
            return
        bound, slope = self.bound(cutoff), self._slope()
        step = (cutoff - bound) // (3 if slope else 10)
        if slope:
            last = self.refuted[-1][0] - self.refuted[-2][0]
            step = min(step, 2 * last, round(math.log(_GROWTH) / slope))
        target = bound + max(step, 1)
        whole = max(self._expected(cutoff) or math.inf, 3 * self.whole.seconds)
        if target < cutoff and _WORTH_A_TARGET * (self._expected(target) or 0) < whole:
            self.aimed, self.target = Frontier(), target
