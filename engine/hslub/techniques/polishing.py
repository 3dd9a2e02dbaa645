"""Local search whose moves are SAT calls, for problems whose constraints defeat single changes.

Each call asks for a solution without one level that the best one reaches, and starts from that
solution's values (Nadel's Polosat).
"""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from hslub.network.levels import BITS, RANK
from hslub.network.objective import Objective
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.parallel.view import View
from hslub.techniques.common.oracles import SAT_SECONDS, sat_oracle, suits_sat

if TYPE_CHECKING:
    from hslub.oracles.sat.engine import Kind
    from hslub.oracles.sat.oracle import Oracle

_KINDS: tuple["Kind", ...] = ("minisat22", "cadical195", "glucose42")
_CONFLICTS = (40, 100)
_RELEASES = 4  # of the levels that stand in the way, before a move is given up
_KEPT = (0.0, 0.5, 0.8, 1.0)  # the odds that a level not reached must stay so
_STALL_SECONDS = 0.15


def polish(turn: Turn) -> None:
    """A solver that has stalled makes way for another, which wanders elsewhere."""
    view = turn.view
    turn.wait_until(lambda: view.guide is not None)
    objective = view.objective()
    for kind in cycle(_KINDS):
        began, oracle = turn.seconds, sat_oracle(turn, kind)
        patience, best, since = (
            _STALL_SECONDS + 8 * (turn.seconds - began),
            view.cutoff,
            turn.seconds,
        )
        while turn.seconds < since + patience:
            if not _move(view, oracle, objective):
                return
            if view.cutoff < best:
                best, since = view.cutoff, turn.seconds


def _move(view: View, oracle: "Oracle", objective: Objective) -> bool:
    """False if there is nothing to mend."""
    assert view.guide is not None
    random, every, reached = view.random, view.levels.all, view.levels.reached(view.guide)
    if not reached.any():
        return False
    dropped, odds = random.choice(every[reached].tolist()), random.choice(_KEPT)
    lowest = (
        ~reached & (np.roll(reached, 1) | (every & RANK == 1)) & (every >> BITS != dropped >> BITS)
    )
    kept = [level for level in every[lowest].tolist() if random.random() < odds]
    oracle.prefer(view.guide)
    for _ in range(_RELEASES):
        core = oracle.check([dropped, *kept], random.choice(_CONFLICTS), always_look=True)
        if not isinstance(core, list) or not (others := [x for x in core if x != dropped]):
            break
        kept.remove(min(others, key=lambda level: objective.weight(level) * (1 + random.random())))
    return True


TECHNIQUE = Technique(
    "polishing",
    "mends the best solution one cost at a time, by SAT",
    polish,
    suits_sat,
    lb=0.05,
    ub=1,
    patience=0.3,
    least=0.05,
    library=SAT_SECONDS,
    set_up=0.5,
)
