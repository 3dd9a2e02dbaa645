"""A search by the learning oracle for ever better solutions, in step with the pool."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints
from hslub.oracles import NoBetter, Outcome
from hslub.parallel.turn import Turn
from hslub.techniques.common.neighbourhood_search import Kind, NeighbourhoodSearch, redo

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser

_NONE = np.zeros(0, np.int64)


class Descent:
    def __init__(
        self, turn: Turn, minimiser: "Minimiser", exchange: Callable[[], None] = lambda: None
    ) -> None:
        """`exchange` is called between the slices of a search."""
        self._turn, self._replica, self._minimiser = turn, turn.replica, minimiser
        self._exchange = exchange
        self._fraction = tuning.Descent.WIDEST_PROBE  # of the gap, which the next probe covers
        near = [Kind(self._solve_near, odds=tuning.Descent.ODDS)]
        self._near, self._near_work = NeighbourhoodSearch(turn, near, tuning.Descent.PACE), 0
        self._random = np.random.default_rng(turn.replica.seed())
        self._inbox, self._shared = turn.replica.inbox(), 0  # and the work at which it last shared
        job = turn.replica.job
        minimiser.solver.sharing = (
            job.listed is None and job.number < tuning.Descent.SHARING_THREADS
        )
        self._followed: int | None = None  # the cost of the solution that decisions follow

    def advance(self, work: int) -> bool:
        """Returns whether it stopped early, for having found many solutions.

        Raises NoBetter once no solution is left below the cutoff.
        """
        replica, minimiser = self._replica, self._minimiser
        last, solutions = minimiser.solver.work + work, 0
        while minimiser.solver.work < last and solutions < tuning.Descent.SOLUTIONS:
            minimiser.seek_below(replica.cutoff)
            found = self._search()
            if found is Outcome.REFUTED:
                raise NoBetter
            if not isinstance(found, Outcome):
                solutions += 1
                self._take(found)
            self._turn.prove(minimiser.bound)
        if solutions == tuning.Descent.SOLUTIONS:
            self._fraction = tuning.Descent.WIDEST_PROBE
        return solutions == tuning.Descent.SOLUTIONS

    def probe(self, work: int) -> None:
        """Seek solutions in the lower part of the gap. Each probe finds a much better solution or
        raises the lower bound, and one that does neither makes the next narrower."""
        replica, unit, tuned = self._replica, self._minimiser.unit, tuning.Descent
        last = self._minimiser.solver.work + work
        while self._minimiser.solver.work < last and replica.cutoff - replica.lower > 2 * unit:
            cutoff = replica.cutoff
            step = max(unit, int(self._fraction * (cutoff - replica.lower)))
            if self._refutes(replica.lower + step, last):
                self._fraction = min(tuned.WIDEST_PROBE, tuned.WIDENING * self._fraction)
            elif replica.cutoff == cutoff:
                self._fraction /= 2 if step > unit else 1
                return

    def climb(self, work: int) -> None:
        """Probe from the lower bound up, in steps that double. So tight a limit may propagate all
        the way to the optimum."""
        replica, step, first = self._replica, self._minimiser.unit, self._replica.lower
        last = self._minimiser.solver.work + work
        while replica.lower + step < replica.cutoff and self._refutes(replica.lower + step, last):
            step = max(step, replica.lower - first)

    def _refutes(self, target: int, last: int) -> bool:
        """Whether no solution is cheaper, as shown before the oracle has done so much work."""
        solver = self._minimiser.solver
        solver.enter(_NONE, _NONE, _NONE)
        self._minimiser.seek_below(target)
        found: Ints | Outcome = Outcome.UNDECIDED
        while found is Outcome.UNDECIDED and solver.work < last:
            found = self._search()
        if not isinstance(found, Outcome):
            self.offer(found)
        solver.leave()
        if found is Outcome.REFUTED:
            self._turn.prove(target)
        return found is Outcome.REFUTED

    def search_near_relaxation(self, work: int) -> None:
        """Keep most of what the relaxation and the best solution agree on, and solve the rest
        (RINS: Danna, Rothberg and Le Pape 2005)."""
        solver, self._near_work = self._minimiser.solver, work // 2
        last = solver.work + work
        while self._replica.incumbent is not None and solver.work < last:
            self._near.step()
            self._exchange()

    def _solve_near(self, kind: Kind) -> bool:
        replica, minimiser = self._replica, self._minimiser
        assert replica.incumbent is not None
        columns, values = minimiser.agreeing(replica.incumbent)
        kept = self._random.random(len(columns)) >= kind.part
        minimiser.solver.enter(columns[kept], values[kept], values[kept])
        return redo(self._turn, minimiser, replica.cutoff, self._near_work)

    def offer(self, values: Ints) -> bool:
        """The solution that the oracle has just found. Returns whether it is the best yet."""
        self._minimiser.keep_as_target()
        self._followed = self._replica.network.cost(values)
        return self._turn.offer(values)

    def _search(self) -> Ints | Outcome:
        replica = self._replica
        if replica.incumbent is not None and replica.incumbent_cost != self._followed:
            self._followed = replica.incumbent_cost
            self._minimiser.follow(replica.incumbent)
        found = self._minimiser.search(tuning.Descent.WORK)
        self._exchange()
        self._share()
        return found

    def _share(self) -> None:
        solver, replica = self._minimiser.solver, self._replica
        while self._inbox:
            solver.add_shared(self._inbox.popleft())
        if solver.work > self._shared + tuning.Descent.SHARING_WORK * replica.job.threads:
            self._shared = solver.work
            if clauses := solver.take_shared():
                replica.pass_on(clauses, self._inbox)

    def _take(self, values: Ints) -> None:
        replica, cutoff = self._replica, self._replica.cutoff
        self.offer(values)
        if self._followed is None or self._followed >= cutoff:
            self._minimiser.exclude_dearer(values)
        elif replica.job.listed is not None:
            self._minimiser.exclude(values, replica.job.listed)
