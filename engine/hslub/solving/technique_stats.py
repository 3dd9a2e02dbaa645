"""What each technique has cost and given."""

from collections.abc import Mapping

from hslub.parallel.pool import Pool
from hslub.parallel.stats import TechniqueStats

_NOT_TECHNIQUES = {"checkpoint", "given"}


class TechniqueTracker:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._moved: dict[str, float] = {}

    def note(self, elapsed: float) -> None:
        self._moved |= dict.fromkeys(self._pool.movers - _NOT_TECHNIQUES, round(elapsed, 3))
        self._pool.movers.clear()

    def figures(self, seconds: Mapping[str, float]) -> tuple[TechniqueStats, ...]:
        pool, units = self._pool, self._pool.problem.units
        raised, lowered = (pool.saved, pool.proved) if units.maximize else (pool.proved, pool.saved)
        searched = {
            n: round(s.whole.closed, 6) for n, s in pool.searches.items() if s.whole.branched
        }
        return tuple(
            TechniqueStats(
                name,
                round(seconds.get(name, 0.0), 3),
                raised[name] / 10**units.decimals,
                lowered[name] / 10**units.decimals,
                self._moved.get(name),
                searched.get(name),
            )
            for name in {**self._moved, **seconds}
        )
