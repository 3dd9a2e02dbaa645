"""The loop of HS-lb and HS-ub, as in Rollon, Larrosa and Petrova (arXiv 2501.07896)."""

from collections.abc import Callable

from hslub.network.objective import Objective
from hslub.oracles import NoBetter, Unreliable
from hslub.oracles.sat.cores import disjoint_cores
from hslub.oracles.sat.oracle import Oracle
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import merging, sat_oracle
from hslub.techniques.common.vectors import HittingProgram, Vector

NextVector = Callable[[HittingProgram], Vector | None]


def hit(turn: Turn, next_vector: NextVector) -> None:
    oracle, objective = sat_oracle(turn, "cadical195"), turn.view.objective()
    program = HittingProgram(turn, objective)
    try:
        while vector := next_vector(program):
            if not _try_vector(turn, oracle, objective, vector):
                return _close_by_sat(turn, oracle)
    except Unreliable as fault:
        turn.distrust(fault)
        return _close_by_sat(turn, oracle)
    raise NoBetter


def _try_vector(turn: Turn, oracle: Oracle, objective: Objective, vector: Vector) -> bool:
    """Solve the CSP that a vector induces. Returns False if the next would be the same."""
    view = turn.view
    cores = disjoint_cores(oracle, objective, vector.limits())
    progress = vector.cost < view.cutoff or not vector.unproved
    for core in cores:
        view.share(core)
        progress = True
    return progress


def _close_by_sat(turn: Turn, oracle: Oracle) -> None:
    """Finish in exact integers, where HiGHS has failed or cannot tell vectors apart."""
    view, objective = turn.view, turn.view.objective()
    for merge in merging(turn, oracle, objective, view.new_term()).merges(lambda: view.cutoff):
        view.share(merge)
        turn.prove(objective.bound)
    turn.prove(objective.bound)
