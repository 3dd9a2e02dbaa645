"""The largest neighbourhood: all of a binary network, searched by branch and bound."""

from hslub.oracles import NoBetter
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique


def branch_and_bound(turn: Turn) -> None:
    view = turn.view
    if not view.network.binary:
        return
    from hslub.techniques.common.branching import Tree

    if not Tree.fits(view.network) or not view.open:
        return
    tree, began = Tree(view.network, view.cutoff), None
    while not tree.exhausted:
        turn.tick("search")
        if (values := tree.advance(view.cutoff)) is not None:
            turn.offer(values)
        began = began or turn.seconds  # compiling is no measure of the search
        turn.expect(tree.explored, turn.seconds - began)
    raise NoBetter


TECHNIQUE = Technique(
    "tree",
    "branch and bound with soft arc consistency",
    branch_and_bound,
    ub=Claim(4, 2),
    once=True,
)
