"""A solver thread's figures."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class ThreadStats:
    """What one solver thread has done so far."""

    name: str
    doing: str = "starting"  # a word or two, for people to read
    cores: int = 0  # found by this thread
    taken: int = 0  # found by other threads, and used by this one
    sat_seconds: float = 0.0
    hitting_seconds: float = 0.0
    search_seconds: float = 0.0
    memory: int = 0  # resident bytes; 0 where unknown
