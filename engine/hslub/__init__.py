"""HS-lub, an exact anytime solver for Weighted CSPs.

The names in `__all__` are the public API. Submodules are internal and may change.
"""

from hslub.formats import read, write
from hslub.parallel.stats import ThreadStats
from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.expressions import Expression, Variable
from hslub.problem.problem import Problem
from hslub.problem.rule import Rule
from hslub.solving.control import Control
from hslub.solving.events import (
    BoundsImproved,
    BoundWithdrawn,
    Event,
    GoalsImproved,
    ListImproved,
    Message,
    Progress,
    SolutionFound,
    StateChanged,
)
from hslub.solving.options import Options
from hslub.solving.result import Goal, Proof, Reason, Result, Solution, Status
from hslub.solving.solve import solve
from hslub.solving.solver import Solver

__all__ = [
    "BoundWithdrawn",
    "BoundsImproved",
    "Control",
    "Event",
    "Expression",
    "Goal",
    "GoalsImproved",
    "InputError",
    "ListImproved",
    "Message",
    "Options",
    "Problem",
    "ProblemBuilder",
    "Progress",
    "Proof",
    "Reason",
    "Result",
    "Rule",
    "Solution",
    "SolutionFound",
    "Solver",
    "StateChanged",
    "Status",
    "ThreadStats",
    "Variable",
    "read",
    "solve",
    "write",
]
