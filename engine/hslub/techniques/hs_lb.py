"""HS-lb: a cheapest hitting vector is a lower bound, and its CSP gives a solution or a core."""

from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn


def optimal_vectors(turn: Turn) -> None:
    from hslub.techniques.common.hitting import hit

    hit(turn, lambda program: program.cheapest(turn.prove_floating))


TECHNIQUE = Technique(
    "HS-lb",
    "tests the cheapest cost vector that no core rules out",
    optimal_vectors,
    integers=True,
    paper="lb",
)
