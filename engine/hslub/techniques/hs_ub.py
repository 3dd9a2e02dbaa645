"""HS-ub: the CSP of a hitting vector below the upper bound gives a better solution or a core."""

from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn


def bounded_vectors(turn: Turn) -> None:
    from hslub.techniques.common.hitting import hit

    hit(turn, lambda program: program.bounded(lambda _: None))


TECHNIQUE = Technique(
    "HS-ub",
    "tests any cost vector below the best solution that no core rules out",
    bounded_vectors,
    integers=True,
    paper="ub",
)
