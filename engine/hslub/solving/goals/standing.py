"""What is known of a problem's goals, and the questions that are still open.

Costs are in the solver's units. A front is in the first two goals, and later ones break its ties.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hslub.parallel.pool import Contradiction
from hslub.problem.units import Units
from hslub.solving.result import Goal, Solution

_WIDE = 4  # a stretch of the front is halved if it spans so many costs

Bound = int | float
"""A cost, or infinity."""


class Point(NamedTuple):
    costs: tuple[int, ...]  # by goal
    total: int
    values: tuple[int, ...]


class Question(NamedTuple):
    goal: int
    caps: tuple[Bound, ...]  # by goal, the most that it may cost

    def admits(self, costs: Sequence[Bound]) -> bool:
        return all(cost <= cap for cost, cap in zip(costs, self.caps, strict=True))


class Standing:
    def __init__(self, goals: dict[str, Units], total: Units, *, front: bool) -> None:
        self.goals, self.total, self.front = goals, total, front
        self.points: list[Point] = []  # that none beats, the best in the first goal first
        self._answers: dict[Question, Bound] = {}  # lower bounds
        self._reached: set[tuple[Question, Bound]] = set()

    def add(self, point: Point) -> bool:
        """Returns whether it is kept."""
        if any(self._beats(own, point) for own in self.points):
            return False
        self.points = sorted([point, *(own for own in self.points if not self._beats(point, own))])
        for question, lower in self._answers.items():
            if point.costs[question.goal] < lower and question.admits(point.costs):
                self._answers, self._reached = {}, set()
                raise Contradiction("a solution is better in a goal than its proved bound")
        return True

    def prove(self, question: Question, lower: Bound) -> bool:
        """Returns whether it is news."""
        if news := lower > self._answers.get(question, 0):
            self._answers[question] = lower
        return news

    def least(self, question: Question) -> Bound:
        """What its goal is proved to cost."""
        wider = (
            own for own in self._answers if own.goal == question.goal and own.admits(question.caps)
        )
        return max(map(self._answers.__getitem__, wider), default=0)

    def best(self, question: Question) -> Point | None:
        admitted = (point for point in self.points if question.admits(point.costs))
        return min(admitted, key=lambda point: point.costs[question.goal], default=None)

    def open_questions(self) -> list[Question]:
        """The most useful first. Without any, all is proved."""
        first = self._question(0)
        if not self.points:
            return [first] * (self.least(first) < math.inf)
        if not self.front:
            return [*self._ties(self.points[0], 0)]
        ends = [
            self._question(goal)
            for goal, point in enumerate((self.points[0], self.points[-1]))
            if not self._reaches(self._question(goal), point.costs[goal])
        ]
        own = [question for point in self.points for question in self._settling(point)]
        pairs = sorted(pairwise(self.points), key=lambda pair: _area(*pair), reverse=True)
        between = [self._between(*pair) for pair in pairs if not self._are_neighbours(*pair)]
        return [*dict.fromkeys([*ends, *own, *between])]

    @property
    def proved_ranks(self) -> int:
        """How many points, from the first, are proved to have their place."""
        for rank, point in enumerate(self.points):
            if not self.front:
                return int(not self.open_questions())
            if rank:
                follows = self._are_neighbours(self.points[rank - 1], point)
            else:
                follows = self._is_empty(point.costs[0], math.inf)
            if not follows or [*self._settling(point)]:
                return rank
        return len(self.points)

    def solution(self, point: Point) -> Solution:
        return Solution(self.total.value(point.total), point.values, goals=self.goals_of(point))

    def goals_of(self, point: Point | None) -> tuple[Goal, ...]:
        goals = []
        for goal, (name, units) in enumerate(self.goals.items()):
            cost = None if point is None else point.costs[goal]
            bound = self._bound(point, goal) if point else self.least(self._question(goal))
            known = None if bound == math.inf else units.value(int(bound))
            goals.append(Goal(name, None if cost is None else units.value(cost), known))
        return tuple(goals)

    def _bound(self, point: Point, goal: int) -> Bound:
        if not self.front or goal > 1:
            return self.least(self._question(goal, *point.costs[:goal]))
        a, b = point.costs[:2]
        if self._is_empty(a + goal, b + 1 - goal):
            return point.costs[goal]
        return self.least(self._question(1, a) if goal else self._question(0, math.inf, b))

    def _beats(self, one: Point, other: Point) -> bool:
        return one.costs <= other.costs and not (self.front and one.costs[1] > other.costs[1])

    def _question(self, goal: int, *caps: Bound) -> Question:
        return Question(goal, (*caps, *[math.inf] * (len(self.goals) - len(caps))))

    def _reaches(self, question: Question, cost: Bound) -> bool:
        if (question, cost) not in self._reached and self.least(question) >= cost:
            self._reached.add((question, cost))
        return (question, cost) in self._reached

    def _ties(self, point: Point, first: int) -> Iterator[Question]:
        """The first of its goals from there on that is not proved, if any."""
        for goal in range(first, len(self.goals)):
            if not self._reaches(
                own := self._question(goal, *point.costs[:goal]), point.costs[goal]
            ):
                yield own
                return

    def _is_empty(self, a: Bound, b: Bound) -> bool:
        """Whether no solution costs less than both."""
        by_first, by_second = self._question(0, math.inf, b - 1), self._question(1, a - 1)
        return (
            (by_second, b) in self._reached
            or self._reaches(by_first, a)
            or self._reaches(by_second, b)
        )

    def _are_neighbours(self, left: Point, right: Point) -> bool:
        return self._is_empty(right.costs[0], left.costs[1])

    def _settling(self, point: Point) -> Iterator[Question]:
        """What is left to prove of a point that cannot be bettered in one of the two goals."""
        a, b = point.costs[:2]
        in_first, in_second = self._is_empty(a, b + 1), self._is_empty(a + 1, b)
        if in_first and in_second:
            yield from self._ties(point, 2)
        elif in_first or in_second:
            yield self._question(1, a) if in_first else self._question(0, math.inf, b)

    def _between(self, left: Point, right: Point) -> Question:
        """Beginning in the middle spreads the points, should the search be stopped."""
        high, low = left.costs[1], right.costs[1]
        middle = (high + low) // 2
        halves = high - low >= _WIDE and not self._is_empty(right.costs[0], middle + 1)
        return self._question(0, math.inf, middle if halves else high - 1)


def _area(left: Point, right: Point) -> int:
    return (right.costs[0] - left.costs[0]) * (left.costs[1] - right.costs[1])
