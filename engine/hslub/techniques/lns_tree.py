"""Solve neighbourhoods of the best solution by limited-discrepancy search."""

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.kernels.soft_arcs import SoftArcs
from hslub.network.network import Network
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.exhaustive import WORK
from hslub.techniques.common.lns import search_neighbourhoods

_LARGE_DOMAIN = 5  # below it, cores do the same work better


def suits(network: Network) -> bool:
    return bool(network.domains.max() >= _LARGE_DOMAIN)


def by_branching(turn: Turn) -> None:
    view = turn.view
    search = SoftArcs(view.network, view.cutoff + 1, view.seed())

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
        """Solutions as good as the guide are welcome: they move it along a plateau."""
        fixed = np.flatnonzero(~free)
        search.enter(
            fixed << 32 | guide[fixed] << 2, view.cutoff + 1, None, view.random.randint(1, 4)
        )
        while not search.exhausted and turn.seconds < deadline:
            if (values := search.advance(view.cutoff + 1, WORK)) is not None and not turn.offer(
                values
            ):
                break
            turn.tick("search")

    search_neighbourhoods(turn, solve, 0.08, 10)


TECHNIQUE = Technique(
    "lns-tree",
    "solves a part of the best solution again, by search",
    by_branching,
    suits,
    lb=0.05,
    ub=1,
    patience=0.2,
    set_up=0.05,
    least=0.05,
)
