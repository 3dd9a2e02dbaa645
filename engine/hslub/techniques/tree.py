"""Branch and bound over the whole network, with soft arc consistency kept incrementally."""

from hslub.kernels.diffusion import LARGEST_GAP, Diffusion
from hslub.kernels.soft_arcs import SoftArcs
from hslub.network.network import Network
from hslub.network.presolve.diffusion import diffuse, reparametrised
from hslub.network.rebuild import with_pairs_tabulated
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.exhaustive import exhaust

_MOST_ENTRIES = 4_000_000  # in the tables made of clauses


def lists(network: Network, listed: int) -> bool:
    return True


def branch_and_bound(turn: Turn) -> None:
    view = turn.view

    def follow(search: SoftArcs) -> None:
        if view.guide is not None:
            search.follow(view.guide)

    def make() -> SoftArcs:
        return SoftArcs(_strengthened(turn), view.cutoff, view.seed(), view.job.listed)

    exhaust(turn, make, follow)


def _strengthened(turn: Turn) -> Network:
    """Virtually arc consistent, which would give cores too many levels in the shared network."""
    view, network = turn.view, with_pairs_tabulated(turn.view.network, _MOST_ENTRIES)
    if not network.fits_int64 or not view.open or view.cutoff - network.constant > LARGEST_GAP:
        return network
    diffusion = Diffusion(network, view.cutoff)
    for values in diffuse(diffusion, lambda: view.cutoff, turn.tick):
        turn.offer(values)
        turn.prove(diffusion.bound)
    turn.prove(diffusion.bound)
    if diffusion.bound == network.constant or not view.open:
        return network
    return reparametrised(network, diffusion, view.cutoff)


TECHNIQUE = Technique(
    "tree",
    "branch and bound with soft arc consistency",
    branch_and_bound,
    lb=1.5,
    ub=2,
    patience=0.3,
    lists=lists,
)
