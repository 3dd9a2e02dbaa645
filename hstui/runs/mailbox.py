"""Commands to a live run, through a small file in its private folder.

Unlike a socket, a file works from any host that shares the folder, and at any depth of path.
Each sort of command has a slot that is overwritten in place, so a full disk does not block it.
"""

import contextlib
import os
from enum import IntEnum

from hstui.runs.folder import Run, overwrite, write_private
from hstui.runs.records import Command, DamagedRecord, decode, encode

_SLOT_SIZE = 128


class Slot(IntEnum):
    PAUSE = 0
    LIMIT = 1
    STOP = 2


class Mailbox:
    def __init__(self, run: Run) -> None:
        self._path = run.control_file
        self._seen: dict[Slot, Command] = {}

    def pause(self, paused: bool) -> None:
        self._send(Slot.PAUSE, paused)

    def set_time_limit(self, seconds: float | None) -> None:
        """Set the limit on the run's total solving time; None removes it."""
        self._send(Slot.LIMIT, seconds)

    def stop(self) -> None:
        self._send(Slot.STOP, True)

    def reset(self) -> None:
        write_private(self._path, b"\n" * _SLOT_SIZE * len(Slot))

    def receive(self) -> dict[Slot, Command]:
        """The commands sent since the last call. One caught half written comes next time."""
        try:
            data = self._path.read_bytes()
        except OSError:
            return {}
        fresh = {}
        for slot in Slot:
            with contextlib.suppress(DamagedRecord):
                command = decode(data[slot * _SLOT_SIZE :][:_SLOT_SIZE].rstrip())
                if isinstance(command, Command) and command != self._seen.get(slot):
                    fresh[slot] = self._seen[slot] = command
        return fresh

    def _send(self, slot: Slot, value: float | bool | None) -> None:
        line = encode(Command(os.urandom(4).hex(), value)).ljust(_SLOT_SIZE, b"\n")
        with contextlib.suppress(FileNotFoundError):  # the run has just ended
            overwrite(self._path, line, slot * _SLOT_SIZE)
