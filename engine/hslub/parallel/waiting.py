"""The threads that want nodes of a search. No operation takes longer when there are more."""

from collections import OrderedDict, defaultdict


class WaitingList:
    """The thread that holds fewest nodes comes first, and of those the one that was added last.

    A thread holds a few dozen nodes at most, so there are no more groups than that.
    """

    def __init__(self) -> None:
        self._held: dict[int, int] = {}  # by thread
        self._groups = defaultdict[int, OrderedDict[int, None]](OrderedDict)  # by nodes held

    def __bool__(self) -> bool:
        return bool(self._held)

    @property
    def first(self) -> int:
        return next(reversed(self._groups[min(self._groups)]))

    @property
    def starved(self) -> bool:
        """Whether one of the threads holds no node at all."""
        return 0 in self._groups

    def add(self, thread: int, held: int) -> None:
        self.discard(thread)
        self._held[thread] = held
        self._groups[held][thread] = None

    def discard(self, thread: int) -> None:
        if (held := self._held.pop(thread, None)) is not None:
            del self._groups[held][thread]
            if not self._groups[held]:
                del self._groups[held]
