"""Branch and bound over the whole network, with soft arc consistency kept incrementally."""

from hslub.kernels.soft_arcs import SoftArcs
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.techniques.common.exhaustive import exhaust


def branch_and_bound(turn: Turn) -> None:
    view = turn.view
    exhaust(turn, SoftArcs(view.network, view.cutoff, view.seed()))


TECHNIQUE = Technique(
    "tree",
    "branch and bound with soft arc consistency",
    branch_and_bound,
    ub=Claim(4, 0.1),
    once=True,
)
