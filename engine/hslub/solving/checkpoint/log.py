"""An append-only file of JSON records, one per line, each behind its checksum."""

import contextlib
import json
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hslub.formats.exact_json import compact
from hslub.problem.errors import InputError
from hslub.solving.checkpoint.files import claim, write_at

Record = dict[str, Any]


def sealed(body: bytes) -> bytes:
    """A line that begins with its checksum."""
    return b"%08x %b\n" % (zlib.crc32(body + b"\n"), body)


def unsealed(line: bytes) -> Record | None:
    """None if it is damaged."""
    return json.loads(line[9:]) if line == sealed(line[9:-1]) else None


class Log:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged: list[int] = []  # line numbers
        self._unwritten = bytearray()
        self._size = 0
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            claim(self._descriptor, path.parent)
        except InputError:
            self.close()
            raise

    def read(self) -> Iterator[Record]:
        """The sound records. A torn last one is dropped, and the next append replaces it."""
        with open(self._descriptor, "rb", closefd=False) as lines:
            for number, line in enumerate(lines, 1):
                if not line.endswith(b"\n"):
                    break
                self._size += len(line)
                if (record := unsealed(line)) is not None:
                    yield record
                else:
                    self.damaged.append(number)

    def append(self, record: Record) -> None:
        self._unwritten += sealed(compact(record).encode())

    def flush(self) -> None:
        """Put the new records on disk. If this raises, a later call writes them all again,
        since a failed sync may have dropped what was written."""
        if data := bytes(self._unwritten):
            write_at(self._descriptor, data, self._size)
            os.ftruncate(self._descriptor, self._size + len(data))
            os.fsync(self._descriptor)
            self._size += len(data)
            self._unwritten.clear()

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._descriptor)
