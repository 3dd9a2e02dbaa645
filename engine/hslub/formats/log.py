"""Files that only grow, by records with a checksum: the journal, the facts and the solutions."""

import os
import zlib
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

_MOST_UNSYNCED = 2**20  # bytes


class Seal(NamedTuple):
    """How a stored format spells a record's CRC-32, and where."""

    spelled: Callable[[int], bytes]
    in_front: bool = False

    def sealed(self, body: bytes) -> bytes:
        mark = self.spelled(zlib.crc32(body))
        return mark + body if self.in_front else body + mark

    def opened(self, record: bytes) -> bytes | None:
        """Its body, or None if it is damaged."""
        size = len(self.spelled(0))
        body = record[size:] if self.in_front else record[:-size]
        return body if self.sealed(body) == record else None


class Log:
    """The writing end of such a file. A record that a reader may have seen never changes."""

    def __init__(self, size: int) -> None:
        self.size = size  # up to the end of the last whole record
        self.waiting: list[bytes] = []  # the records that are yet to be written
        self._unsynced = bytearray()
        self._doubted = False  # a failed sync may have dropped what was written

    def flush(self, descriptor: int, *, durable: bool = True) -> None:
        """If this raises OSError, a later call does what is left."""
        again = bytes(self._unsynced) if self._doubted else b""
        data, start, done = again + b"".join(self.waiting), self.size - len(again), 0
        try:
            while done < len(data):
                done += os.pwrite(descriptor, data[done:], start + done)
        finally:
            ends = [*accumulate(map(len, self.waiting), initial=len(again))]
            whole = max(bisect_right(ends, done) - 1, 0)
            self._unsynced += data[len(again) : ends[whole]]
            self.size = start + ends[whole]
            del self.waiting[:whole]
            if done > ends[whole]:
                os.ftruncate(descriptor, self.size)
        if self._unsynced and (durable or self._doubted or len(self._unsynced) > _MOST_UNSYNCED):
            self._doubted = True
            os.fsync(descriptor)
            self._doubted, self._unsynced = False, bytearray()
