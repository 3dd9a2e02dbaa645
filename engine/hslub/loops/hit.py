"""HS-lb and HS-ub over the merged terms, for when merging by cores has slowed down."""

from collections.abc import Callable

from hslub.hitting.vectors import HittingProgram, Vector
from hslub.model.facts import Core
from hslub.model.levels import BITS
from hslub.sat.cores import maximal
from hslub.sat.oracle import Oracle
from hslub.techniques import enabled, knob
from hslub.thread.turns import NoBetter, Turn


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
            cutoff = view.cutoff
            if not _cores_above(turn, oracle, program, vector) and view.cutoff == cutoff:
                return  # costs were rounded for HiGHS, and merging must close the rest


def _cores_above(turn: Turn, oracle: Oracle, program: HittingProgram, vector: Vector) -> bool:
    """Share cores, raising the vector greedily past each, until it is a solution."""
    view, found = turn.view, False
    limits = vector.limits()
    while True:
        limits.sort(key=program.objective.cost, reverse=True)
        if not isinstance(core := oracle.check(limits), list):
            return found
        core, found = maximal(oracle, program.objective, core, int(knob("HC", 500))), True
        view.share(Core(tuple(core)))
        oracle.require(core)
        if enabled("greedy") and vector.cost < view.cutoff:
            for new in program.read_pool():
                vector.hit(new)
            limits = vector.limits()
        else:
            released = {level >> BITS for level in core}
            limits = [level for level in limits if level >> BITS not in released]
