"""Running a search to its end."""

import numpy as np

from hslub.kernels.depth_first import DepthFirst
from hslub.oracles import NoBetter
from hslub.parallel.scheduler import Turn

WORK = 2_000_000  # between two ticks


def exhaust(turn: Turn, search: DepthFirst) -> None:
    view = turn.view
    search.enter(np.zeros(0, np.int64), view.cutoff)
    while not search.exhausted:
        turn.tick("search")
        if (values := search.advance(view.cutoff, WORK)) is not None:
            turn.offer(values)
        if nodes := search.open_nodes():
            view.prove(min(bound for _, bound, _ in nodes), turn.technique.name)
            turn.expect(1 - sum(share for *_, share in nodes), turn.seconds)
    raise NoBetter
