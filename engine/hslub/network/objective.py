"""The total cost as a bound plus weighted levels, rewritten as terms are merged."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from hslub.network.cores import Sum
from hslub.network.levels import BITS, RANK, Levels


def totals(steps: Sequence[int]) -> list[int]:
    """A term's costs, 0 first."""
    return list(accumulate(steps, initial=0))


def summed_steps(left: Sequence[int], right: Sequence[int]) -> list[int]:
    """The steps of the sum of two terms."""
    others = totals(right)
    sums = sorted({one + other for one in totals(left) for other in others})
    return [high - low for low, high in pairwise(sums)]


class Objective:
    """A solution costs `bound` plus the weights of the levels that it reaches."""

    def __init__(self, levels: Levels, constant: int) -> None:
        self.bound = constant
        self.weights = {term: steps.copy() for term, steps in levels.steps.items()}

    def weight(self, level: int) -> int:
        weights = self.weights.get(level >> BITS)
        return weights[(level & RANK) - 1] if weights else 0

    def cost(self, level: int) -> int:
        """The weight of a level and of those below it."""
        return sum(self.weights.get(level >> BITS, ())[: level & RANK])

    def above(self, level: int, least: int = 1) -> int | None:
        """The term's next level that weighs at least `least`. Rank 0 asks for its first."""
        weights = self.weights.get(level >> BITS, ())
        for index in range(level & RANK, len(weights)):
            if weights[index] >= least:
                return (level & ~RANK) + index + 1
        return None

    def merge(self, term: int, levels: Sequence[int], floor: int) -> None:
        """The OLL rule (Morgado, Dodaro, Marques-Silva 2014), where `floor` levels are reached.

        Taking w off each level and charging w per level counted leaves every total as it was,
        and the first `floor` counts are paid by all solutions, so they go to the bound.
        """
        if moved := min(map(self.weight, levels)):
            for level in levels:
                self.weights[level >> BITS][(level & RANK) - 1] -= moved
            self.bound += moved * floor
            if spare := len(levels) - floor:
                self.weights[term] = [0] * floor + [moved] * spare

    def add_up(self, sum_: Sum) -> None:
        left, right = self.weights.pop(sum_.left), self.weights.pop(sum_.right)
        self.weights[sum_.term] = summed_steps(left, right)
