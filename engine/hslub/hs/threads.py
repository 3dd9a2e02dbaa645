"""HS-lub: HS-lb on one thread and HS-ub on the other, each in the form that the preset asks for."""

import numpy as np

from hslub import tuning
from hslub.hs.fractional import fractional_hs_lb, fractional_hs_ub
from hslub.kernels.arrays import LARGEST_SUM
from hslub.network.network import Network
from hslub.network.program import total_of_costs
from hslub.network.sizes import is_large
from hslub.parallel.technique import Published, Technique
from hslub.parallel.turn import Turn
from hslub.techniques import cycles, simplex
from hslub.techniques.common.oracles import HIGHS_SECONDS, SAT_SECONDS


def suits(network: Network) -> float:
    """Not if integers have costs, since a core says little about those. Little where another
    technique finds the same cores much sooner."""
    costs = network.tables.costs
    soft = np.count_nonzero((costs > 0) & (costs < network.top)) + np.count_nonzero(network.unary)
    soft += np.count_nonzero(network.clauses.weights < network.top) + len(network.rows.costs)
    if network.integers.slopes.any() or soft > tuning.HittingSets.MOST_CANDIDATES:
        return 0
    if not 0 < total_of_costs(network) < LARGEST_SUM:
        return 0
    return (
        tuning.HittingSets.BESIDE_A_SPECIALIST
        if network.all_listed and _has_a_specialist(network)
        else 1
    )


def _has_a_specialist(network: Network) -> bool:
    """Frustrated cycles are for `cycles`. And where every variable has a cost, the constraints
    themselves are the cores, so the hitting problem is the program that `simplex` solves."""
    all_priced = network.priced().mean() >= tuning.HittingSets.NEARLY_ALL
    return cycles.suits(network) or bool(all_priced and simplex.suits(network))


def suits_a_second_thread(network: Network) -> float:
    """On a large network a second relaxation would take much memory, and be too slow to help."""
    return 0 if is_large(network) else suits(network)


def _published_lb(turn: Turn) -> None:
    from hslub.hs.paper import hs_lb  # with its libraries, which the default may never need

    hs_lb(turn)


def _published_ub(turn: Turn) -> None:
    from hslub.hs.paper import hs_ub

    hs_ub(turn)


HS_LB = Technique(
    "HS-lb",
    "tests the cheapest cost vector that no core rules out",
    fractional_hs_lb,
    suits,
    integers=True,
    paper=Published("lb", _published_lb, SAT_SECONDS + HIGHS_SECONDS),
    **tuning.CLAIMS["HS-lb"],
)
HS_UB = Technique(
    "HS-ub",
    "tests any cost vector below the best solution that no core rules out",
    fractional_hs_ub,
    suits_a_second_thread,
    integers=True,
    paper=Published("ub", _published_ub, SAT_SECONDS + HIGHS_SECONDS),
    **tuning.CLAIMS["HS-ub"],
)
