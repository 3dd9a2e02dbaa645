"""HS-lb and HS-ub, as in Rollon, Larrosa and Petrova (arXiv 2501.07896)."""

from hslub.hitting.vectors import HittingProgram, Vector
from hslub.model.objective import Objective
from hslub.sat.cores import disjoint_cores
from hslub.sat.merging import Merging
from hslub.sat.oracle import Oracle
from hslub.thread.turns import NoBetter, Turn


def hs_lb(turn: Turn) -> None:
    oracle, objective = Oracle(turn, "cadical195"), turn.view.objective()
    program = HittingProgram(turn, objective)
    while vector := program.cheapest(on_bound=turn.prove):
        if not try_vector(turn, oracle, objective, vector):
            return _close_by_sat(turn, oracle)
    raise NoBetter


def hs_ub(turn: Turn) -> None:
    oracle, objective = Oracle(turn, "cadical195"), turn.view.objective()
    program = HittingProgram(turn, objective)
    while vector := program.bounded(on_bound=lambda _: None):
        if not try_vector(turn, oracle, objective, vector):
            return _close_by_sat(turn, oracle)
    raise NoBetter


def try_vector(
    turn: Turn, oracle: Oracle, objective: Objective, vector: Vector, conflicts: int | None = None
) -> bool:
    """Solve the CSP that a vector induces. Returns False if the next would be the same."""
    view = turn.view
    cores = disjoint_cores(oracle, objective, vector.limits(), conflicts)
    progress = vector.cost < view.cutoff or not vector.unproved
    for core in cores:
        view.share(core)
        progress = True
    return progress


def _close_by_sat(turn: Turn, oracle: Oracle) -> None:
    """Finish in exact integers, where costs span too much for HiGHS to tell vectors apart."""
    view, objective = turn.view, turn.view.objective()
    for merge in Merging(view, oracle, objective, view.new_term()).merges(lambda: view.cutoff):
        view.share(merge)
        turn.prove(objective.bound)
    turn.prove(objective.bound)
