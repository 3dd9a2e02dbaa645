"""What a host is given to run."""

from dataclasses import dataclass

from hslub.parallel.channel import Setup
from hslub.parallel.technique import Assignment


@dataclass(frozen=True, slots=True, kw_only=True)
class Job(Setup):
    """All that a solver thread needs to start: what it knows, and the techniques that it runs."""

    techniques: list[Assignment]
