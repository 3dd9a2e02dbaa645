"""The facts that solver threads share, and the checks that every solution and bound must pass."""

from collections.abc import Sequence

import numpy as np

from hslub.checkpoint import Checkpoint
from hslub.events import BoundsImproved, Event, SolutionFound
from hslub.model.facts import SERIAL_BITS, Bound, Core, Fact, Solution, Structure
from hslub.model.network import Ints
from hslub.presolve.wayback import Model, back, forward
from hslub.problem import Problem


class Contradiction(Exception):
    """A fault of the solver: a claim does not stand up against the problem as read."""


class Pool:
    def __init__(self, problem: Problem, ceiling: int | None) -> None:
        self.problem = problem
        self.ceiling = ceiling  # solutions cost less than this: the file's bound, or the user's
        self.lower = 0
        self.cost: int | None = None
        self.solution: tuple[int, ...] | None = None
        self.model: Model | None = None
        self.guide: Ints | None = None  # the best solution, as the model's network has it
        self.structure: list[Structure] = []
        self.checkpoint: Checkpoint | None = None
        self._serial = 0
        self._new_solution: tuple[str, str] | None = None  # unannounced: by which thread, and how
        self._new_bound: tuple[str, str] | None = None

    @property
    def cutoff(self) -> int | None:
        return self.ceiling if self.cost is None else self.cost

    @property
    def closed(self) -> bool:
        """Whether it is proved that nothing is better than the best solution, if any."""
        limits = self.cutoff, self.model.network.top if self.model else None
        return any(limit is not None and self.lower >= limit for limit in limits)

    def adopt(self, model: Model, structure: Sequence[Structure], guide: Ints | None) -> None:
        self.model, self.structure, self.guide = model, list(structure), guide
        merged = (fact.term >> SERIAL_BITS for fact in structure if not isinstance(fact, Core))
        self._serial = max(merged, default=0)
        if guide is None and self.solution is not None:
            padded = np.zeros(model.variables, np.int64)
            padded[: len(self.solution)] = self.solution
            self.guide = forward(model.steps, padded)

    def next_serial(self) -> int:
        self._serial += 1
        return self._serial

    def facts(self) -> list[Fact]:
        """All that a new thread needs to know."""
        best = [] if self.cost is None else [Solution(self.cost, self.guide)]
        return [*best, Bound(self.lower), *self.structure]

    def submit(self, fact: Fact, thread: str) -> Fact | None:
        """Take in a thread's fact. Returns what to pass on, if it is news."""
        if isinstance(fact, Bound):
            return fact if self.prove(fact.cost, thread, fact.technique) else None
        if isinstance(fact, Solution):
            assert self.model and fact.values is not None
            cost = self.offer(back(self.model.steps, fact.values).tolist(), thread, fact.technique)
            if cost is None or cost > fact.cost:
                raise Contradiction(
                    f"{fact.technique} gave a solution that does not pass the check"
                )
            if cost != self.cost:
                return None
            self.guide = fact.values
            return Solution(cost, fact.values)
        self.structure.append(fact)
        if self.checkpoint:
            self.checkpoint.fact(fact, self.cutoff, thread)
        return fact

    def offer(self, values: Sequence[int], thread: str, technique: str) -> int | None:
        """Evaluate an assignment on the problem as read, and keep it if it is the best."""
        solution = tuple(values[: len(self.problem.domains)])
        cost = self.problem.cost(solution)
        if cost is not None and (self.cutoff is None or cost < self.cutoff):
            self.cost, self.solution, self._new_solution = cost, solution, (thread, technique)
            self._check()
        return cost

    def prove(self, bound: int, thread: str, technique: str) -> bool:
        if self.lower and bound <= self.lower:  # a first bound of 0 is still announced
            return False
        self.lower, self._new_bound = bound, (thread, technique)
        self._check()
        return True

    def news(self, elapsed: float) -> list[Event]:
        """Events for what has changed, which this hands to the checkpoint first."""
        units, events = self.problem.units, list[Event]()
        if self._new_solution and self.cost is not None and self.solution is not None:
            value = units.value(self.cost)
            events.append(SolutionFound(elapsed, *self._new_solution, value, self.solution))
            if self.checkpoint:
                self.checkpoint.solution(self.cost, self.solution, self.guide)
        if self._new_bound and self.checkpoint:
            self.checkpoint.bound(self.lower)
        source = self._new_bound or self._new_solution
        if source and not (self.closed and self.cost is None):
            events.append(BoundsImproved(elapsed, *source, *units.bounds(self.lower, self.cost)))
        self._new_solution = self._new_bound = None
        return events

    def _check(self) -> None:
        if self.cost is not None and self.lower > self.cost:
            bound, cost = map(self.problem.units.value, (self.lower, self.cost))
            raise Contradiction(f"a bound of {bound} was proved, but a solution has {cost}")
