"""Solutions from the linear relaxation: by dives, and by neighbourhoods that it suggests.

A dive rounds one column after another. A neighbourhood fixes columns on which the relaxation and
the best solution agree (RINS: Danna, Rothberg and Le Pape 2005), or which the relaxation leaves
whole (RENS: Berthold 2014), and branch and cut solves the rest.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Floats, Ints
from hslub.kernels.search.branch_and_cut import BranchAndCut
from hslub.kernels.search.diving import Diving
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques import simplex
from hslub.techniques.common.exhaustive import WORK
from hslub.techniques.common.neighbourhood_search import Kind, NeighbourhoodSearch
from hslub.techniques.common.neighbourhoods import Neighbourhoods
from hslub.techniques.common.root import Root

_ROOT = np.zeros(0, np.int64)
_GUIDED = 4  # the last rule of diving, which needs a solution
_WHOLE = 1e-4


class _Diver:
    def __init__(self, turn: Turn) -> None:
        replica = turn.replica
        self._turn, self._replica = turn, replica
        self._random, self._regions = np.random.default_rng(replica.seed()), Neighbourhoods(replica)
        # Its bounds are published, but its share of the time must depend on its solutions alone.
        prove = partial(replica.prove, technique=turn.name)
        self._root = Root(turn, lambda relaxation, seed: Diving(*relaxation, seed), prove)
        self._read_root()

    def run(self) -> None:
        turn, replica = self._turn, self._replica
        part = self._solve_part
        ways: dict[str, Callable[[Kind], bool | None]] = {
            "first dive": partial(self._dive, 0),
            "dive without costs": self._dive_without_costs,
            "RENS": partial(part, self._rounded, self._by_reduced_cost),
            "second dive": partial(self._dive, 1),
            "RINS, taken first": partial(part, self._best, self._taken_first),
            "cuts": self._cut,
            "RINS, at random": partial(part, self._best, self._at_random),
            "RINS, by reduced cost": partial(part, self._best, self._by_reduced_cost),
            "RINS, in a region": partial(part, self._best, self._outside_a_region),
            "third dive": partial(self._dive, 2),
            "fourth dive": partial(self._dive, 3),
            "guided dive": partial(self._dive, _GUIDED),
        }
        kinds = [Kind(way, *tuning.DIVING_WEIGHTS[name]) for name, way in ways.items()]
        search = NeighbourhoodSearch(turn, kinds, tuning.Diving.PACE)
        while replica.open:
            search.step()
            if not self._root.is_prepared:
                self._read_root()

    def _read_root(self) -> None:
        search = self._root.prepared()
        self._point, self._reduced_costs = search.point, search.reduced_costs

    def _cut(self, kind: Kind) -> None:
        """A tighter relaxation suggests better solutions."""
        if self._root.cut_further(tuning.Diving.ROUNDS):
            self._read_root()
        else:
            kind.weight = kind.first_weight = 0

    def _dive(self, rule: int, kind: Kind) -> None:
        replica, search = self._replica, self._root.search
        search.steer(rule, 0.5 if kind.runs else 0.01, self._best())
        search.enter(_ROOT, replica.cutoff)

        def enough() -> bool:
            return search.backtracks > tuning.Diving.BACKTRACKS * (
                1 + kind.runs if replica.incumbent is None else tuning.Diving.ONCE_SOLVED
            )

        self._advance(search, enough)
        if search.exhausted:
            self._turn.prove(replica.cutoff)

    def _dive_without_costs(self, kind: Kind) -> None:
        """Where any solution is hard to find, the costs only lead a dive astray."""
        replica, relaxation = self._replica, self._root.relaxation
        program = relaxation.program._replace(offset=0, costs=0 * relaxation.program.costs)
        search = Diving(*relaxation._replace(program=program), replica.seed())
        search.steer(0, 0.5, self._best())
        search.enter(_ROOT, replica.cutoff)
        backtracks = tuning.Diving.BACKTRACKS * replica.random.random()
        self._advance(
            search, lambda: replica.incumbent is not None or search.backtracks > backtracks
        )

    def _solve_part(
        self, aim: Callable[[], Ints], keys: Callable[[Ints], Floats], kind: Kind
    ) -> bool:
        """Columns are fixed as `aim` has them, those with the least `keys` first."""
        root, target = self._root, aim()
        columns = np.flatnonzero(np.bincount(np.abs(root.relaxation.literals) - 1))
        order = columns[np.argsort(keys(target)[columns])]
        ends = root.search.narrowed(order, target, int(kind.part * len(target)))
        search = simplex.search_on(root.relaxation.within(*ends), self._replica.seed())
        effort = 1 + self._turn.time_share.idle
        search.hurry(int(tuning.Diving.PART_ROUNDS * effort))
        search.enter(_ROOT, self._replica.cutoff)
        self._advance(search, lambda: search.work > tuning.Diving.PART_WORK * effort)
        return search.exhausted

    def _advance(self, search: BranchAndCut, enough: Callable[[], bool]) -> None:
        while not (search.exhausted or enough()):
            if (values := search.advance(self._replica.cutoff, WORK)) is not None:
                self._turn.offer(values)
            self._turn.tick("search")

    def _rounded(self) -> Ints:
        return (self._point > 0.5).astype(np.int64)

    def _best(self) -> Ints:
        """Each value's column as the best solution has it, if there is one."""
        replica, literals, target = self._replica, self._root.relaxation.literals, self._rounded()
        if replica.incumbent is not None:
            taken = np.zeros(len(literals), bool)
            taken[replica.network.first + replica.incumbent] = True
            target[np.abs(literals) - 1] = taken == (literals > 0)
        return target

    def _at_random(self, target: Ints) -> Floats:
        """Those on which the relaxation differs come last, here and below."""
        apart = np.abs(self._point - target)
        keys: Floats = (apart > _WHOLE) + apart + self._random.random(len(target))
        return keys

    def _by_reduced_cost(self, target: Ints) -> Floats:
        luck, apart = 0.3 + self._random.random(len(target)), np.abs(self._point - target)
        return luck * np.where(apart > _WHOLE, apart, -np.abs(self._reduced_costs) - 1e-3)

    def _taken_first(self, target: Ints) -> Floats:
        """Few columns have the rarer value, and each of them decides many others."""
        keys: Floats = self._at_random(target) + 3 * (target == (target.mean() > 0.5))
        return keys

    def _outside_a_region(self, target: Ints) -> Floats:
        replica, keys = self._replica, np.zeros(len(target))
        assert replica.incumbent is not None
        size = int(replica.network.size * replica.random.uniform(*tuning.Diving.REGION))
        inside = self._regions.pick(replica.incumbent, size)[replica.network.owner]
        keys[np.abs(self._root.relaxation.literals) - 1] = 10 * inside
        return keys + self._taken_first(target)


def dive(turn: Turn) -> None:
    _Diver(turn).run()


TECHNIQUE = Technique(
    "diving",
    "rounds the linear relaxation, and solves the parts that it leaves open",
    dive,
    simplex.suits,
    only_seeks=True,
    **tuning.CLAIMS["diving"],
)
