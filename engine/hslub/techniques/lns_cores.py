"""Large neighbourhood search: fix most of the best solution, and solve the rest by merging."""

import contextlib

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.network.network import total
from hslub.network.objective import Objective
from hslub.oracles import NoBetter
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.neighbourhoods import Neighbourhoods
from hslub.techniques.common.oracles import SAT_SECONDS, merging, sat_oracle, suits_sat

_SECONDS = 0.3
_FIRST_SIZE = 100


def by_cores(turn: Turn) -> None:
    """Neighbourhoods grow or shrink until they can just about be finished in time."""
    view = turn.view
    neighbourhoods, size = Neighbourhoods(view), min(_FIRST_SIZE, view.network.size / 3)
    turn.wait_until(lambda: view.guide is not None)
    while view.guide is not None:
        turn.tick("search")
        deadline = turn.seconds + _SECONDS * (1 + turn.time_share.idle / 5)
        _solve(turn, view.guide, neighbourhoods.pick(view.guide, int(size)), deadline)
        size *= 1.08 if turn.seconds < deadline else 0.8
        size = min(max(size, 2), 0.9 * view.network.size)


def _solve(turn: Turn, guide: Ints, free: Mask, deadline: float) -> None:
    view = turn.view
    touched, costs = view.network.touching(free), view.network.costs(guide)
    terms = np.flatnonzero(touched & (view.levels.counts > 0)).tolist()
    objective = Objective(view.levels, view.network.constant + total(costs[~touched]), terms)
    with contextlib.suppress(NoBetter, TimeoutError):  # both speak of the neighbourhood alone
        oracle = sat_oracle(
            turn, fixed=view.form.chosen(guide)[~free], give_up=lambda: turn.seconds >= deadline
        )
        # Solutions as good as the guide are welcome: they move it along a plateau.
        for _ in merging(turn, oracle, objective, 0).merges(lambda: view.guide_cost + 1):
            pass


TECHNIQUE = Technique(
    "lns-cores",
    "solves a part of the best solution again, by cores",
    by_cores,
    suits_sat,
    ub=0.5,
    patience=0.3,
    library=SAT_SECONDS,
    set_up=0.5,
    least=0.04,
)
