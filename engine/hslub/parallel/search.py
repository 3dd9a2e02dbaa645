"""One exhaustive search as the pool has it. Any thread, on any machine, may work on it.

The whole tree is searched best first. While its end is far off, the search is also run for targets
below the cutoff. Refuting one raises the bound far more than the same time spent on the whole
tree, and the growth of their times tells how long that will take.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from hslub.parallel.facts import Explored, Lease, Split
from hslub.parallel.frontier import Frontier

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
    waiting: list[int] = field(default_factory=list)  # a thread for each node that it wants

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
        self.waiting[:0] = [thread] * split.wanted  # first, as it is ready for that node again
        for frontier in self.frontiers:
            frontier.split(split)

    def release(self, thread: int) -> None:
        """It has ended, and its nodes go back."""
        self.waiting = [other for other in self.waiting if other != thread]
        for frontier in self.frontiers:
            frontier.release(thread)

    def leases(self, cutoff: int) -> Iterator[tuple[int, Lease]]:
        """Hand nodes to the threads that wait, the one that holds fewest first."""
        self._aim(cutoff)
        holders = [thread for frontier in self.frontiers for thread in frontier.holders()]
        aiming = self.seconds <= (1 + _AIMED_SHARE) * self.whole.seconds
        for frontier in self.frontiers[::-1] if aiming else [self.whole]:
            target = self.target if frontier is self.aimed else None
            while self.waiting:
                thread = min(self.waiting, key=holders.count)
                if not (leased := frontier.lease(thread, target or cutoff)):
                    break
                self.waiting.remove(thread)
                holders.append(thread)
                yield thread, Lease(self.name, leased[0], leased[1].decisions, target)

    def explored(self, cutoff: int) -> Explored:
        whole = self.whole
        holders = {thread for frontier in self.frontiers for thread in frontier.holders()}
        if (expected := self._expected(cutoff) or 0) <= whole.seconds:
            expected = whole.seconds + whole.remaining
        return Explored(
            self.name,
            self.bound(cutoff),
            max(expected - whole.seconds, whole.seconds / 4),
            whole.branched,
            whole.branched and not holders.issuperset(self.waiting),
        )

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
            self.aimed = None
        elif self.aimed and self.target >= cutoff:
            self.aimed = None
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
