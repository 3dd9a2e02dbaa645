"""The ways to move a bound, one per module. To add one, write its module and list it here."""

from hslub.techniques import (
    annealing,
    cycles,
    hs_lb,
    hs_ub,
    learning,
    linear_learning,
    lns_cores,
    lookahead,
    merging,
    pairs,
    parts,
    polishing,
    regrets,
    seeded,
    simplex,
    tree,
)

TECHNIQUES = (
    pairs.TECHNIQUE,
    simplex.TECHNIQUE,
    cycles.TECHNIQUE,
    lookahead.TECHNIQUE,
    regrets.TECHNIQUE,
    learning.TECHNIQUE,
    linear_learning.TECHNIQUE,
    parts.TECHNIQUE,
    seeded.TECHNIQUE,
    tree.TECHNIQUE,
    annealing.TECHNIQUE,
    polishing.TECHNIQUE,
    lns_cores.TECHNIQUE,
    hs_ub.TECHNIQUE,
    merging.TECHNIQUE,
    hs_lb.TECHNIQUE,
)
