"""The clock of one solve, the commands that it obeys, and what it says of its state."""

import time
from collections.abc import Callable
from typing import Literal

from hslub.solving.clock import Clock
from hslub.solving.control import Control, Limit, Pause, pending
from hslub.solving.events import Event, Message, StateChanged
from hslub.solving.result import Reason

POLL_SECONDS = 0.05


class Ended(Exception):
    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class Steering:
    """States: presolving, then solving; either can be paused. Every command is valid in each."""

    def __init__(
        self, control: Control, limit: float | None, emit: Callable[[Event], object]
    ) -> None:
        self.emit, self._control, self._limit = emit, control, limit
        self._clock, self._stopped = Clock(), False
        self._state: Literal["presolving", "solving"] | None = None

    @property
    def elapsed(self) -> float:
        return self._clock.elapsed

    def enter(self, state: Literal["presolving", "solving"]) -> None:
        if state != self._state:
            self._state = state
            self._report_state()

    def obey(self, on_pause: Callable[[bool], None] = lambda _: None) -> None:
        """Blocks while paused, and raises Ended."""
        while True:
            for command in pending(self._control):
                if isinstance(command, Limit):
                    self._limit = command.seconds
                elif isinstance(command, Pause):
                    self._clock.pause(command.paused)
                    on_pause(command.paused)
                else:
                    self._stopped = True
                    break
                self._report_state()
            if self._stopped:
                raise Ended(Reason.STOPPED)
            if self._limit is not None and self.elapsed >= self._limit:
                raise Ended(Reason.TIME_LIMIT)
            if not self._clock.paused:
                return
            time.sleep(POLL_SECONDS)

    def say(self, thread: str, text: str) -> None:
        self.emit(Message(self.elapsed, thread, text))

    def warn(self, thread: str, text: str) -> None:
        self.emit(Message(self.elapsed, thread, text, warning=True))

    def _report_state(self) -> None:
        assert self._state
        self.emit(
            StateChanged(self.elapsed, "paused" if self._clock.paused else self._state, self._limit)
        )
