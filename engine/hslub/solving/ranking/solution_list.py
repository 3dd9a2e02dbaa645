"""Solutions on disk, in the order in which they were found. docs/checkpoint.md has the format."""

import copy
import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self, overload

import numpy as np
from numpy.typing import NDArray

from hslub.formats.log import Seal
from hslub.problem.errors import InputError
from hslub.problem.names import ByIndex, Names
from hslub.problem.units import Units
from hslub.solving.checkpoint.facts import LINE
from hslub.solving.options import Options
from hslub.solving.ranking.list_request import ListRequest, is_one_by_one
from hslub.solving.result import Solution

VERSION = 1
FILE = "solutions.bin"
COUNT = b"%019d\n"
"""The first line. It is rewritten after the records that it counts, and so never runs ahead."""
_HELD_BYTES = 2**24  # a longer list is read from its file as it is used
_COST_BYTES, _CHECK_BYTES = 16, 4
_RECORD = Seal(lambda checksum: checksum.to_bytes(_CHECK_BYTES))


def folder_of(checkpoint: Path, options: Options) -> Path:
    name = f"diverse-{options.diverse or 1}" if is_one_by_one(options) else "best"
    if options.distinct is not None:
        name += "-" + hashlib.sha256(repr(options.distinct).encode()).hexdigest()[:16]
    return checkpoint / name


class Header(NamedTuple):
    problem: str
    variables: int
    width: int  # bytes for each value
    units: Units

    @property
    def line(self) -> bytes:
        fields = {"version": VERSION, **self._asdict(), "units": asdict(self.units)}
        return LINE.sealed(json.dumps(fields).encode() + b"\n")

    @classmethod
    def of(cls, line: bytes, path: Path) -> Self | None:
        """None if it is damaged."""
        if not (body := LINE.opened(line)):
            return None
        if (fields := json.loads(body))["version"] > VERSION:
            raise InputError("a later release wrote this list of solutions", str(path))
        return cls(
            fields["problem"], fields["variables"], fields["width"], Units(**fields["units"])
        )

    @property
    def size(self) -> int:
        """Of one record."""
        return _COST_BYTES + self.variables * self.width + _CHECK_BYTES

    def record(self, cost: int, values: Sequence[int]) -> bytes:
        if cost >> 8 * _COST_BYTES:
            raise InputError(f"a list holds only solutions that cost less than 2^{8 * _COST_BYTES}")
        body = cost.to_bytes(_COST_BYTES) + np.array(values, f"<u{self.width}").tobytes()
        return _RECORD.sealed(body)

    def values(self, record: NDArray[np.uint8]) -> tuple[int, ...]:
        return tuple(np.frombuffer(record[_COST_BYTES:-_CHECK_BYTES], f"<u{self.width}").tolist())

    def records(self, file: BinaryIO, count: int | None = None) -> NDArray[np.uint8]:
        """One row for each of those that are whole."""
        start = len(COUNT % 0) + len(self.line)
        whole = max(os.fstat(file.fileno()).st_size - start, 0) // self.size
        shape = whole if count is None else min(count, whole), self.size
        if shape[0] * self.size > _HELD_BYTES:
            return np.asarray(np.memmap(file, np.uint8, "r", start, shape))
        data = os.pread(file.fileno(), shape[0] * self.size, start)
        return np.frombuffer(data, np.uint8).reshape(shape)


def cost_of(record: NDArray[np.uint8]) -> int:
    return int.from_bytes(record[:_COST_BYTES].data)


def is_sound(record: NDArray[np.uint8]) -> bool:
    return _RECORD.opened(record.tobytes()) is not None


class SolutionList(Sequence[Solution]):
    """The solutions that are wanted, best first. Each is made when it is asked for."""

    def __init__(
        self, header: Header, records: NDArray[np.uint8], request: ListRequest, names: Names
    ) -> None:
        self._header, self._records, self._names = header, records, names
        self._costs = np.ascontiguousarray(records[:, :_COST_BYTES]).view(f"S{_COST_BYTES}").ravel()
        self._order = self._costs.argsort(kind="stable")[: request.most]
        if (
            len(records)
            and (ceiling := request.ceiling(cost_of(records[self._order[0]]))) is not None
        ):
            self._order = self._order[: self.up_to(ceiling - 1)]

    def named(self, names: Names) -> Self:
        twin = copy.copy(self)
        twin._names = names
        return twin

    def up_to(self, cost: int) -> int:
        """How many cost this or less."""
        key = min(max(cost + 1, 0), 256**_COST_BYTES - 1).to_bytes(_COST_BYTES)
        return int(self._costs[self._order].searchsorted(np.array(key)))

    def __len__(self) -> int:
        return len(self._order)

    def __iter__(self) -> Iterator[Solution]:
        return map(self._solution, self._order)

    @overload
    def __getitem__(self, rank: int) -> Solution: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Solution]: ...
    def __getitem__(self, rank: int | slice) -> Solution | list[Solution]:
        if isinstance(rank, slice):
            return [*map(self._solution, self._order[rank])]
        return self._solution(self._order[rank])

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and [*self] == [*other]

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{len(self):,} solutions>"

    def _solution(self, row: np.integer[Any]) -> Solution:
        record, header = self._records[row], self._header
        return Solution(
            header.units.value(cost_of(record)), ByIndex(header.values(record)), self._names
        )


def stored_solutions(checkpoint: Path, options: Options) -> Sequence[Solution]:
    """What a solve with these options has saved so far. Damage raises InputError."""
    path = folder_of(checkpoint, options) / FILE
    try:
        with open(path, "rb") as file:
            count, header = file.readline(), Header.of(file.readline(), path)
            if header and count.strip().isdigit():
                records = header.records(file)
                if len(records) >= int(count) and all(map(is_sound, records[: int(count)])):
                    request = ListRequest.of(options, header.units)
                    return SolutionList(header, records[: int(count)], request, Names())
    except FileNotFoundError:
        return ()
    raise InputError("this list of solutions is damaged", str(path))
