"""HS-lb and HS-ub as published. Each takes in the other's cores and bounds through the pool."""

import contextlib

from hslub.hs.cores import disjoint_cores
from hslub.hs.vectors import HittingProgram, Vector
from hslub.oracles import Unreliable
from hslub.oracles.sat.oracle import Oracle
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import merging, sat_oracle
from hslub.techniques.learning import learn
from hslub.techniques.weighting import seek_any_solution

_FIRST_CONFLICTS = 3000


def hs_lb(turn: Turn) -> None:
    """Algorithm 1: a cheapest hitting vector is a lower bound, and gives a solution or a core."""
    oracle, program = _begin(turn)
    raise_lb = turn.prove if turn.replica.job.believes_highs else lambda _: None
    with contextlib.suppress(Unreliable):
        while vector := program.min_cost_hitting_vector(raise_lb):
            if not _solve_or_add_cores(turn, oracle, program, vector):
                break
        else:
            _no_vector_is_left(turn, program)
    _close_by_sat(turn, oracle)


def hs_ub(turn: Turn) -> None:
    """Algorithm 2: any hitting vector below the upper bound gives a better solution or a core."""
    oracle, program = _begin(turn)
    with contextlib.suppress(Unreliable):
        while vector := program.cost_bounded_hitting_vector():
            if not _solve_or_add_cores(turn, oracle, program, vector):
                break
        else:
            _no_vector_is_left(turn, program)
    _close_by_sat(turn, oracle)


def _begin(turn: Turn) -> tuple[Oracle, HittingProgram]:
    """Any solution comes first, since the CSP of a cheap vector can be far harder."""
    replica, oracle = turn.replica, sat_oracle(turn, "cadical195")
    program = HittingProgram(turn, replica.objective())
    if replica.incumbent is None:
        oracle.check([], _FIRST_CONFLICTS, always_look=True)
    if replica.incumbent is None:
        seek_any_solution(turn)
    return oracle, program


def _solve_or_add_cores(
    turn: Turn, oracle: Oracle, program: HittingProgram, vector: Vector
) -> bool:
    """Solve the CSP that a vector induces. The oracle offers each solution to the pool, which
    lowers the upper bound. Returns False if the next vector would be the same."""
    replica = turn.replica
    cores, before = disjoint_cores(oracle, program.objective, vector.limits()), replica.cutoff
    progress = replica.network.all_listed and (vector.cost < replica.cutoff or not vector.unproved)
    for core in cores:
        replica.share(core)
        progress = True
    if (progress := progress or replica.cutoff < before) and not replica.job.believes_highs:
        turn.prove(program.exact_bound())
    return progress


def _no_vector_is_left(turn: Turn, program: HittingProgram) -> None:
    """So the best solution is optimal, on HiGHS's word."""
    turn.prove(turn.replica.cutoff if turn.replica.job.believes_highs else program.objective.bound)


def _close_by_sat(turn: Turn, oracle: Oracle) -> None:
    """Finish in exact integers, where HiGHS is not believed or cannot tell vectors apart."""
    if not (replica := turn.replica).open:
        return
    objective = replica.objective()
    for merge in merging(turn, oracle, objective, replica.new_term()).merges(
        lambda: replica.cutoff
    ):
        replica.share(merge)
        turn.prove(objective.bound)
    turn.prove(objective.bound)
    if not replica.network.all_listed:  # its levels may leave a part of an integer's cost out
        learn(turn)
