"""Branch and bound over the whole network, with soft arc consistency kept incrementally."""

from hslub import tuning
from hslub.kernels.search.soft_arcs import SoftArcs
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust
from hslub.techniques.common.virtual_consistency import strengthened


def suits(network: Network) -> float:
    """Not on a large model of hard constraints, which needs a search that learns."""
    if len(network.rows.bounds) and network.size > tuning.Tree.FEW_VARIABLES:
        return network.soft_share > tuning.Tree.FEWEST_SOFT
    return 1


def lists(network: Network, listed: int) -> bool:
    return True


def branch_and_bound(turn: Turn) -> None:
    replica = turn.replica

    def follow(search: SoftArcs) -> None:
        if replica.incumbent is not None:
            search.follow(replica.incumbent)

    def make() -> SoftArcs:
        return SoftArcs(strengthened(turn), replica.cutoff, replica.seed(), replica.job.listed)

    exhaust(turn, make, follow)


TECHNIQUE = Technique(
    "tree",
    "branch and bound with soft arc consistency",
    branch_and_bound,
    suits,
    lists=lists,
    **tuning.CLAIMS["tree"],
)
