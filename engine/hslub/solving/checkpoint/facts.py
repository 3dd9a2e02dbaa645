"""A checkpoint's facts: a log of JSON records, one per line, each behind its checksum."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hslub.formats.exact_json import compact
from hslub.formats.log import Log, Seal
from hslub.problem.errors import InputError
from hslub.solving.checkpoint.files import claim

Record = dict[str, Any]
LINE = Seal(b"%08x ".__mod__, in_front=True)


class Facts:
    def __init__(self, path: Path) -> None:
        self.path, self._log = path, Log(0)
        self.damaged: list[int] = []  # line numbers
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            claim(self._descriptor, path.parent)
        except InputError:
            self.close()
            raise

    def read(self) -> Iterator[Record]:
        """The sound records. A torn last one is dropped."""
        with open(self._descriptor, "rb", closefd=False) as lines:
            for number, line in enumerate(lines, 1):
                if not line.endswith(b"\n"):
                    os.ftruncate(self._descriptor, self._log.size)
                    break
                self._log.size += len(line)
                if body := LINE.opened(line):
                    yield json.loads(body)
                else:
                    self.damaged.append(number)

    def append(self, record: Record) -> None:
        self._log.waiting.append(LINE.sealed(compact(record).encode() + b"\n"))

    def flush(self) -> None:
        self._log.flush(self._descriptor)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            os.close(self._descriptor)
