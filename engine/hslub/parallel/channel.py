"""What passes between a solver thread and its host."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from hslub.network.network import Network
from hslub.parallel.facts import Fact
from hslub.parallel.stats import ThreadStats
from hslub.problem.modelled import Strategy


@dataclass(frozen=True, slots=True, kw_only=True)
class Setup:
    """What a solver thread knows as it starts. It holds the pool as it then stands."""

    network: Network
    facts: list[Fact]
    stats: ThreadStats  # carried over from the thread that this one replaces
    number: int  # among the threads; the first leads the merging
    threads: int
    serial: int  # never used twice in one pool
    seed: int
    shares_process: bool
    stated: int  # so many first variables are the problem's own, and the others were added
    strategies: Sequence[Strategy] = ()  # that the model suggests
    listed: int | None = None
    """If set, all solutions below the cutoff are wanted that differ in so many first variables. A
    bound then says that all below it have been offered."""
    believes_highs: bool = False  # its bounds on the paper's hitting programs count as proved


class Died(NamedTuple):
    cause: str


IDLE = "idle"
"""What a thread is doing once all its techniques have ended."""


class Status(NamedTuple):
    stats: ThreadStats
    seconds: dict[str, float]  # by technique, since its last status; empty in a mere sign of life


Report = Fact | Status | Died


class Halt(Exception):
    """The solver thread is no longer wanted."""


class Channel(Protocol):
    def send(self, report: Report) -> None: ...

    def receive(self) -> list[Fact]:
        """What is new in the pool. Blocks only while paused; raises Halt once stopped."""
