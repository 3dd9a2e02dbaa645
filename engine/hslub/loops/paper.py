"""HS-lb and HS-ub, as in Rollon, Larrosa and Petrova (arXiv 2501.07896)."""

from hslub.hitting.vectors import HittingProgram, Vector
from hslub.model.facts import Core
from hslub.model.levels import BITS
from hslub.model.objective import Objective
from hslub.sat.cores import maximal
from hslub.sat.merging import Merging
from hslub.sat.oracle import Oracle
from hslub.thread.turns import NoBetter, Turn


def hs_lb(turn: Turn) -> None:
    view, oracle = turn.view, Oracle(turn, "cadical195")
    program = HittingProgram(turn, view.objective())
    while vector := program.cheapest(on_bound=turn.prove):
        if not _disjoint_cores(turn, oracle, program.objective, vector):
            return close_by_sat(turn, oracle) if view.open else None
    raise NoBetter


def hs_ub(turn: Turn) -> None:
    view, oracle = turn.view, Oracle(turn, "cadical195")
    program = HittingProgram(turn, view.objective())
    while vector := program.bounded(on_bound=lambda _: None):
        cutoff = view.cutoff
        if not _disjoint_cores(turn, oracle, program.objective, vector) and view.cutoff == cutoff:
            return close_by_sat(turn, oracle)
    raise NoBetter


def _disjoint_cores(turn: Turn, oracle: Oracle, objective: Objective, vector: Vector) -> bool:
    """Share a maximal core above the vector, release its terms, and ask again until satisfiable.

    Returns whether there was a core.
    """
    limits, found = vector.limits(), False
    while isinstance(core := oracle.check(limits), list):
        core, found = maximal(oracle, objective, core), True
        turn.view.share(Core(tuple(core)))
        released = {level >> BITS for level in core}
        limits = [level for level in limits if level >> BITS not in released]
    return found


def close_by_sat(turn: Turn, oracle: Oracle) -> None:
    """Finish in exact integers, where costs span too much for HiGHS to tell vectors apart."""
    view, objective = turn.view, turn.view.objective()
    for merge in Merging(view, oracle, objective, view.new_term()).merges(lambda: view.cutoff):
        view.share(merge)
        turn.prove(objective.bound)
    turn.prove(objective.bound)
