"""What a caller may choose about a solve."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

from hslub.problem.errors import InputError
from hslub.problem.labelled import has_labels, is_frame
from hslub.problem.names import Named, given_name, text_of
from hslub.problem.problem import Assignment, by_names
from hslub.problem.units import Value
from hslub.solving.durations import parse_duration

Algorithm = Literal["lub", "lb", "ub"]
Preset = Literal["default", "paper"]
Variable = Named | str | int | tuple[Any, ...]
"""Its name or its index, or a pattern for several names in which * stands for any text."""
GoalName = str | tuple[Any, ...]
MOST_THREADS = 1024


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """The choices for one solve. A value out of range raises InputError."""

    time_limit: float | str | None = None
    """Of solving, without pauses: seconds, or text such as "10m", which is kept as seconds."""
    algorithm: Algorithm = "lub"
    preset: Preset = "default"
    threads: int | None = None  # two for "lub", otherwise one
    in_process: bool = False  # solver threads are threads of this process, not processes
    seed: int = 0
    ub: Value | float | None = None  # only solutions strictly better than this, in the file's units
    start: Assignment | None = None  # a solution to start from
    gap: float = 0.0  # stop once the gap is at most this many percent
    scheduler: str | None = None  # the Dask scheduler whose workers run the solver threads
    solutions: int | Literal["all"] | None = None  # how many to list; "all" if any list option is
    within: Value | float | None = None  # list only those that are this close to the optimum
    diverse: int | None = None  # each differs from all before it in so many variables, or more
    exact: bool = False  # even the paper's preset takes no bound from floating point
    target: Value | float | None = None  # stop at a solution this good, in the file's units
    stall: float | str | None = None  # stop once neither bound has moved for so long
    distinct: Collection[Variable] | None = None  # listed solutions differ in these variables
    insecure_scheduler: bool = False  # connect without TLS, although it is on another machine
    goals: Sequence[GoalName] | None = None  # names of costs, each more important than the next
    front: Sequence[GoalName] | None = None  # two names of costs, to list all best trade-offs
    near: Assignment | None = None  # of the best solutions, one with the fewest moves from this
    repair: bool | Mapping[GoalName, float] = False
    """Without a solution, seek the cheapest rules to drop. Each costs 1, or its name's price."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "time_limit", seconds_of(self.time_limit))
        for name in "exact", "insecure_scheduler":
            if (switch := getattr(self, name)) not in (False, True):
                raise TypeError(f"{name} must be True or False, not {switch!r}")
            object.__setattr__(self, name, bool(switch))
        if self.algorithm not in get_args(Algorithm):
            raise InputError(f"the algorithm must be lub, lb or ub, not {self.algorithm!r}")
        if self.preset not in get_args(Preset):
            raise InputError(f"the preset must be default or paper, not {self.preset!r}")
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise InputError(f"threads must be from 1 to {MOST_THREADS}, not {self.threads}")
        if not 0 <= self.gap < math.inf:
            raise InputError(f"the gap must be a percentage of 0 or more, not {self.gap}")
        for name, value in ("ub", self.ub), ("target", self.target):
            if value is not None and not math.isfinite(value):
                raise InputError(f"{name} must be a finite number, not {value}")
        stall = parse_duration(self.stall) if isinstance(self.stall, str) else self.stall
        if stall is not None and not 0 < stall < math.inf:
            raise InputError(f"stall must be more than 0 seconds, not {stall}")
        object.__setattr__(self, "stall", stall and float(stall))
        if self.in_process and self.scheduler:
            raise InputError("solver threads run either in this process or on a scheduler")
        for name in "start", "near":
            if hasattr(given := getattr(self, name), "solution"):
                raise TypeError(
                    f"{name} takes the assignment or the solution of a result, not all of it"
                )
            if given is not None and (has_labels(given) or is_frame(given)):
                object.__setattr__(self, name, by_names(given))
        self._check_list()
        self._check_goals()
        object.__setattr__(self, "repair", _prices(self.repair))

    def _check_goals(self) -> None:
        for name in "goals", "front":
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, _goal_names(given, name))
        if self.front is not None and (len(self.front) != 2 or self.goals):
            raise InputError("a front takes the names of two goals, and no further goals")
        others = {"gap": self.gap or None, "target": self.target, "ub": self.ub}
        others["list of solutions"] = wants_list(self) or None
        if has_goals(self) and (odd := [n for n, given in others.items() if given is not None]):
            raise InputError(
                f"goals, front and near prove one goal after another, so take no {odd[0]}"
            )

    def _check_list(self) -> None:
        for name, also in ("solutions", ' or "all"'), ("diverse", ""):
            given = getattr(self, name)
            if isinstance(given, Integral) and int(given) > 0:
                object.__setattr__(self, name, int(given))
            elif given is not None and not (also and given == "all"):
                raise InputError(f"{name} must be a whole number from 1{also}, not {given!r}")
        if self.within is not None and not (math.isfinite(self.within) and self.within >= 0):
            raise InputError(f"within must be a finite number of 0 or more, not {self.within}")
        if self.distinct is not None:
            object.__setattr__(self, "distinct", _variables(self.distinct))
        if (self.gap or self.target is not None) and wants_list(self):
            other = "gap" if self.gap else "target"
            raise InputError(f"a list starts from a proved optimum, so it takes no {other}")


def _variables(given: object) -> tuple[Variable, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"distinct takes a list of variables, such as [{given!r}]")
    named = (given_name(key.text) if isinstance(key, Named) else key for key in given)
    keys = [int(key) if isinstance(key, Integral) else key for key in named]
    if not keys:
        raise InputError("distinct needs at least one variable")
    return tuple(sorted(keys, key=repr) if isinstance(given, Set) else keys)


def _goal_names(given: object, option: str) -> tuple[str, ...]:
    if isinstance(given, str | Set) or not isinstance(given, Iterable):
        raise TypeError(f"{option} takes a list of names in order, such as ['overtime', 'wishes']")
    given = [*given]
    if not all(isinstance(name, str | tuple) for name in given):
        raise TypeError("a goal is the name= of some costs, or several names joined by +")
    if not 0 < len(names := tuple([str(text_of(name)) for name in given])) == len({*names}):
        raise InputError(f"{option} needs at least one name, and each only once")
    return names


def _prices(given: object) -> bool | dict[str, float]:
    if not isinstance(given, Mapping):
        if given not in (False, True):
            raise TypeError(f"repair must be True, False or a dict of prices, not {given!r}")
        return bool(given)
    for name, price in given.items():
        if not isinstance(price, Real) or not float(price) > 0:
            raise InputError(f"the price of dropping {name!r} must be above 0, not {price!r}")
    return {str(text_of(name)): float(price) for name, price in given.items()} or True


def has_goals(options: Options) -> bool:
    return any(each is not None for each in (options.goals, options.front, options.near))


def wants_list(options: Options) -> bool:
    asked = options.solutions, options.within, options.diverse, options.distinct
    return any(each is not None for each in asked)


def is_exact(options: Options) -> bool:
    """Only the paper's preset believes HiGHS, and not for lists or goals, which the paper lacks."""
    return options.preset != "paper" or options.exact or wants_list(options) or has_goals(options)


def seconds_of(time_limit: float | str | None) -> float | None:
    seconds = parse_duration(time_limit) if isinstance(time_limit, str) else time_limit
    if seconds is not None and not seconds >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {seconds}")
    return None if seconds == math.inf else seconds


def thread_count(options: Options) -> int:
    return options.threads or (2 if options.algorithm == "lub" else 1)
