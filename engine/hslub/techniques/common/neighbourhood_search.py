"""Large neighbourhood search: keep most of a solution, and solve the rest again.

A technique gives the kinds of neighbourhood that it knows. Each grows or shrinks until it can just
about be finished, and those that have lately found better solutions are tried more often.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hslub import tuning
from hslub.parallel.turn import Turn
from hslub.techniques.common.bandit import Arm, Bandit

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser

Kind = Arm[Callable[[Any], bool | None]]
"""Its way is given the kind itself. It solves that `part` of the variables again, and says whether
it finished. A way that has no neighbourhood, such as a dive, returns None."""


class NeighbourhoodSearch:
    def __init__(self, turn: Turn, kinds: list[Kind], pace: tuning.Pace) -> None:
        self._turn, self._pace = turn, pace
        self._bandit = Bandit(kinds, pace.worth, pace.memory)
        self.fruitless = 0  # steps since the last better solution

    def step(self) -> None:
        turn, replica = self._turn, self._turn.replica
        kind = self._bandit.next(has_solution=replica.incumbent is not None)
        began, cutoff = turn.seconds, replica.cutoff
        if (finished := kind.way(kind)) is not None:
            kind.resize(finished, self._pace.growth)
        turn.tick()
        self._bandit.note(kind, turn.seconds - began, replica.cutoff < cutoff)
        self.fruitless = 0 if replica.cutoff < cutoff else self.fruitless + 1


def redo(turn: Turn, minimiser: "Minimiser", below: int, work: int, conflicts: int = 2**60) -> bool:
    """Search the learning oracle's subproblem, and leave it. Returns whether it was finished."""
    minimiser.seek_below(below)
    found, finished = minimiser.descend(work, conflicts)
    minimiser.solver.leave()
    if found is not None:
        turn.offer(found)
    return finished
