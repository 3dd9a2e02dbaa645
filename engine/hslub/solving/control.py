"""The commands that flow back into a running solve."""

from dataclasses import dataclass
from queue import SimpleQueue

from hslub.solving.options import seconds_of


@dataclass(frozen=True, slots=True)
class Pause:
    paused: bool


@dataclass(frozen=True, slots=True)
class Limit:
    seconds: float | None


@dataclass(frozen=True, slots=True)
class Stop:
    pass


class Control:
    """Steers one solve. Safe to call from any thread, a signal handler or the event callback.

    Commands given before the solve starts apply as it starts; after it ends they do nothing.
    """

    def __init__(self) -> None:
        self._commands: SimpleQueue[Pause | Limit | Stop] = SimpleQueue()

    def pause(self) -> None:
        """Halt the solver threads and the clock."""
        self._commands.put(Pause(True))

    def resume(self) -> None:
        self._commands.put(Pause(False))

    def stop(self) -> None:
        """End the solve, paused or not. It returns its best so far."""
        self._commands.put(Stop())

    def set_time_limit(self, seconds: float | str | None) -> None:
        """Replace the limit on the total solving time, such as 90 or "10m"; None removes it."""
        self._commands.put(Limit(seconds_of(seconds)))


def pending(control: Control) -> list[Pause | Limit | Stop]:
    """Take the commands given since the last call."""
    commands = control._commands
    return [commands.get() for _ in range(commands.qsize())]
