"""What a caller may choose about a solve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from hslub.problem.errors import InputError
from hslub.problem.units import Value

Algorithm = Literal["lub", "lb", "ub"]
Preset = Literal["default", "paper"]
MOST_THREADS = 1024


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """The choices for one solve. A value out of range raises InputError."""

    time_limit: float | None = None  # seconds of solving; time spent paused is left out
    algorithm: Algorithm = "lub"
    preset: Preset = "default"
    threads: int | None = None  # two for "lub", otherwise one
    in_process: bool = False  # solver threads are threads of this process, not processes
    seed: int = 0
    ub: Value | float | None = None  # only solutions strictly better than this, in the file's units
    start: Sequence[int] | None = None  # a solution to start from, as value indices
    gap: float = 0.0  # stop once the gap is at most this many percent
    scheduler: str | None = None  # the Dask scheduler whose workers run the solver threads

    def __post_init__(self) -> None:
        check_time_limit(self.time_limit)
        if self.algorithm not in get_args(Algorithm):
            raise InputError(f"the algorithm must be lub, lb or ub, not {self.algorithm!r}")
        if self.preset not in get_args(Preset):
            raise InputError(f"the preset must be default or paper, not {self.preset!r}")
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise InputError(f"threads must be from 1 to {MOST_THREADS}, not {self.threads}")
        if not 0 <= self.gap < math.inf:
            raise InputError(f"the gap must be a percentage of 0 or more, not {self.gap}")
        if self.ub is not None and not math.isfinite(self.ub):
            raise InputError(f"ub must be a finite number, not {self.ub}")
        if self.in_process and self.scheduler:
            raise InputError("solver threads run either in this process or on a scheduler")


def check_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 <= seconds < math.inf:
        raise InputError(f"the time limit must be 0 seconds or more, not {seconds}")


def thread_count(options: Options) -> int:
    return options.threads or (2 if options.algorithm == "lub" else 1)
