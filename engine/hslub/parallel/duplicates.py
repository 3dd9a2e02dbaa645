"""Threads often find the same core. Only the first copy is kept and passed on."""

from collections.abc import Iterable

from hslub.network.cores import Core, Structure


class KnownCores:
    def __init__(self, structure: Iterable[Structure]) -> None:
        self._levels = {_key(fact) for fact in structure if isinstance(fact, Core)}

    def add(self, core: Core) -> bool:
        """Returns whether the core is new, whatever the order of its levels."""
        before = len(self._levels)
        self._levels.add(_key(core))
        return len(self._levels) > before


def _key(core: Core) -> tuple[int, ...]:
    return tuple(sorted(core.levels))
