"""Merging by cores: the OLL rule, stratified, with or without weight-aware core extraction."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate
from random import Random

from hslub.network.cores import SERIAL_BITS, Merge
from hslub.network.levels import BITS
from hslub.network.objective import Objective
from hslub.oracles import Outcome
from hslub.oracles.sat.oracle import Oracle
from hslub.oracles.shrinking import shrunk

_DEEPEST_COUNT = 8  # a counter is not built further than this just to forbid its top
_LARGE_CORE = 100  # levels
_FEWEST_FOR_A_DROP = 20  # conflicts
_MOST_ASSUMPTIONS = 2_000_000  # over all tries at shrinking one core
_CONFLICTS = 500  # for each try at dropping a level from a core


class Merging:
    """Rewrites `objective` until its bound meets the cutoff or is the cost of a solution."""

    def __init__(
        self,
        oracle: Oracle,
        objective: Objective,
        chain: int,
        new_term: Callable[[], int],
        random: Random,
        eager: bool = False,
    ) -> None:
        """If `eager`, each new term is asked about at once, not when all others are satisfied."""
        self._oracle, self._objective, self._chain = oracle, objective, chain
        self._new_term, self._eager = new_term, eager
        self._turned, self._way = random.random(), random.choice([1, -1])

    def merges(
        self,
        cutoff: Callable[[], int],
        listed: int | None = None,
        on_bound: Callable[[int], object] = lambda _: None,
    ) -> Iterator[Merge]:
        """When this ends, no solution costs less than the bound or the cutoff.

        With `listed` it goes on past each optimum, to those that differ in so many first variables.
        `on_bound` hears what a large core proves, since shrinking it may take long.
        """
        objective = self._objective
        self._harden(cutoff())
        threshold = self._lowered(None) or 1
        asked = self._stratum(threshold)
        while objective.bound < cutoff():
            core = self._oracle.check(list(asked.values()))
            if isinstance(core, list):
                if len(core) >= _LARGE_CORE:
                    on_bound(objective.bound + min(map(objective.weight, core)))
                merge = self._merge(core)
                yield merge
                for level in merge.levels:
                    if higher := objective.above(level - 1, threshold):
                        asked[level >> BITS] = higher
                    else:
                        del asked[level >> BITS]
                if self._eager and (count := objective.above(merge.term << BITS, threshold)):
                    asked[merge.term] = count
                continue
            # Only now are the new merged terms asked about, or else lighter levels.
            satisfied, hardened = set(asked.values()), self._harden(cutoff())
            asked = self._stratum(threshold)
            while not hardened and satisfied.issuperset(asked.values()):
                if threshold == 1 or (lower := self._lowered(threshold)) is None:
                    if listed is None:
                        return
                    self._oracle.exclude_last(listed)
                    break
                threshold = lower
                asked = self._stratum(threshold)

    def _merge(self, core: list[int]) -> Merge:
        objective, term = self._objective, self._new_term()
        levels = tuple(smaller_core(self._oracle, objective, core, _CONFLICTS))
        objective.merge(term, levels, 1)
        merge = self._oracle.definitions[term] = Merge(
            term, levels, 1, self._chain, objective.bound
        )
        self._oracle.require(levels)
        return merge

    def _stratum(self, threshold: int) -> dict[int, int]:
        """Each term's lowest level that weighs enough.

        Their order decides which cores come first, and with them how hard the rest will be, so
        each attempt starts somewhere else.
        """
        objective = self._objective
        firsts = (objective.above(term << BITS, threshold) for term in objective.weights)
        levels = [level for level in firsts if level]
        own = sum(level >> BITS < 1 << SERIAL_BITS for level in levels)
        cut = int(self._turned * own)
        levels[:own] = (levels[cut:own] + levels[:cut])[:: self._way]
        return {level >> BITS: level for level in levels}

    def _harden(self, cutoff: int) -> bool:
        """Forbid the levels that cost the whole gap. Returns whether there were any."""
        gap, hardened = cutoff - self._objective.bound, False
        for term, weights in self._objective.weights.items():
            if sum(weights) >= gap > 0:
                index = bisect_left(list(accumulate(weights)), gap)
                if index < _DEEPEST_COUNT or term not in self._oracle.definitions:
                    self._oracle.forbid(term << BITS | index + 1)
                    del weights[index:]
                    hardened = True
        return hardened

    def _lowered(self, threshold: int | None) -> int | None:
        """The next threshold: a little under the heaviest weight below this one."""
        weights = (weight for own in self._objective.weights.values() for weight in own)
        heaviest = max((w for w in weights if threshold is None or w < threshold), default=0)
        return heaviest * 9 // 10 + 1 if heaviest else None


def smaller_core(
    oracle: Oracle, objective: Objective, core: list[int], conflicts: int
) -> list[int]:
    """Its lightest levels go first. After a try runs out of conflicts, later ones get fewer."""

    def refute(levels: list[int]) -> list[int] | None:
        nonlocal conflicts
        if (failed := oracle.check(levels, conflicts)) is Outcome.UNDECIDED:
            conflicts = max(conflicts // 4, _FEWEST_FOR_A_DROP)
        return failed if isinstance(failed, list) else None

    heaviest_first = sorted(core, key=objective.weight, reverse=True)
    return shrunk(heaviest_first, refute, _MOST_ASSUMPTIONS // len(core))
