"""HS-lb and HS-ub as the default preset runs them.

Where the paper solves an integer program for each vector, this keeps one linear relaxation of the
hitting problem warm. Its point is a fractional vector, for which the oracle gives many cores at
once. When those no longer raise the bound, the search branches, and goes on asking for cores.
"""

import numpy as np

from hslub import tuning
from hslub.network.cores import VALUE, Core, Merge
from hslub.network.hitting import candidates_of
from hslub.network.levels import BITS, RANK
from hslub.parallel.turn import Turn
from hslub.techniques.common.descent import Descent
from hslub.techniques.common.oracles import minimiser_for


def fractional_hs_lb(turn: Turn) -> None:
    """Its vectors follow the relaxation."""
    descent, work = HittingLoop(turn, for_solutions=False).descent, tuning.Fractional.FIRST_LB_ROUND
    while True:
        descent.advance(work)
        if turn.replica.incumbent is not None:
            descent.probe(work // 2)
        work = int(work * tuning.Fractional.GROWTH)


def fractional_hs_ub(turn: Turn) -> None:
    """Its vectors lie between the relaxation's point and the best solution."""
    descent = HittingLoop(turn, for_solutions=True).descent
    while True:
        descent.advance(tuning.Fractional.UB_ROUND)
        descent.search_near_relaxation(tuning.Fractional.UB_ROUND)


class HittingLoop:
    """A search whose relaxation trades cores with the pool."""

    def __init__(self, turn: Turn, for_solutions: bool) -> None:
        self._turn, self._replica = turn, turn.replica
        form, self._minimiser = turn.replica.form, minimiser_for(turn)
        candidates = candidates_of(form)
        self._cores = self._minimiser.relax_to_cores(candidates, turn.replica.seed())
        self._names: list[int] = candidates.names.tolist()
        self._meanings = {name: [number] for number, name in enumerate(self._names)}
        self._known: set[frozenset[int]] = set()  # the cores that the pool has, as candidates
        self._read = 0  # of the pool's facts
        self._shared_at = turn.replica.network.constant  # the bound when cores were last shared
        self._minimiser.solver.restart_unit = tuning.Fractional.RESTART_UNIT
        self._minimiser.solver.guided = self._cores.follows = for_solutions
        self.descent = Descent(turn, self._minimiser, self._exchange)
        self._take_cores()

    def _exchange(self) -> None:
        if (point := self._cores.take_solution()) is not None:
            self._turn.offer(self._replica.form.decode(point))
        if self._minimiser.bound > self._shared_at:
            self._shared_at = self._minimiser.bound
            self._share_cores()
        self._take_cores()

    def _share_cores(self) -> None:
        """Only those that the bound rests on, or the pool would fill with thousands a second."""
        for core in map(frozenset, self._cores.binding()):
            if core not in self._known:
                self._known.add(core)
                self._replica.share(Core(tuple(sorted(self._names[number] for number in core))))

    def _take_cores(self) -> None:
        """From the other thread, and from merging as far as they name no merged term."""
        replica, cores = self._replica, []
        for position in range(self._read, len(replica.structure)):
            fact = replica.structure[position]
            if isinstance(fact, Core | Merge):
                meanings = [*map(self._meaning, fact.levels)]
                core = frozenset(number for numbers in meanings for number in numbers)
                if all(meanings) and core not in self._known:
                    self._known.add(core)
                    cores.append([*core])
                    replica.take(position)
        self._read = len(replica.structure)
        self._cores.add(cores)

    def _meaning(self, level: int) -> list[int]:
        """The candidates of which one is reached whenever a level is; none for a merged term."""
        network, variable = self._replica.network, level >> BITS
        if level not in self._meanings and variable < network.size:
            first = network.first[variable]
            ranks = self._replica.levels.unary_ranks[first : first + network.domains[variable]]
            names = variable << BITS | VALUE | np.flatnonzero(ranks >= level & RANK)
            self._meanings[level] = [self._meanings[name][0] for name in names.tolist()]
        return self._meanings.get(level, [])
