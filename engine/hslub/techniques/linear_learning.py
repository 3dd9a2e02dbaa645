"""Lazy clause generation with the linear relaxation as one of its propagators.

This is how integers reach our own simplex. The relaxation prunes, chooses the branches and gains
cuts, and each of its conflicts is learned as a clause.
"""

from hslub import tuning
from hslub.kernels.arrays import LARGEST_SUM
from hslub.network.network import Network
from hslub.network.program import total_of_costs
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.descent import Descent
from hslub.techniques.common.oracles import minimiser_for, suits_programs


def suits(network: Network) -> float:
    if total_of_costs(network) >= LARGEST_SUM:
        return 0
    return suits_programs(network) * (
        not network.all_listed or tuning.LinearLearning.ALL_LISTED * bool(len(network.rows.bounds))
    )


def learn_with_the_relaxation(turn: Turn) -> None:
    replica, minimiser = turn.replica, minimiser_for(turn)
    minimiser.relax(replica.constraints(turn.tick), replica.seed())
    minimiser.solver.restart_unit = tuning.LinearLearning.RESTART_UNIT
    descent = Descent(turn, minimiser)
    while True:
        descent.advance(tuning.LinearLearning.WORK)
        descent.search_near_relaxation(tuning.LinearLearning.WORK // 4)
        minimiser.solver.guided = replica.random.random() < 0.5


TECHNIQUE = Technique(
    "lp-learning",
    "branch and cut on integers, which learns from its conflicts",
    learn_with_the_relaxation,
    suits,
    integers=True,
    **tuning.CLAIMS["lp-learning"],
)
