"""How much of its thread's time a technique deserves, from how it has done so far."""

import math
from typing import NamedTuple

from hslub import tuning
from hslub.parallel.bound_curve import BoundCurve
from hslub.parallel.replica import Replica


class Claim(NamedTuple):
    """A technique's claim on a thread's time. `Technique` and `Assignment` describe the fields."""

    name: str
    weight: float
    leads: bool
    patience: float
    least: float
    only_seeks: bool = False  # solutions, and no bound
    pressing: float = 0


class TimeShare:
    def __init__(self, claim: Claim, replica: Replica) -> None:
        self._claim, self._replica = claim, replica
        self.bound: int | None = None  # the best lower bound that it proved itself
        self._was_first = False  # whether no other technique had reached that bound before it
        self.seconds = 0.0
        self.idle = 0.0  # its own seconds since it last made progress
        self.expected: float | None = None  # its seconds at its end, by its own account
        self._curve = BoundCurve()
        self._improved = 0.0  # its seconds when it last moved a bound by much
        self._due = math.inf  # the earliest of its seconds at which it was expected to end

    @property
    def leads(self) -> bool:
        return self._claim.leads or self._claim.name in self._replica.inherited

    def bounded(self, bound: int) -> None:
        if self.bound is None or bound > self.bound:
            if self.bound is not None:
                self.reward(bound - self.bound, self._replica.cutoff - self.bound)
            self.bound, self._was_first = bound, bound > self._replica.lower
            self._curve.add(self.seconds, bound)

    def reward(self, gain: int, gap: int) -> None:
        """A decisive gain makes up for all fruitless time, and less for less."""
        if gain > 0:
            self._improved += (self.seconds - self._improved) * _part(
                tuning.TimeShare.NOTABLE * gain, gap
            )
            self.idle *= 1 - _part(tuning.TimeShare.DECISIVE * gain, gap)

    def share(self, spent: float) -> float:
        """Less the longer it has been fruitless, and the further its bound trails the pool's.

        Far more if its end is due within a few times the seconds that the thread has `spent`.
        """
        earned = self._earned(spent)
        if self._replica.incumbent is not None:
            return earned
        # Before a first solution, bounds say little of who will find one.
        kept = self._claim.pressing * min(spent / tuning.TimeShare.PRESSING_SECONDS, 1)
        return max(earned, self._claim.weight * kept)

    def _earned(self, spent: float) -> float:
        replica, explored = self._replica, self._replica.explored.get(self._claim.name)
        if explored:
            self.bounded(max(explored.bound, replica.network.constant))
            if explored.starved:
                return self._claim.weight * tuning.TimeShare.FINISHING
        if self.bound is None:
            urgent = self._claim.only_seeks and replica.incumbent is None
            patience = (
                self._claim.patience * (tuning.TimeShare.URGENT if urgent else 1) + self._improved
            )
            share = 1 / (1 + (self.seconds - self._improved) / patience) ** 2
            share = max(share, self._claim.least)
            return self._weight(spent) * share * self._need_for_solutions(spent)
        share = 1 / (1 + self.idle / self._claim.patience)
        doublings = self._curve.doublings(self.seconds, replica.cutoff)
        remaining = self.seconds * (2**doublings - 0.8)
        remaining = explored.remaining if explored and explored.branched else remaining
        if self.expected is not None:
            remaining = abs(self.expected - self.seconds)
        finishing = tuning.TimeShare.FINISHING / (
            1 + remaining / (tuning.TimeShare.HORIZON * spent + 0.1)
        )
        promised = finishing
        if self.seconds > tuning.TimeShare.FIRST_PROMISE:
            self._due = min(self._due, self.seconds + remaining)
        overdue = tuning.TimeShare.OVERDUE * self._due + 0.05
        finishing *= min(1, overdue / (self.seconds + 1e-9)) ** 2  # a broken promise
        if self.bound < replica.lower < replica.cutoff and self.expected is None:
            nearness = (replica.cutoff - replica.lower) / (replica.cutoff - self.bound)
            gains = (self.bound - replica.network.constant) / (
                replica.lower - replica.network.constant
            )
            stalled = spent - replica.lower_since  # a lead that has stopped growing counts for less
            closeness = max(
                min(nearness, gains + 0.1), stalled / (stalled + tuning.TimeShare.STALL_SECONDS)
            )
            tried = min(2, self.seconds / self._claim.patience)  # a slow start is forgiven
            share, finishing = share * closeness ** (2 * tried), finishing * closeness
        is_best = replica.lower <= self.bound > replica.network.constant
        if is_best:
            share = max(
                share,
                tuning.TimeShare.LEADING_SHARE / (1 + doublings / tuning.TimeShare.HALVING),
                promised * tuning.TimeShare.KEPT,
            )
            in_earnest = self.leads or (explored and not replica.leans_to_solutions)
            share *= 1 if in_earnest else tuning.TimeShare.HELPING
        elif explored and not self.leads:
            share = 0
        hopeless = (
            doublings > tuning.TimeShare.HOPELESS
            and replica.leans_to_solutions
            and self._has_wide_gap()
        )
        carries_the_bound = is_best and self.leads and (explored or self._was_first)
        if hopeless and not carries_the_bound:  # no other thread would carry that one on
            share *= tuning.TimeShare.YIELDING
        return self._weight(spent) * max(share, finishing, self._claim.least)

    def _weight(self, spent: float) -> float:
        """A small claim is only a guess. It rises towards 1 while no technique raises the bound."""
        weight = self._claim.weight
        if weight >= 1 or self._claim.only_seeks or not self.leads:
            return weight
        stalled = (spent - self._replica.lower_since) / (spent + tuning.TimeShare.SETTLING_SECONDS)
        return math.pow(weight, 1 - stalled)

    def _need_for_solutions(self, spent: float) -> float:
        """It grows while there is no solution, and falls the longer the best one has stood."""
        replica = self._replica
        if not self._claim.only_seeks:
            return 1
        if replica.incumbent is None:
            return min(1 + spent, tuning.TimeShare.NEEDED)
        return max(
            min(2 * (replica.cutoff_since + 0.05) / (spent + 0.05), 1) ** 2, tuning.TimeShare.STALE
        )

    def _has_wide_gap(self) -> bool:
        """Once it has had a fair try, and there is a solution to improve."""
        replica, gap = self._replica, self._replica.cutoff - self._replica.lower
        tried = self.seconds > self._claim.patience / 3 and replica.incumbent is not None
        return tried and gap > max(
            tuning.TimeShare.NARROW_GAP,
            (replica.lower - replica.network.constant) * tuning.TimeShare.WIDE_GAP,
        )


def _part(amount: int, whole: int) -> float:
    return 1 if amount >= whole else amount / whole
