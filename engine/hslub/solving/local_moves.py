"""Solutions close to a given assignment, found before any solver thread starts."""

import contextlib
import heapq
import time
from collections.abc import Callable, Sequence
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Floats, Ints, Mask
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.network import Network
from hslub.network.postsolve import Model, back
from hslub.network.sizes import is_large
from hslub.oracles import NoBetter, Outcome
from hslub.parallel.facts import Solution
from hslub.parallel.pool import Pool
from hslub.techniques.common.scoring import annealer, soft_costs

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser

_SECONDS = 0.5
_CONFLICTS = 100  # for each group of hints
_WORK = 1_000_000  # between two ticks
_SWEEPS = 30


def mend(pool: Pool, hint: Sequence[int], tick: Callable[[], None]) -> None:
    """Search near an assignment that is no solution, and offer the best solution met."""
    assert pool.model
    network, values, before = pool.model.network, pool.model.inward(hint), pool.cost
    integers = network.integers
    values[network.size :] = np.clip(values[network.size :], integers.low, integers.high)
    if network.all_listed:
        _descend(pool, network, values, tick)
    if pool.cost == before and not (
        network.all_listed and (before is not None or is_large(network))
    ):
        _follow(pool, network, values, tick)


def _follow(pool: Pool, network: Network, hint: Ints, tick: Callable[[], None]) -> None:
    """A search that learns from conflicts gives each variable its hinted value where it can."""
    from hslub.oracles.learning.minimiser import Minimiser

    with contextlib.suppress(NoBetter):
        minimiser = Minimiser(ClausalForm(network, Levels(network)), tick)
        minimiser.seek_below(pool.limit)
        minimiser.follow(hint)
        minimiser.solver.guided, deadline = True, time.monotonic() + _SECONDS
        while (
            found := minimiser.search(_WORK)
        ) is Outcome.UNDECIDED and time.monotonic() < deadline:
            pass
        if isinstance(found, Outcome):
            return
        assert pool.model
        listed = np.arange(network.size) < pool.model.own(len(pool.problem.domains))
        own = np.append(listed, network.integers.stated != 0)
        for values in _closer(minimiser, hint, own, found), found:
            if (cost := network.cost(values)) is not None and cost < pool.limit:
                pool.submit(Solution(cost, values, "given"), "start")


def _closer(minimiser: "Minimiser", hint: Ints, own: Mask, solution: Ints) -> Ints:
    """The problem's `own` variables return to their hints. If a group cannot, its halves try."""
    deadline, groups = time.monotonic() + _SECONDS, [np.flatnonzero(own & (solution != hint))]
    while groups and time.monotonic() < deadline:
        fixed, group = own & (solution == hint), groups.pop()
        fixed[group] = True
        minimiser.enter(hint, fixed)
        found = minimiser.search(_WORK, _CONFLICTS)
        minimiser.solver.leave()
        if not isinstance(found, Outcome):
            solution = found
        elif len(group) > 1:
            groups += np.array_split(group, 2)[::-1]
    return solution


def _descend(pool: Pool, network: Network, hint: Ints, tick: Callable[[], None]) -> None:
    deadline = time.monotonic() + _SECONDS
    soft = soft_costs(network)
    annealing, temperatures = annealer(network, soft[-1], 0), np.full(_SWEEPS, soft[0] / 10)
    annealing.start(hint, np.ones(network.size, bool))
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
