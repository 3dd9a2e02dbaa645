"""Which of several ways to seek a solution goes next, and how much a neighbourhood frees."""

from dataclasses import dataclass
from typing import Generic, TypeVar

Way = TypeVar("Way")


@dataclass(eq=False)
class Arm(Generic[Way]):
    way: Way
    weight: float = 1.0  # its claim on the effort
    first_weight: float = 0.0  # its claim while there is no solution
    odds: float = 0.25  # that its next neighbourhood frees a variable, if it has any
    effort: float = 0.0
    gains: float = 0.0
    runs: int = 0

    @property
    def part(self) -> float:
        return self.odds / (1 + self.odds)

    def resize(self, finished: bool, growth: float) -> None:
        self.odds = min(max(self.odds * (growth if finished else 1 / growth), 1e-4), 1e3)


class Bandit(Generic[Way]):
    """The next arm is the one that has had least effort for its claim, which each gain raises."""

    def __init__(self, arms: list[Arm[Way]], worth: float = 1, memory: float = 1) -> None:
        """A gain adds `worth` times the first claim. Each run fades the past by `memory`."""
        self._arms, self._worth, self._memory = arms, worth, memory

    def next(self, has_solution: bool = True) -> Arm[Way]:
        """While there is no solution, the effort of an arm's next run counts too. Otherwise each
        unlikely arm would get a try before the likeliest got its second."""

        def claim(arm: Arm[Way]) -> float:
            return arm.weight * (1 + self._worth * arm.gains) if has_solution else arm.first_weight

        arms = self._arms
        mean_run = sum(arm.effort for arm in arms) / max(sum(arm.runs for arm in arms), 1)
        ahead = 0 if has_solution else mean_run
        return min(filter(claim, arms), key=lambda arm: (arm.effort + ahead) / claim(arm))

    def note(self, arm: Arm[Way], effort: float, gained: bool) -> None:
        for each in self._arms:
            each.effort *= self._memory
        arm.effort, arm.gains = arm.effort + effort, arm.gains * self._memory + gained
        arm.runs += 1
