"""HS-lub, an exact anytime solver for Weighted CSPs.

The names in `__all__` are the public API. Submodules are internal and may change.
"""

from hslub.builder import ProblemBuilder
from hslub.control import Control
from hslub.errors import InputError
from hslub.events import (
    BoundsImproved,
    Event,
    Message,
    Progress,
    SolutionFound,
    StateChanged,
    ThreadStats,
)
from hslub.formats import read, write
from hslub.options import Options
from hslub.problem import Problem
from hslub.result import Reason, Result, Status
from hslub.session import solve

__all__ = [
    "BoundsImproved",
    "Control",
    "Event",
    "InputError",
    "Message",
    "Options",
    "Problem",
    "ProblemBuilder",
    "Progress",
    "Reason",
    "Result",
    "SolutionFound",
    "StateChanged",
    "Status",
    "ThreadStats",
    "read",
    "solve",
    "write",
]
