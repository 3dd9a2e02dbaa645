"""Doing a chore every tenth of a second beside a solve, without slowing the solver's start."""

import time
from collections.abc import Callable
from threading import Event, Thread

_TICK = 0.1  # seconds


class Ticker:
    """The chore runs on the solving thread when nudged, until it is given a thread of its own.

    The engine starts its solver processes by a quick fork only while no other thread exists.
    """

    def __init__(self, chore: Callable[[], None], on_fault: Callable[[Exception], None]) -> None:
        self._chore = chore
        self._on_fault = on_fault
        self._due = time.monotonic() + _TICK
        self._done = Event()
        self._thread: Thread | None = None

    def nudge(self) -> None:
        if self._thread is None and not self._done.is_set() and time.monotonic() >= self._due:
            self._work()
            self._due = time.monotonic() + _TICK

    def take_own_thread(self) -> None:
        if self._thread is None:
            self._thread = Thread(target=self._loop, name="hstui-ticker", daemon=True)
            self._thread.start()

    def dismiss(self) -> None:
        """Return once the chore has run for the last time."""
        self._done.set()
        if self._thread:
            self._thread.join()

    def _loop(self) -> None:
        while not self._done.wait(_TICK):
            self._work()

    def _work(self) -> None:
        try:
            self._chore()
        except Exception as error:
            self._done.set()
            self._on_fault(error)
