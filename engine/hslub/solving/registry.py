"""Every technique, in the order of their first turns."""

from hslub.hs.threads import HS_LB, HS_UB
from hslub.parallel.technique import Technique
from hslub.problem.constraint_folders import modules_named
from hslub.techniques import (
    annealing,
    ascent,
    cycles,
    diving,
    learning,
    linear_learning,
    lns_learning,
    lookahead,
    merging,
    pairs,
    parts,
    seeded,
    shortage,
    simplex,
    tree,
    weighting,
)

TECHNIQUES: tuple[Technique, ...] = (
    pairs.TECHNIQUE,
    simplex.TECHNIQUE,
    cycles.TECHNIQUE,
    lookahead.TECHNIQUE,
    *(module.TECHNIQUE for module in modules_named("technique")),
    learning.TECHNIQUE,
    linear_learning.TECHNIQUE,
    shortage.TECHNIQUE,
    parts.TECHNIQUE,
    seeded.TECHNIQUE,
    tree.TECHNIQUE,
    diving.TECHNIQUE,
    ascent.TECHNIQUE,
    weighting.TECHNIQUE,
    annealing.TECHNIQUE,
    lns_learning.TECHNIQUE,
    HS_UB,
    merging.TECHNIQUE,
    HS_LB,
)
