"""Solve neighbourhoods of the best solution by limited-discrepancy search."""

from hslub.network.network import Ints, Mask
from hslub.network.presolve.restrict import restrict
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.techniques.common.lns import search_neighbourhoods

_LARGE_DOMAIN = 5  # below it, cores do the same work better


def by_branching(turn: Turn) -> None:
    view, network = turn.view, turn.view.network
    if not network.binary or network.domains.max() < _LARGE_DOMAIN:
        return
    from hslub.techniques.common.branching import Tree

    def solve(guide: Ints, free: Mask, deadline: float) -> None:
        alive = free[network.owner]
        alive[network.first + guide] = True
        part, step = restrict(network, alive, turn.tick)
        if not part.size or part.hopeless or not Tree.fits(part):
            return
        cutoff = view.guide_cost + 1
        tree = Tree(part, cutoff, discrepancies=int(view.random.integers(1, 4)))
        while not tree.exhausted and turn.seconds < deadline and part.constant < cutoff:
            if (values := tree.advance(cutoff)) is not None:
                turn.offer(step.back(values))
                cutoff = min(cutoff, view.guide_cost)
            turn.tick("search")

    search_neighbourhoods(turn, solve, 0.08, 10)


TECHNIQUE = Technique(
    "lns-tree",
    "solves a part of the best solution again, by search",
    by_branching,
    lb=Claim(0.5, delay=12),
    ub=Claim(2, delay=1.5),
)
