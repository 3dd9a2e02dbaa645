"""HS-ub: the CSP of a hitting vector below the upper bound gives a better solution or a core."""

from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Technique
from hslub.techniques.common.oracles import HIGHS_SECONDS, suits_sat


def bounded_vectors(turn: Turn) -> None:
    from hslub.techniques.common.hitting import hit

    on_bound = (lambda _: None) if turn.view.job.paper else turn.prove
    hit(turn, lambda program: program.bounded(on_bound))


TECHNIQUE = Technique(
    "HS-ub",
    "tests any cost vector below the best solution that no core rules out",
    bounded_vectors,
    suits_sat,
    ub=0,
    library=HIGHS_SECONDS,
    set_up=1,
    paper="ub",
)
