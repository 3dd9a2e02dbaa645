"""A lower bound from the linear relaxation, where the network is too large for a simplex."""

from hslub.kernels.presolve.dual_ascent import DualAscent
from hslub.network.network import Network
from hslub.network.polytope import relaxation_of
from hslub.network.sizes import extent
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn

_WORK = 1_000_000  # between two ticks
_SMALLEST = 200_000  # costs and literals; below that a simplex is quick enough, and exact
_FEWEST_PASSES, _MOST_PASSES = 100, 5000


def suits(network: Network) -> bool:
    """Not if it has only large tables, whose costs presolve and `tree` move."""
    tables = network.tables
    small = len(tables.costs) <= 16 * len(tables.offsets) or not network.tables_only
    return network.fits_int64 and extent(network) >= _SMALLEST and small


def ascend(turn: Turn) -> None:
    """Ends once the latter half of its passes has closed almost none of the gap."""
    view, relaxation = turn.view, relaxation_of(turn.view.network)
    ascent, constant = DualAscent(*relaxation[1:]), relaxation.constant
    del relaxation
    proved, due, estimates = view.network.constant, 1, list[float]()
    while view.open and ascent.passes < _MOST_PASSES:
        turn.tick("hitting")
        if not ascent.run(_WORK):
            continue
        estimate = constant + ascent.estimate
        estimates.append(max([estimate, *estimates[-1:]]))
        wanted = estimate > proved and ascent.passes >= due
        if wanted and (bound := ascent.bound()) is not None:
            proved, due = max(proved, constant + bound), ascent.passes * 9 // 8 + 1
            turn.prove(proved)
        gain = estimates[-1] - estimates[len(estimates) // 2]
        settled = estimate >= estimates[-1] - gain and 500 * gain < view.cutoff - estimate
        if ascent.passes >= _FEWEST_PASSES and settled and view.guide is not None:
            return


TECHNIQUE = Technique(
    "ascent",
    "dual ascent on the linear relaxation of a large network",
    ascend,
    suits,
    lb=4,
    patience=0.3,
    once=True,
    early=True,
)
