"""Solving time, which stands still during a pause."""

import time


class Clock:
    def __init__(self) -> None:
        self._earlier = 0.0
        self._since: float | None = time.monotonic()

    @property
    def paused(self) -> bool:
        return self._since is None

    @property
    def elapsed(self) -> float:
        return self._earlier + (0.0 if self._since is None else time.monotonic() - self._since)

    def pause(self, paused: bool) -> None:
        self._earlier, self._since = self.elapsed, None if paused else time.monotonic()
