"""Listing the best solutions, in a pool whose lower bound says that all below it are listed.

Its cutoff is the cost of the last solution that would still make the list. Presolve and the
techniques then work as they do for an optimum, without what keeps only some of the solutions.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import replace

from hslub.network.postsolve import Model
from hslub.network.translate import translate
from hslub.parallel.pool import Contradiction, Pool
from hslub.parallel.supervisor import Plan
from hslub.solving.events import Event
from hslub.solving.local_moves import explore
from hslub.solving.options import Options
from hslub.solving.portfolio import plan
from hslub.solving.ranking.list_request import ListRequest
from hslub.solving.ranking.solution_store import SolutionStore
from hslub.solving.stage import Stage
from hslub.solving.steering import Steering


class ListingPool(Pool):
    """It never has a `cost` or a `solution` of its own."""

    def __init__(self, solved: Pool, request: ListRequest, store: SolutionStore) -> None:
        assert solved.cost is not None and solved.solution is not None
        ceiling = request.ceiling(solved.cost, solved.ceiling)
        super().__init__(solved.problem, ceiling)
        self.best, self.most = solved.solution, request.most
        self.lower = solved.lower
        self.found = 0  # below the ceiling
        self._store = store
        self._dearest: list[int] = []  # of the `most` best, negated
        self._unproved: list[int] = []
        for cost in store.costs():
            self._count(cost)

    @property
    def cutoff(self) -> int | None:
        return -self._dearest[0] if len(self._dearest) == self.most else self.ceiling

    @property
    def ranks(self) -> int:
        """How many are proved: no solution that is missing costs less than they do."""
        while self._unproved and self._unproved[0] <= self.lower:
            heapq.heappop(self._unproved)
        return min(self.found - len(self._unproved), self.most or self.found)

    def offer(self, values: Sequence[int], thread: str, technique: str) -> int | None:
        solution = values[: len(self.problem.domains)]
        cost = self.problem.cost(solution)
        wanted = cost is not None and (self.cutoff is None or cost < self.cutoff)
        if cost is not None and wanted and self._store.add(cost, solution):
            self._count(cost)
            if cost < self.lower:
                raise Contradiction(f"{technique} found a solution that should have been listed")
        return cost

    def prove(self, bound: int, thread: str, technique: str) -> bool:
        """A thread's cutoff may lag, and what it sent from above ours was not kept."""
        return super().prove(
            bound if self.cutoff is None else min(bound, self.cutoff), thread, technique
        )

    def _count(self, cost: int) -> None:
        if self.cutoff is not None and cost >= self.cutoff:
            return
        self.found += 1
        if cost > self.lower:
            heapq.heappush(self._unproved, cost)
        if self.most:
            full = len(self._dearest) == self.most
            (heapq.heapreplace if full else heapq.heappush)(self._dearest, -cost)


class Listing(Stage):
    pool: ListingPool

    def __init__(
        self,
        pool: ListingPool,
        options: Options,
        steering: Steering,
        last: Stage,
        save_list: Callable[[], bool],
        tell: Callable[[], list[Event]],
    ) -> None:
        super().__init__(pool, replace(options, preset="default"), steering, last)
        self._save_list, self._tell = save_list, tell

    def _reduced(self) -> Model:
        pool = self.pool
        whole = translate(pool.problem, pool.cutoff, self._tick, every_solution=True)
        if (
            pool.most
            and whole.network.size
            and whole.network.all_listed
            and not whole.network.hopeless
        ):
            own = whole.own(len(pool.problem.domains))
            explore(pool, whole, own, pool.best, 3 * pool.most, self._tick)
        presolve = self._presolver(whole)
        presolve.narrow(pool.cutoff)
        return Model(presolve.network, presolve.steps, whole.variables, pool.cutoff)

    def _run_out(self, cost: int | None) -> None:
        assert self.pool.model
        if cost != self.pool.model.network.constant:
            super()._run_out(cost)
        self.pool.prove(self.pool.limit, "presolve", "presolve")

    def _standing(self) -> tuple[int | None, ...]:
        return *super()._standing(), self.pool.found

    def _plan(self) -> Plan:
        assert self.pool.model
        model = self.pool.model
        return plan(self._options, model.network, model.own(len(self.pool.problem.domains)))

    def _save(self, last: bool) -> list[Event]:
        """Bounds and searches rest on the list, so they wait until it is on disk."""
        if self._save_list():
            super()._save(last)
        return self._tell()
