"""HS-ub: the CSP of a hitting vector below the upper bound gives a better solution or a core."""

from hslub.network.network import Network
from hslub.network.sizes import is_large
from hslub.parallel.technique import Published, Technique
from hslub.parallel.turn import Turn
from hslub.techniques import hs_lb
from hslub.techniques.common.hitting_loop import HittingLoop
from hslub.techniques.common.oracles import HIGHS_SECONDS, SAT_SECONDS

_WORK = 30_000_000


def suits(network: Network) -> float:
    """On a large network a second relaxation would take much memory, and be too slow to help."""
    return 0 if is_large(network) else hs_lb.suits(network)


def vectors_near_the_best(turn: Turn) -> None:
    """Its vectors lie between the relaxation's point and the best solution."""
    descent = HittingLoop(turn, for_solutions=True).descent
    while True:
        descent.advance(_WORK)
        descent.search_near_relaxation(_WORK)


def bounded_vectors(turn: Turn) -> None:
    from hslub.techniques.common.paper_loop import hit

    hit(turn, lambda program: program.bounded(lambda _: None))


TECHNIQUE = Technique(
    "HS-ub",
    "tests any cost vector below the best solution that no core rules out",
    vectors_near_the_best,
    suits,
    ub=2,
    patience=0.3,
    least=0.02,
    set_up=0.6,
    integers=True,
    paper=Published("ub", bounded_vectors, SAT_SECONDS + HIGHS_SECONDS),
)
