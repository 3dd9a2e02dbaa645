"""Bounds from the linear relaxation, where the network is too large for a simplex.

The duals give the lower bound. Solutions come from rounding the primal estimate at random.
"""

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Floats
from hslub.kernels.presolve.dual_ascent import DualAscent
from hslub.network.network import Network
from hslub.network.polytope import marginals, polytope_of
from hslub.network.sizes import extent
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.scoring import annealer, soft_costs


def suits(network: Network) -> bool:
    """Not if it has only large tables, whose costs presolve and `tree` move."""
    tables = network.tables
    small = (
        len(tables.costs) <= tuning.Ascent.SMALL_TABLE * len(tables.offsets)
        or not network.tables_only
    )
    return network.fits_int64 and extent(network) >= tuning.Ascent.SMALLEST and small


class _Rounding:
    """Draws each variable's value by its share of a point, and descends from there."""

    def __init__(self, turn: Turn) -> None:
        replica, soft = turn.replica, soft_costs(turn.replica.network)
        self._turn, self._random = turn, np.random.default_rng(replica.seed())
        self._descent = annealer(replica.network, soft[-1], replica.seed())
        self._temperatures = np.full(tuning.Ascent.SWEEPS, soft[0] * tuning.Ascent.TEMPERATURE)
        self.seconds, self.failures = 0.0, 0

    def round(self, point: Floats) -> None:
        turn, network, began = self._turn, self._turn.replica.network, self._turn.seconds
        shares = marginals(network, point) ** self._random.choice([1, 2, 4]) + 1e-12
        values = network.cheapest(self._random.exponential(size=len(shares)) / shares)
        self._descent.start(values, np.ones(network.size, bool))
        temperatures, found = self._temperatures, None
        while len(temperatures):
            done, best = self._descent.run(temperatures, tuning.Ascent.WORK)
            temperatures, found = temperatures[done:], found if best is None else best
            turn.tick("search")
        if found is not None:
            turn.offer(found)
        self.failures = self.failures + 1 if found is None else 0
        self.seconds += turn.seconds - began


def ascend(turn: Turn) -> None:
    """Ends once the latter half of its passes has closed almost none of the gap."""
    replica, relaxation = turn.replica, polytope_of(turn.replica.network)
    ascent, constant = DualAscent(*relaxation[1:]), relaxation.constant
    del relaxation
    rounding = _Rounding(turn)
    proved, due, estimates = replica.network.constant, 1, list[float]()
    while replica.open and ascent.passes < tuning.Ascent.MOST_PASSES:
        turn.tick("hitting")
        if not ascent.run(tuning.Ascent.WORK):
            continue
        estimate = constant + ascent.estimate
        estimates.append(max([estimate, *estimates[-1:]]))
        wanted = estimate > proved and ascent.passes >= due
        if wanted and (bound := ascent.bound()) is not None:
            proved, due = max(proved, constant + bound), ascent.passes * 9 // 8 + 1
            turn.prove(proved)
        if (
            rounding.failures < tuning.Ascent.MOST_FAILURES
            and rounding.seconds < tuning.Ascent.ROUNDING * turn.seconds
        ):
            rounding.round(ascent.primal)
        gain = estimates[-1] - estimates[len(estimates) // 2]
        settled = (
            estimate >= estimates[-1] - gain
            and tuning.Ascent.SETTLED * gain < replica.cutoff - estimate
        )
        if (
            ascent.passes >= tuning.Ascent.FEWEST_PASSES
            and settled
            and replica.incumbent is not None
        ):
            return


TECHNIQUE = Technique(
    "ascent",
    "dual ascent on the linear relaxation of a large network",
    ascend,
    suits,
    once=True,
    early=True,
    **tuning.CLAIMS["ascent"],
)
