"""HS-ub: the CSP of a hitting vector below the upper bound gives a better solution or a core."""

from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.techniques.common.oracles import suits_sat


def bounded_vectors(turn: Turn) -> None:
    from hslub.techniques.common.hitting import hit

    on_bound = (lambda _: None) if turn.view.job.paper else turn.prove
    hit(turn, lambda program: program.bounded(on_bound))


TECHNIQUE = Technique(
    "HS-ub",
    "tests any cost vector below the best solution that no core rules out",
    bounded_vectors,
    suits_sat,
    ub=Claim(0.2, delay=3),
    paper="ub",
)
