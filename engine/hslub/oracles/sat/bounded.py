"""Cost-bounded hitting vectors by SAT: the cores as clauses, and a totalizer for the bound."""

from collections import deque
from collections.abc import Callable, Sequence

from hslub.oracles.sat.engine import Engine

_MOST_CLAUSES = 40_000  # weights of many sizes make many sums, and HiGHS is then quicker
_CONFLICTS = 20_000


def cheap_model(
    clauses: list[list[int]], weights: Sequence[int], limit: int, tick: Callable[[], None]
) -> list[bool] | bool:
    """Values for variables 1, 2, ... such that the true ones weigh less than `limit`.

    False if there are none, and True if this method cannot tell.
    """
    count, sums = len(weights), list[list[int]]()
    weighted = sorted((weight, variable) for variable, weight in enumerate(weights, 1) if weight)
    nodes = deque({0: 0, min(weight, limit): variable} for weight, variable in weighted)
    while len(nodes) > 1:
        left, right, totals = nodes.popleft(), nodes.popleft(), {0: 0}
        if len(sums) + len(left) * len(right) > _MOST_CLAUSES:
            return True
        for a, one in left.items():
            for b, other in right.items():
                if (total := min(a + b, limit)) not in totals:
                    totals[total] = count = count + 1
                if total:
                    sums.append([literal for literal in (-one, -other, totals[total]) if literal])
        nodes.append(totals)
    engine = Engine("minisat22", tick)
    engine.load([*clauses, *sums, *([-root[limit]] for root in nodes if limit in root)])
    if satisfiable := engine.solve([], _CONFLICTS):
        true = set(engine.model())
        return [variable in true for variable in range(1, len(weights) + 1)]
    return satisfiable is None
