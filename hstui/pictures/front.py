"""The trade-offs between two goals."""

from collections.abc import Sequence
from typing import NamedTuple

from hslub import Solution
from hslub.appkit import Value


class Mark(NamedTuple):
    x: Value
    y: Value
    proved: bool  # that no solution is better in one goal and as good in the other
    shown: bool  # whether it is the solution that the other pictures show


class Front:
    title = "front"

    def __init__(self, solutions: Sequence[Solution], shown: tuple[int, ...]) -> None:
        self.axes = [goal.name for goal in solutions[0].goals[:2]]
        self.marks = [
            Mark(
                each.goals[0].cost or 0,
                each.goals[1].cost or 0,
                all(goal.cost == goal.bound for goal in each.goals[:2]),
                each.solution == shown,
            )
            for each in solutions
        ]
