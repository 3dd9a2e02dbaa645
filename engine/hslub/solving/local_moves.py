"""Solutions close to a given assignment, found before any solver thread starts."""

import heapq
import time
from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

from hslub.kernels.arrays import Floats, Ints
from hslub.network.postsolve import Model, back
from hslub.parallel.facts import Solution
from hslub.parallel.pool import Pool
from hslub.techniques.common.annealer import annealer, soft_costs

_SECONDS = 0.5
_WORK = 1_000_000  # between two ticks
_SWEEPS = 30


def mend(pool: Pool, hint: Sequence[int], tick: Callable[[], None]) -> None:
    """Descend from an assignment that is no solution, and offer the best one met."""
    assert pool.model
    network, deadline = pool.model.network, time.monotonic() + _SECONDS
    if not network.plain:
        return
    soft = soft_costs(network)
    annealing, temperatures = annealer(network, soft[-1], 0), np.full(_SWEEPS, soft[0] / 10)
    annealing.start(pool.model.inward(hint), np.ones(network.size, bool))
    while len(temperatures) and time.monotonic() < deadline:
        tick()
        done, best = annealing.run(temperatures, _WORK)
        temperatures = temperatures[done:]
        if best is not None and (cost := network.cost(best)) is not None and cost < pool.limit:
            pool.submit(Solution(cost, best, "given"), "start")


def explore(
    pool: Pool, model: Model, own: int, root: Sequence[int], tries: int, tick: Callable[[], None]
) -> None:
    """Offer what changes of one variable at a time lead to, cheapest first.

    Only the first `own` variables of the model's network change.
    """
    network, deadline, order = model.network, time.monotonic() + _SECONDS, count()
    annealing, nothing = annealer(network, soft_costs(network)[-1], 0), np.zeros(network.size, bool)
    heap: list[tuple[float, int, Ints, Ints, Floats]] = []
    seen: set[bytes] = set()

    def visit(values: Ints) -> None:
        seen.add(values.tobytes())
        cost = pool.offer(back(model.steps, values).tolist(), "presolve", "nearby")
        if cost is not None and (pool.cutoff is None or cost <= pool.cutoff):
            annealing.start(values, nothing)
            totals = cost + annealing.changes()[: network.domains[:own].sum()]
            totals[(network.first + values)[:own]] = np.inf
            cells = totals.argsort()[: min(len(totals) - own, tries)]
            push(values, cells.copy(), totals[cells])

    def push(values: Ints, cells: Ints, totals: Floats) -> None:
        if len(cells):
            heapq.heappush(heap, (totals.item(0), next(order), values, cells, totals))

    visit(model.inward(root))
    while heap and len(seen) < tries and time.monotonic() < deadline:
        total, _, parent, cells, totals = heapq.heappop(heap)
        if pool.cutoff is not None and total >= pool.cutoff:
            break
        push(parent, cells[1:], totals[1:])
        values, variable = parent.copy(), network.owner[cells[0]]
        values[variable] = cells[0] - network.first[variable]
        if values.tobytes() not in seen:
            tick()
            visit(values)
