"""The growing list of solutions: each is kept once, and written out as it comes."""

import hashlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
from numpy.typing import NDArray

from hslub.formats.atomic import write_atomically
from hslub.formats.locks import unlock
from hslub.formats.log import Log
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.solving.checkpoint import identity
from hslub.solving.checkpoint.files import claim
from hslub.solving.ranking.list_request import ListRequest
from hslub.solving.ranking.solution_list import COUNT, FILE, Header, SolutionList, cost_of, is_sound


class SolutionStore:
    """In memory it holds only a hash of each solution. Without a folder its file is temporary."""

    def __init__(self, problem: Problem, folder: Path | None) -> None:
        largest, self._names = max(problem.domains, default=1), problem.names
        width = 1 if largest <= 2**8 else 2 if largest <= 2**16 else 4
        name = identity(problem) if folder else ""
        self._header = Header(name, len(problem.domains), width, problem.units)
        self._start, self._counted = len(COUNT % 0 + self._header.line), 0
        self._problem = problem
        self._durable = folder is not None
        self.whole = False  # whether it was there before, with nothing lost
        self._file = self._reopened(folder) if folder else self._temporary()
        self._log = Log(self._start + self._counted * self._header.size)
        self._known = {self._key(record.data) for record in self._records()}

    def __len__(self) -> int:
        return len(self._known)

    def add(self, cost: int, values: Sequence[int]) -> bool:
        """Returns whether it is new."""
        record = self._header.record(cost, values)
        if (key := self._key(record)) in self._known:
            return False
        self._known.add(key)
        self._log.waiting.append(record)
        return True

    def flush(self) -> None:
        """If this raises OSError, a later call does what is left."""
        if self._counted < len(self):
            self._log.flush(self._file.fileno(), durable=self._durable)
            os.pwrite(self._file.fileno(), COUNT % len(self), 0)
            self._counted = len(self)

    def costs(self) -> Iterator[int]:
        return map(cost_of, self._records())

    def assignments(self) -> list[tuple[int, ...]]:
        return [self._header.values(record) for record in self._records()]

    def solution_list(self, request: ListRequest) -> SolutionList:
        return SolutionList(self._header, self._records(), request, self._names)

    def close(self) -> None:
        unlock(self._file.fileno())
        self._file.close()

    def _records(self) -> NDArray[np.uint8]:
        size = self._header.size
        records = self._header.records(self._file, (self._log.size - self._start) // size)
        late = np.frombuffer(b"".join(self._log.waiting), np.uint8).reshape(-1, size)
        return np.concatenate((records, late)) if len(late) else records

    @staticmethod
    def _key(record: bytes | memoryview) -> int:
        return int.from_bytes(hashlib.blake2b(record, digest_size=15).digest())

    def _temporary(self) -> BinaryIO:
        return cast(BinaryIO, tempfile.TemporaryFile(buffering=0))

    def _reopened(self, folder: Path) -> BinaryIO:
        """After damage it keeps the records before that, in a new file: the old may be mapped."""
        folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        path, kept = folder / FILE, b""
        if path.exists():
            with open(path, "rb") as old:
                count, header = old.readline(), Header.of(old.readline(), path)
                if header and header != self._header:
                    name = identity(self._problem, header.problem)
                    self._header = self._header._replace(problem=name)
                if header and header != self._header:
                    raise InputError("this checkpoint is of another problem", str(folder.parent))
                records = header.records(old) if header else np.zeros((0, 1), np.uint8)
                self._counted = sum(1 for _ in takewhile(is_sound, records))
                self.whole = (
                    bool(header) and count.strip().isdigit() and int(count) <= self._counted
                )
                kept = b"" if self.whole else records[: self._counted].tobytes()
        if not self.whole:
            write_atomically(path, COUNT % self._counted + self._header.line + kept)
        file = open(path, "r+b", buffering=0)  # noqa: SIM115
        try:
            claim(file.fileno(), folder.parent)
        except InputError:
            file.close()
            raise
        os.pwrite(file.fileno(), COUNT % self._counted, 0)
        return file
