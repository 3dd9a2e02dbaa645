"""HS-lb and HS-ub over the merged terms, for when merging by cores has slowed down."""

from collections.abc import Callable

from hslub.hitting.vectors import HittingProgram, Vector
from hslub.loops.paper import try_vector
from hslub.sat.oracle import Oracle
from hslub.thread.turns import NoBetter, Turn

_CONFLICTS = 500  # for each try at raising a component of a core


def optimal_vectors(turn: Turn) -> None:
    _hit(turn, HittingProgram.cheapest)


def bounded_vectors(turn: Turn) -> None:
    _hit(turn, HittingProgram.bounded)


def _hit(
    turn: Turn, next_vector: Callable[[HittingProgram, Callable[[int], None]], Vector | None]
) -> None:
    """Work on the objective that the best chain has left, and move on when merging gets ahead."""
    view = turn.view
    while True:
        oracle, objective = Oracle(turn), view.objective(view.best_chain)
        program, began = HittingProgram(turn, objective), turn.seconds
        turn.prove(objective.bound)
        while (turn.bound or 0) >= view.chain_bound or turn.seconds < 1.2 * began + 0.3:
            if (vector := next_vector(program, turn.prove)) is None:
                raise NoBetter
            if not try_vector(turn, oracle, objective, vector, _CONFLICTS):
                return  # costs were rounded for HiGHS, and merging must close the rest
