"""The figures of solver threads and of techniques."""

from dataclasses import dataclass

STARTING = "starting"
QUEUED = "queued"
"""What a thread is doing while it waits for a slot on a cluster."""
SILENT = "silent"
"""What a thread is doing while the pool hears nothing from it."""


@dataclass(frozen=True, slots=True)
class ThreadStats:
    """What one solver thread has done so far."""

    name: str
    doing: str = STARTING  # a word or two, for people to read
    cores: int = 0  # found by this thread
    taken: int = 0  # found by other threads, and used by this one
    sat_seconds: float = 0.0
    hitting_seconds: float = 0.0
    search_seconds: float = 0.0
    memory: int = 0  # resident bytes; 0 where unknown
    cpu_seconds: float = 0.0  # of a processor; threads of one process are given equal parts


@dataclass(frozen=True, slots=True)
class TechniqueStats:
    """What one technique has done so far, on all threads. Amounts are in the file's units."""

    name: str
    seconds: float = 0.0
    raised: float = 0.0  # the lower bound
    lowered: float = 0.0  # the upper bound
    moved: float | None = None  # when it last moved either
    done: float | None = None  # the share of its search tree that is closed
