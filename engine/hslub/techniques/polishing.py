"""Local search whose moves are oracle calls, for problems whose constraints defeat single changes.

Each call asks for a solution without one level that the current one reaches, and starts from that
solution's values (Nadel's Polosat). Some of the levels that it avoids must stay avoided. The answer
is kept or dropped by the Metropolis rule, so the search can leave a local optimum.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques import learning
from hslub.techniques.common.oracles import minimiser_for

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser

_CONFLICTS = (15, 40, 100)
_WORK = 20_000_000  # for one call
_RELEASES = 4  # of the levels that stand in the way, before a move is given up
_KEPT = (0.2, 0.5, 0.8)  # the odds that a level as heavy as the one dropped must stay avoided
_TEMPERATURE = 0.2  # times the weight of a typical level that is reached
_PATIENCE = 2000  # moves without a better solution, before it returns to the best


def suits(network: Network) -> bool:
    return bool(learning.suits(network))


def polish(turn: Turn) -> None:
    """Returns once a solution reaches no level."""
    view = turn.view
    turn.wait_until(lambda: view.guide is not None)
    walk = _Walk(turn, minimiser_for(turn, integer_levels=True))
    while view.guide is not None:
        walk.go_to(view.guide, best := view.guide_cost)
        for _ in range(_PATIENCE):
            turn.tick("search")
            if not walk.step():
                return
            if view.guide_cost < best:
                break


class _Walk:
    def __init__(self, turn: Turn, minimiser: "Minimiser") -> None:
        self._turn, self._view, self._minimiser = turn, turn.view, minimiser
        self._random = np.random.default_rng(turn.view.seed())
        steps = turn.view.levels.steps.values()
        self._weights = np.array([step for own in steps for step in own], float)
        minimiser.solver.guided = True

    def go_to(self, values: Ints, cost: int) -> None:
        self._minimiser.follow(values)
        self._cost, self._reached = cost, self._view.levels.reached(values)

    def step(self) -> bool:
        """False if there is nothing to mend."""
        random, weights, reached = self._view.random, self._weights, self._reached.nonzero()[0]
        if not len(reached):
            return False
        dropped = reached[random.randrange(len(reached))]
        odds = 1 - (1 - random.choice(_KEPT)) ** (weights / weights[dropped])
        kept = np.flatnonzero(~self._reached & (self._random.random(len(weights)) < odds))
        values = self._avoiding(np.append(dropped, self._random.permutation(kept)))
        if values is not None and (cost := self._view.network.cost(values)) is not None:
            temperature = _TEMPERATURE * np.median(weights[reached])
            if cost - self._cost <= -temperature * math.log(1 - random.random()):
                self.go_to(values, cost)
            if cost < self._view.guide_cost:
                self._turn.offer(values)
        return True

    def _avoiding(self, levels: Ints) -> Ints | None:
        """A solution that avoids the first of the levels, and all but a few light ones."""
        solver, form, random = self._minimiser.solver, self._view.form, self._view.random
        for _ in range(_RELEASES):
            solver.assume(-form.level_literals[levels])
            if found := solver.search(_WORK, random.choice(_CONFLICTS)):
                return form.decode(solver.values())
            if found is None or not (places := [place for place in solver.failed() if place]):
                break
            blurred = self._weights[levels[places]] * (1 + self._random.random(len(places)))
            levels = np.delete(levels, places[blurred.argmin()])
        return None


TECHNIQUE = Technique(
    "polishing",
    "mends the best solution one cost at a time, with the learning oracle",
    polish,
    suits,
    ub=1.5,
    patience=0.4,
    least=0.1,
    set_up=0.3,
    integers=True,
    only_seeks=True,
)
