"""The techniques' figures over all of a run's sessions."""

from collections.abc import Sequence

from hslub.appkit import TechniqueStats


def added(
    earlier: Sequence[TechniqueStats], now: Sequence[TechniqueStats], began: float
) -> tuple[TechniqueStats, ...]:
    """`now` is of a session that began at that solving time."""
    totals = {each.name: each for each in earlier}
    for new in now:
        old = totals.get(new.name, TechniqueStats(new.name))
        totals[new.name] = TechniqueStats(
            new.name,
            round(old.seconds + new.seconds, 3),
            old.raised + new.raised,
            old.lowered + new.lowered,
            old.moved if new.moved is None else round(began + new.moved, 3),
            new.done,
        )
    return tuple(totals.values())
