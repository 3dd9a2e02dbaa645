"""The facts that the pool has yet to send to each solver thread."""

from collections import defaultdict
from collections.abc import Iterator

from hslub.parallel.facts import Explored, Fact, Learned, Solution


class Outbox:
    """Facts for a thread that does not read are held here, where outdated ones can be dropped."""

    def __init__(self, threads: int) -> None:
        self._readers = set(range(threads))
        self._due = defaultdict[int, list[Fact]](list)
        self._held: dict[int, list[Fact]] = {}

    def post(self, thread: int, fact: Fact) -> None:
        if thread in self._readers:
            self._due[thread].append(fact)
        elif thread in self._held and not isinstance(fact, Explored | Learned):
            held = self._held[thread]
            if not isinstance(fact, Solution):
                held.append(fact)
            elif held and isinstance(held[0], Solution):
                held[0] = fact
            else:  # first, as a cutoff must arrive before the facts that assume it
                held.insert(0, fact)

    def broadcast(self, fact: Fact, but: int | None = None) -> None:
        for thread in self._readers:
            if thread != but:
                self._due[thread].append(fact)
        for thread in self._held:
            if thread != but:
                self.post(thread, fact)

    def take(self) -> Iterator[tuple[int, list[Fact]]]:
        due, self._due = self._due, defaultdict(list)
        return iter(due.items())

    def hold(self, thread: int) -> None:
        self._readers.discard(thread)
        self._held.setdefault(thread, [])

    def open(self, thread: int) -> None:
        """The thread reads again, beginning with what was held for it."""
        self._readers.add(thread)
        if held := self._held.pop(thread, None):
            self._due[thread] += held

    def close(self, thread: int) -> None:
        """The thread has ended. One that replaces it starts from the pool."""
        self._readers.discard(thread)
        self._due.pop(thread, None)
        self._held.pop(thread, None)
