"""Local search whose moves are SAT calls, for problems whose constraints defeat single changes.

Each call asks for a solution without one level that the best one reaches, and starts from that
solution's values (Nadel's Polosat).
"""

import numpy as np

from hslub.network.levels import BITS, RANK
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.oracles import SAT_SECONDS, sat_oracle, suits_sat

_CONFLICTS = 300
_RELEASES = 6  # of the levels that stand in the way, before a move is given up
_KEPT = (1.0, 1.0, 0.9, 0.5, 0.0)  # the odds that a level not reached must stay so


def polish(turn: Turn) -> None:
    view, random = turn.view, turn.view.random
    turn.wait_until(lambda: view.guide is not None)
    oracle, objective, every = sat_oracle(turn, "minisat22"), view.objective(), view.levels.all
    while view.guide is not None and (reached := view.levels.reached(view.guide)).any():
        dropped = random.choice(every[reached].tolist())
        odds, lowest = random.choice(_KEPT), ~reached & (np.roll(reached, 1) | (every & RANK == 1))
        kept = [
            level
            for level in every[lowest].tolist()
            if level >> BITS != dropped >> BITS and random.random() < odds
        ]
        oracle.prefer(view.guide)
        for _ in range(_RELEASES):
            core = oracle.check([dropped, *kept], _CONFLICTS, always_look=True)
            if not isinstance(core, list) or not (others := [x for x in core if x != dropped]):
                break
            kept.remove(
                min(others, key=lambda level: objective.weight(level) * (1 + random.random()))
            )


TECHNIQUE = Technique(
    "polishing",
    "mends the best solution one cost at a time, by SAT",
    polish,
    suits_sat,
    lb=0.05,
    ub=1,
    patience=0.3,
    least=0.02,
    library=SAT_SECONDS,
    set_up=0.5,
)
