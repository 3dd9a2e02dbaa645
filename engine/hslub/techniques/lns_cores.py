"""Solve neighbourhoods of the best solution by merging."""

import contextlib

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.network.network import total
from hslub.network.objective import Objective
from hslub.oracles import NoBetter
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.lns import search_neighbourhoods
from hslub.techniques.common.oracles import SAT_SECONDS, merging, sat_oracle, suits_sat


def by_cores(turn: Turn) -> None:
    view = turn.view

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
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

    search_neighbourhoods(turn, solve)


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
