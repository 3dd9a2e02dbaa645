"""A solve within a solve, of a problem whose bounds say nothing of the one that was asked."""

import contextlib
from collections.abc import Callable

from hslub.parallel.pool import Pool
from hslub.solving.control import Control
from hslub.solving.options import Options
from hslub.solving.stage import Stage
from hslub.solving.steering import Steering


class Enough(Exception):
    """Ends a solve that is aside."""


class Aside(Stage):
    """It tells nobody of its bounds. `attend` is called often, and may raise."""

    def __init__(self, pool: Pool, options: Options, attend: Callable[["Aside"], None]) -> None:
        own = Options(seed=options.seed, in_process=options.in_process)
        super().__init__(pool, own, Steering(Control(), None, lambda _: None))
        self._attend = attend

    def solution(self) -> tuple[int, ...] | None:
        with contextlib.suppress(Enough):
            self.run(None)
        return self.pool.solution

    def pause(self, paused: bool) -> None:
        self._on_pause(paused)

    def _obey(self) -> None:
        self._attend(self)
