"""Reading a journal, which another process may be appending to."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from hstui.runs.records import DamagedRecord, Record, decode

_HEAD = 128 * 1024  # bytes read in full at each end of a journal that is skimmed
_TAIL = 384 * 1024
_WORTH_SKIMMING = 1024 * 1024
_BLOCK = 64 * 1024
_MOST_SKIMMED_BLOCKS = 500
_FREQUENT = [
    b'{"kind":"%b"' % kind
    for kind in (b"bounds", b"goals", b"list", b"progress", b"message", b"state")
]
_ALWAYS = [b'{"kind":"%b"' % kind for kind in (b"start", b"withdrawal")]


class JournalReader:
    """Yields each complete line's record once. An unfinished last line waits for its end.

    With `skim`, the middle of a long backlog is sampled: every session's start, every withdrawal,
    and the last record of each frequent kind in every block. Each record stands alone, so the
    latest state is exact and only the history is coarser.
    """

    def __init__(self, path: Path, *, skim: bool = False) -> None:
        self._path = path
        self._skim = skim
        self.offset = 0
        self.damaged: list[int] = []  # where each damaged line starts, in bytes

    def read(self) -> Iterator[Record]:
        # Opening anew each time is what makes a network file system show another host's writes.
        with self._path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            first, last = self.offset + _HEAD, size - _TAIL
            skim = self._skim and size - self.offset > _WORTH_SKIMMING
            stride = max(_BLOCK, size // _MOST_SKIMMED_BLOCKS)
            while self.offset < size:
                skimming = skim and first < self.offset < last - stride
                block = self._whole_lines(file, stride if skimming else _BLOCK)
                if not block:
                    return
                start, self.offset = self.offset, self.offset + len(block)
                for position in _sampled(block) if skimming else _starts(block, b""):
                    try:
                        if record := decode(block[position : block.index(b"\n", position)]):
                            yield record
                    except DamagedRecord:
                        self.damaged.append(start + position)

    def _whole_lines(self, file: BinaryIO, size: int) -> bytes:
        file.seek(self.offset)
        block = file.read(size) + file.readline()
        return block[: block.rfind(b"\n") + 1]


def _starts(block: bytes, prefix: bytes) -> Iterator[int]:
    """Where the lines that begin with `prefix` start."""
    position = block.find(prefix)
    while 0 <= position < len(block):
        yield position
        position = block.find(prefix, block.index(b"\n", position) + 1)


def _sampled(block: bytes) -> list[int]:
    positions = {block.rfind(prefix) for prefix in _FREQUENT} - {-1}
    return sorted(positions.union(*(_starts(block, prefix) for prefix in _ALWAYS)))
