"""HS-lb: a cheapest hitting vector is a lower bound, and its CSP gives a solution or a core."""

from hslub.parallel.technique import Published, Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.hitting_loop import HittingLoop, suits

_FIRST_ROUND = 100_000_000  # work
_GROWTH = 1.2


def fractional_vectors(turn: Turn) -> None:
    descent, work = HittingLoop(turn, for_solutions=False).descent, _FIRST_ROUND
    while True:
        descent.advance(work)
        if turn.view.guide is not None:
            descent.probe(work // 2)
        work = int(work * _GROWTH)


def optimal_vectors(turn: Turn) -> None:
    from hslub.techniques.common.paper_loop import hit

    hit(turn, lambda program: program.cheapest(turn.prove_floating))


TECHNIQUE = Technique(
    "HS-lb",
    "tests the cheapest cost vector that no core rules out",
    fractional_vectors,
    suits,
    lb=4,
    patience=0.5,
    least=0.03,
    set_up=0.6,
    integers=True,
    paper=Published("lb", optimal_vectors),
)
