"""Branch and bound over the whole network, with soft arc consistency kept incrementally."""

from hslub.kernels.search.soft_arcs import SoftArcs
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust
from hslub.techniques.common.virtual_consistency import strengthened


def suits(network: Network) -> float:
    """Less where next to all variables are only in hard constraints, since it learns nothing."""
    return min(max(5 * network.soft_share, 0.1), 1)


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
    lb=1.5,
    ub=2,
    patience=0.3,
    lists=lists,
)
