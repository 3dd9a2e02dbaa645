"""What a solve reports while it runs. Costs are in the file's own units and direction.

`elapsed` is seconds of solving since `solve` was called; time spent paused is left out.
Later releases may add fields and kinds of event, so ignore those you do not know.
"""

from dataclasses import dataclass
from typing import Literal

from hslub.parallel.stats import TechniqueStats, ThreadStats
from hslub.problem.units import Value
from hslub.solving.result import Goal, Proof


@dataclass(frozen=True, slots=True)
class BoundsImproved:
    """The optimum, if there is one, lies between `lower` and `upper`, inclusive."""

    elapsed: float
    thread: str  # a solver thread's name, or "presolve", "start" or "resume"
    technique: str  # for people to read; the names may change
    lower: Value | None
    upper: Value | None
    proof: Proof = Proof.EXACT  # of the bound that is not a solution's cost


@dataclass(frozen=True, slots=True)
class BoundWithdrawn:
    """The checkpoint has a floating-point bound that this solve does not take. It has these."""

    elapsed: float
    lower: Value | None
    upper: Value | None


@dataclass(frozen=True, slots=True)
class SolutionFound:
    """A solution better than all before it. A BoundsImproved or a GoalsImproved follows."""

    elapsed: float
    thread: str
    technique: str
    cost: Value
    solution: tuple[int, ...]  # value indices, in the file's variable order


@dataclass(frozen=True, slots=True)
class Progress:
    """Sent about twice a second while solving."""

    elapsed: float
    threads: tuple[ThreadStats, ...]
    techniques: tuple[TechniqueStats, ...] = ()  # for the dashboard; not public


@dataclass(frozen=True, slots=True)
class StateChanged:
    """The solve entered a state, or was given a new time limit."""

    elapsed: float
    state: Literal["presolving", "solving", "paused"]
    time_limit: float | None


@dataclass(frozen=True, slots=True)
class Message:
    """A line for the log."""

    elapsed: float
    thread: str
    text: str
    warning: bool = False


@dataclass(frozen=True, slots=True)
class ListImproved:
    """The list of solutions that was asked for has grown, or more of it is proved."""

    elapsed: float
    found: int
    proved_ranks: int
    bound: Value | None  # no solution that is missing from it is better than this
    proof: Proof = Proof.EXACT  # of `proved_ranks` and `bound`


@dataclass(frozen=True, slots=True)
class GoalsImproved:
    """With goals, in place of BoundsImproved. The bounds are on the goal that is being sought."""

    elapsed: float
    thread: str
    technique: str
    goals: tuple[Goal, ...]  # of the best solution
    seeking: str  # for people to read
    lower: Value | None
    upper: Value | None


Event = (
    GoalsImproved
    | ListImproved
    | BoundsImproved
    | BoundWithdrawn
    | SolutionFound
    | Progress
    | StateChanged
    | Message
)
