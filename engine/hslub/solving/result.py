"""How a solve ended."""

from dataclasses import dataclass
from enum import StrEnum

from hslub.parallel.stats import ThreadStats
from hslub.problem.units import Value


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"  # a solution, not proved optimal
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"  # no solution, and no proof that there is none


class Reason(StrEnum):
    """Why the solve ended."""

    PROVED = "proved"
    GAP = "gap"
    TIME_LIMIT = "time limit"
    STOPPED = "stopped"
    FAILED = "failed"  # a fault of the solver; the solution, if any, is still a checked one


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """Values are in the file's own units and direction; what is not known is None."""

    status: Status
    reason: Reason
    lower_bound: Value | None
    upper_bound: Value | None
    cost: Value | None  # of `solution`: the upper bound, or the lower one when maximising
    solution: tuple[int, ...] | None  # value indices, in the file's variable order
    seconds: float
    threads: tuple[ThreadStats, ...] = ()
    explanation: str | None = None  # why the problem is infeasible, or what failed
