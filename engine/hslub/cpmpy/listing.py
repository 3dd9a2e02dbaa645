"""A model's optimal solutions, each once, however many values its helpers could take.

A plain list is found by all threads and techniques, and mostly repeats little. If it repeats much,
a solver that is kept goes through the solutions, and rules out the model's own values of each.
"""

import contextlib
import math
import time
from dataclasses import replace
from itertools import islice

import hslub
from hslub.problem.names import ByIndex
from hslub.solving.enumeration import each_solution
from hslub.solving.options import seconds_of

_FIRST_LENGTH, _GROWTH = 2000, 20
_MOST_REPEATS = 3  # of a solution, on average


def all_solutions(
    stated: int, most: int | None, problem: hslub.Problem, options: hslub.Options
) -> hslub.Result:
    """They differ in the first `stated` variables."""
    deadline = time.monotonic() + (seconds_of(options.time_limit) or math.inf)

    def listed(length: int | None, distinct: range | None = None) -> hslub.Result:
        left = None if deadline == math.inf else max(deadline - time.monotonic(), 1e-3)
        within, chosen = options.within or 0, options.distinct or distinct
        own = replace(options, solutions=length or "all", within=within, distinct=chosen)
        return hslub.solve(problem, replace(own, time_limit=left))

    if stated in (0, len(problem.domains)):
        return listed(most if stated else 1)
    length, best = min(most or _FIRST_LENGTH, _FIRST_LENGTH), None
    while True:
        result = listed(length)
        different = [*{each.solution[:stated]: each for each in result.solutions}.values()]
        kept = replace(result, solutions=tuple(different[:most]))
        if not result.complete:
            return _longer(kept, best)
        if len(result.solutions) < length or len(kept.solutions) == most:
            return replace(kept, proved_ranks=len(kept.solutions))
        best = kept
        if length > _MOST_REPEATS * len(different):
            if not (options.within or options.distinct):
                with contextlib.suppress(OverflowError):
                    return _longer(_one_by_one(problem, stated, most, kept, deadline), best)
            return _longer(listed(most, range(stated)), best)
        length *= _GROWTH


def _one_by_one(
    problem: hslub.Problem, stated: int, most: int | None, known: hslub.Result, deadline: float
) -> hslub.Result:
    """Those that cost as much as the `known` optimum."""

    def tick() -> None:
        if time.monotonic() > deadline:
            raise TimeoutError

    optimum, found = known.solutions[0], list[hslub.Solution]()
    cost = problem.cost(optimum.solution)
    assert cost is not None
    try:
        for values in islice(each_solution(problem, stated, cost, tick), most):
            found.append(replace(optimum, solution=ByIndex(values)))
    except TimeoutError:
        known = replace(known, reason=hslub.Reason.TIME_LIMIT, complete=False)
    return replace(known, solutions=tuple(found), proved_ranks=len(found))


def _longer(last: hslub.Result, earlier: hslub.Result | None) -> hslub.Result:
    """A try that was cut short may have found fewer than the one before."""
    if earlier and len(earlier.solutions) > len(last.solutions):
        last = replace(earlier, reason=last.reason, complete=False)
    return replace(last, proved_ranks=min(last.proved_ranks, len(last.solutions)))
