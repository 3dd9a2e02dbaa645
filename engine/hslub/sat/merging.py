"""Merging by cores: the OLL rule, stratified, with weight-aware core extraction."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate

from hslub.model.facts import Merge
from hslub.model.levels import BITS
from hslub.model.objective import Objective
from hslub.sat.cores import shrunk
from hslub.sat.oracle import Oracle
from hslub.techniques import enabled, knob

_DEEPEST_COUNT = 8  # a counter is not built further than this just to forbid its top


class Merging:
    """Rewrites `objective` until its bound meets the cutoff or is the cost of a solution."""

    def __init__(
        self,
        oracle: Oracle,
        objective: Objective,
        cutoff: Callable[[], int],
        new_term: Callable[[], int],
        chain: int,
    ) -> None:
        self._oracle, self._objective = oracle, objective
        self._cutoff, self._new_term, self._chain = cutoff, new_term, chain
        self._conflicts = int(knob("CONF", 500))

    def merges(self) -> Iterator[Merge]:
        """When this ends, no solution costs less than the bound or the cutoff."""
        objective = self._objective
        self._harden()
        threshold = self._lowered(None) or 1
        asked = self._stratum(threshold)
        while objective.bound < self._cutoff():
            core = self._oracle.check(list(asked.values()))
            if isinstance(core, list):
                merge = self._merge(core)
                yield merge
                for level in merge.levels:
                    if higher := objective.above(level - 1, threshold):
                        asked[level >> BITS] = higher
                    else:
                        del asked[level >> BITS]
                if not enabled("weight-aware") and (
                    count := objective.above(merge.term << BITS, threshold)
                ):
                    asked[merge.term] = count
                continue
            # Only now are the new merged terms asked about, or else lighter levels.
            satisfied, hardened = set(asked.values()), self._harden()
            asked = self._stratum(threshold)
            while not hardened and satisfied.issuperset(asked.values()):
                if (lower := self._lowered(threshold)) is None:
                    return
                threshold = lower
                asked = self._stratum(threshold)

    def _merge(self, core: list[int]) -> Merge:
        oracle = self._oracle
        core = shrunk(oracle, self._objective, core, self._conflicts, int(knob("TRIES", 10000)))
        term, floor = self._new_term(), 1
        oracle.definitions[term] = Merge(term, tuple(core), floor, self._chain)
        oracle.require(core)
        while floor < len(core) and knob("EXH", 1):
            further = term << BITS | floor + 1
            if not isinstance(oracle.check([further], self._conflicts), list):
                break
            oracle.require([further])
            floor += 1
        merge = Merge(term, tuple(core), floor, self._chain)
        self._objective.merge(merge)
        return merge

    def _stratum(self, threshold: int) -> dict[int, int]:
        """Each term's lowest level that weighs enough, heaviest first."""
        objective = self._objective
        firsts = (objective.above(term << BITS, threshold) for term in objective.weights)
        levels = [level for level in firsts if level]
        if knob("SORT", 1):
            levels.sort(key=objective.weight, reverse=True)
        return {level >> BITS: level for level in levels}

    def _harden(self) -> bool:
        """Forbid the levels that cost the whole gap. Returns whether there were any."""
        gap, hardened = self._cutoff() - self._objective.bound, False
        for term, weights in self._objective.weights.items():
            if sum(weights) >= gap > 0:
                index = bisect_left(list(accumulate(weights)), gap)
                if index < _DEEPEST_COUNT or term not in self._oracle.definitions:
                    self._oracle.forbid(term << BITS | index + 1)
                    del weights[index:]
                    hardened = True
        return hardened

    def _lowered(self, threshold: int | None) -> int | None:
        """The next threshold: half the heaviest weight below this one."""
        weights = (weight for own in self._objective.weights.values() for weight in own)
        heaviest = max((w for w in weights if threshold is None or w < threshold), default=0)
        return heaviest * int(knob("STR", 50)) // 100 + 1 if heaviest else None
