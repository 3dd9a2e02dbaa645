"""An append-only file of JSON records, one per line, each behind its checksum."""

import contextlib
import fcntl
import json
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hslub.problem.errors import InputError

Record = dict[str, Any]


class Log:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.damaged: list[int] = []  # line numbers
        self._unwritten = bytearray()
        self._size = 0
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise InputError("another solve is using this checkpoint", str(path.parent)) from None
        except OSError:
            pass  # a file system without locks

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
        line = json.dumps(record, separators=(",", ":")).encode() + b"\n"
        self._unwritten += b"%08x " % zlib.crc32(line) + line

    def flush(self) -> None:
        """Put the new records on disk. If this raises, a later call writes them all again,
        since a failed sync may have dropped what was written."""
        if data := bytes(self._unwritten):
            written = 0
            while written < len(data):
                written += os.pwrite(self._descriptor, data[written:], self._size + written)
            os.ftruncate(self._descriptor, self._size + written)
            os.fsync(self._descriptor)
            self._size += written
            self._unwritten.clear()

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._descriptor)
