"""The subproblems that a search has still to refute.

Between them they hold a solution below the cutoff, if there is any. A node leaves only when its
children arrive, so the least of their bounds is a lower bound at every moment.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import Ints
from hslub.parallel.facts import Split

_MOST_NODES = 20_000  # beyond either the newest node goes first, so the frontier stops growing
_MOST_DECISIONS = 2_000_000
_numbers = count()  # of nodes; what comes back for a frontier that is gone then matches none


class Node(NamedTuple):
    """The first `length` decisions of a path, which siblings share, the last perhaps reversed."""

    bound: int
    share: float  # of the whole tree, roughly
    path: Ints
    length: int
    reversed: bool

    @property
    def decisions(self) -> Ints:
        decisions = self.path[: self.length].copy()
        decisions[self.length - 1 :] ^= self.reversed
        return decisions


ROOT = Node(0, 1.0, np.zeros(0, np.int64), 0, False)


class Frontier:
    def __init__(self, nodes: Iterable[Node] = (ROOT,), closed: float = 0, seconds: float = 0):
        self.closed, self.seconds = closed, seconds  # the share of the tree, and the time it took
        self._open: dict[int, Node] = {}
        self._heap: list[tuple[int, float, int]] = []
        self._leased: dict[int, tuple[int, Node]] = {}  # with the thread that holds it
        self._leased_bounds: list[tuple[int, int]] = []  # a heap, with some that have come back
        self._hands = defaultdict[int, set[int]](set)  # the nodes that each thread holds
        self._decisions = 0
        self._marks = [(0.0, 0.0)] * 2  # `seconds` and `closed` at the last two doublings
        for node in nodes:
            self._add(next(_numbers), node)

    @property
    def branched(self) -> bool:
        return self.closed > 0 or len(self._open) + len(self._leased) > 1

    @property
    def remaining(self) -> float:
        """Seconds until all is closed, at the pace of late."""
        seconds, closed = self.seconds - self._marks[0][0], self.closed - self._marks[0][1]
        return seconds * max(1 - self.closed, 1e-6) / closed if closed > 1e-12 else math.inf

    def nodes(self) -> list[Node]:
        return [*self._open.values(), *(node for _, node in self._leased.values())]

    def holders(self) -> list[int]:
        return list(self._hands)

    def holder(self, number: int) -> int | None:
        return self._leased[number][0] if number in self._leased else None

    def held(self, thread: int) -> int:
        return len(self._hands.get(thread, ()))

    def bound(self, cutoff: int) -> int:
        """It assumes a solution below the cutoff, so it is at most that."""
        while self._heap and self._heap[0][2] not in self._open:
            heapq.heappop(self._heap)
        while self._leased_bounds and self._leased_bounds[0][1] not in self._leased:
            heapq.heappop(self._leased_bounds)
        return min([cutoff, *(heap[0][0] for heap in (self._heap, self._leased_bounds) if heap)])

    def lease(self, thread: int, cutoff: int) -> tuple[int, Node] | None:
        """The node of least bound, and its number."""
        if len(self._heap) > 2 * len(self._open) + 100:
            self._heap = sorted(entry for entry in self._heap if entry[2] in self._open)
        while self._open:
            if len(self._open) > _MOST_NODES or self._decisions > _MOST_DECISIONS:
                number = next(reversed(self._open))
            elif (number := heapq.heappop(self._heap)[2]) not in self._open:
                continue
            node = self._remove(number)
            if node.bound < cutoff:
                self._hand_out(thread, number, node)
                return number, node
            self.closed += node.share
        return None

    def split(self, split: Split) -> None:
        """Replace a node by what is left of it.

        A node that was taken from a silent thread may be answered twice. Either answer covers the
        whole node, so the first one counts and the second is ignored.
        """
        if split.node in self._leased or split.node in self._open:
            parent = self._remove(split.node)
            path, last = np.concatenate((parent.decisions, split.path)), len(split.children) - 1
            self.closed += parent.share * split.closed
            self.seconds += split.seconds
            if self.seconds > 2 * self._marks[1][0]:
                self._marks = [self._marks[1], (self.seconds, self.closed)]
            for index, (depth, bound, share) in enumerate(split.children):
                bound, length = max(bound, parent.bound), parent.length + depth
                child = Node(bound, parent.share * share, path, length, index < last)
                self._add(next(_numbers), child)

    def release(self, thread: int) -> list[int]:
        """Open a thread's nodes to the others. Returns their numbers, which they keep."""
        numbers = sorted(self._hands.get(thread, ()))
        for number in numbers:
            self._add(number, self._remove(number))
        return numbers

    def restore(self, thread: int, numbers: Iterable[int]) -> None:
        """Count released nodes as the thread's again, unless another has taken them."""
        for number in numbers:
            if number in self._open:
                self._hand_out(thread, number, self._remove(number))

    def _add(self, number: int, node: Node) -> None:
        self._open[number] = node
        self._decisions += node.length
        heapq.heappush(self._heap, (node.bound, -node.share, number))

    def _hand_out(self, thread: int, number: int, node: Node) -> None:
        if len(self._leased_bounds) > 2 * len(self._leased) + 100:
            self._leased_bounds = sorted((out.bound, n) for n, (_, out) in self._leased.items())
        self._leased[number] = thread, node
        self._hands[thread].add(number)
        heapq.heappush(self._leased_bounds, (node.bound, number))

    def _remove(self, number: int) -> Node:
        if number in self._open:
            node = self._open.pop(number)
            self._decisions -= node.length
        else:
            thread, node = self._leased.pop(number)
            self._hands[thread].remove(number)
            if not self._hands[thread]:
                del self._hands[thread]
        return node
