"""Large neighbourhood search: fix most of the best solution, and solve the rest exactly."""

from collections.abc import Callable

from hslub.kernels.arrays import Ints, Mask
from hslub.parallel.scheduler import Turn
from hslub.techniques.common.neighbourhoods import Neighbourhoods

Solver = Callable[[Ints, Mask, float], None]
"""Given the guide, the free variables and the turn's seconds at which to give up."""


def search_neighbourhoods(
    turn: Turn, solver: Solver, seconds: float = 0.3, size: float = 100
) -> None:
    """Neighbourhoods grow or shrink until the solver can just about finish them in `seconds`."""
    view = turn.view
    neighbourhoods = Neighbourhoods(view)
    size = min(size, view.network.size / 3)
    turn.wait_until(lambda: view.guide is not None)
    while view.guide is not None:
        turn.tick("search")
        deadline = turn.seconds + seconds * (1 + turn.outlook.idle / 5)
        solver(view.guide, neighbourhoods.pick(view.guide, int(size)), deadline)
        size *= 1.08 if turn.seconds < deadline else 0.8
        size = min(max(size, 2), 0.9 * view.network.size)
