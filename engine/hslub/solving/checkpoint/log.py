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
                if line[:9] == b"%08x " % zlib.crc32(line[9:]):
                    yield json.loads(line[9:])
                else:
                    self.damaged.append(number)

    def append(self, record: Record) -> None:
        line = compact(record).encode() + b"\n"
        self._unwritten += b"%08x " % zlib.crc32(line) + line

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
