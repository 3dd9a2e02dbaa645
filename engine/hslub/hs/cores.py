"""The cores of a cost vector, each made as strong as it can be."""

import heapq
from collections.abc import Iterator

from hslub import tuning
from hslub.network.cores import Core
from hslub.network.levels import BITS
from hslub.network.objective import Objective
from hslub.oracles import Outcome
from hslub.oracles.sat.oracle import Oracle


def disjoint_cores(oracle: Oracle, objective: Objective, limits: list[int]) -> Iterator[Core]:
    """Grow a core of a vector, release its terms, and ask again, until there is a solution.

    Only the vector itself must be decided, so a later question that proves hard ends the round.
    """
    conflicts = None
    while isinstance(failed := oracle.check(limits, conflicts, always_look=True), list):
        conflicts = tuning.Cores.FURTHER_CONFLICTS
        core = maximal_core(oracle, objective, failed)
        yield Core(tuple(core))
        released = {level >> BITS for level in core}
        limits = [level for level in limits if level >> BITS not in released]


def maximal_core(oracle: Oracle, objective: Objective, core: list[int]) -> list[int]:
    """Raise the cheapest component one level at a time, while the vector stays a core.

    A component that could not be raised never can be, since the others only get looser. One
    whose test is too hard stays where it is, and the later tests get half the conflicts. Once
    that leaves too few, the core is returned as it is.
    """
    levels, conflicts = dict.fromkeys(core), tuning.Cores.MOST_CONFLICTS
    queue = [(objective.cost(level), level) for level in core]
    heapq.heapify(queue)
    while queue and conflicts >= tuning.Cores.FEWEST_CONFLICTS:
        cost, level = heapq.heappop(queue)
        if level not in levels:
            continue
        raised = objective.above(level)
        trial = [other for other in levels if other != level] + ([raised] if raised else [])
        failed = oracle.check(trial, conflicts, always_look=True) if trial else None
        if failed is Outcome.UNDECIDED:
            conflicts //= 2
        elif isinstance(failed, list):
            levels = dict.fromkeys(failed)
            if raised in levels:
                heapq.heappush(queue, (cost + objective.weight(raised), raised))
    return list(levels)
