"""How a solve ended."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Protocol, runtime_checkable

from hslub.parallel.stats import ThreadStats
from hslub.problem.errors import InputError
from hslub.problem.names import ByIndex, Label, Name, Names
from hslub.problem.problem import Problem
from hslub.problem.rule import Rule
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
    TARGET = "target"
    STALL = "stall"  # neither bound moved for as long as `Options.stall` allows
    TIME_LIMIT = "time limit"
    STOPPED = "stopped"
    FAILED = "failed"  # a fault of the solver; the solution, if any, is still a checked one


class Proof(StrEnum):
    """What a proved bound rests on."""

    EXACT = "exact"  # integer arithmetic alone
    FLOATING_POINT = "floating point"  # HiGHS's bound, which only the paper's preset takes

    @classmethod
    def of(cls, exact: bool) -> "Proof":
        return cls.EXACT if exact else cls.FLOATING_POINT


@dataclass(frozen=True, slots=True)
class Goal:
    """What a solution pays for one goal. That is proved to be the best once `bound` equals it."""

    name: str
    cost: Value | None
    bound: Value | None
    """No solution is better, if it is as good in the earlier goals, or on a front in the other."""


@dataclass(frozen=True, slots=True)
class Solution:
    """One of a result's `solutions`."""

    cost: Value
    solution: tuple[int, ...]  # value indices, in the file's variable order
    _names: Names = field(default=Names(), repr=False, compare=False)
    goals: tuple[Goal, ...] = ()

    @property
    def assignment(self) -> dict[Name, Label]:
        """Each variable's value, by its name."""
        return self._names.assignment(self.solution)


@runtime_checkable
class Named(Protocol):
    """A list that makes its solutions only when they are asked for."""

    def named(self, names: Names) -> Sequence[Solution]: ...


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
    solutions: Sequence[Solution] = field(default=(), repr=False)  # best first
    proved_ranks: int = 0  # so many of them, from the first, are proved to have their place
    complete: bool = False  # whether they are all that was asked for, with every rank proved
    proof: Proof = Proof.EXACT  # what the status, the proved bound and the proved ranks rest on
    rounding_error: Value = 0  # the most by which each cost and bound is off, if any were rounded
    goals: tuple[Goal, ...] = ()  # of `solution`, if any were asked for
    conflict: tuple[Rule, ...] = field(default=(), repr=False)  # rules that cannot all hold
    repair: tuple[Rule, ...] = field(default=(), repr=False)  # the cheapest to drop, if asked for
    _names: Names = field(default=Names(), repr=False, compare=False)
    _domains: tuple[int, ...] = field(default=(), repr=False, compare=False)

    @property
    def assignment(self) -> dict[Name, Label] | None:
        """The best solution's value for each variable, by its name."""
        return None if self.solution is None else self._names.assignment(self.solution)

    def to_frame(self, *, grid: bool = False) -> Any:
        """The best solution for pandas: a row for each variable, or the `grid` of its names."""
        from hslub.solving.frames import frame_of

        if self.solution is None:
            raise InputError(
                f"there is no solution to make a frame of: the status is {self.status}"
            )
        return frame_of(self._names, self._domains, self.solution, grid=grid)


def alone(result: Result) -> Result:
    """With its best solution, if any, as the whole list."""
    cost, values = result.cost, result.solution
    return replace(
        result,
        solutions=()
        if cost is None or values is None
        else (Solution(cost, values, goals=result.goals),),
        proved_ranks=int(result.status is Status.OPTIMAL),
        complete=result.status in (Status.OPTIMAL, Status.INFEASIBLE),
    )


def named(result: Result, problem: Problem) -> Result:
    """With the problem's names for its variables and values."""
    solutions, names = result.solutions, problem.names
    if isinstance(solutions, Named):
        solutions = solutions.named(names)
    else:
        solutions = tuple(Solution(s.cost, ByIndex(s.solution), names, s.goals) for s in solutions)
    best = None if result.solution is None else ByIndex(result.solution)
    return replace(
        result, _names=names, _domains=problem.domains, solution=best, solutions=solutions
    )
