"""Connected sets of variables to solve again."""

import heapq

import numpy as np

from hslub.network.network import Ints, Mask
from hslub.parallel.view import View

_STYLES = ((0.01, 0.0), (3.0, 0.0), (1.0, 1.0), (4.0, 1.0))  # weights of luck and of a link


class Neighbourhoods:
    def __init__(self, view: View) -> None:
        self._random, self._count = view.random, view.network.size
        self._flat = view.flat
        self._graph = [list(around) for around in view.network.neighbours]

    def pick(self, guide: Ints, size: int) -> Mask:
        """Grow from a random variable: breadth first, at random, or towards the most linked."""
        random, wanted = self._random, max(2, size)
        noise, per_link = _STYLES[random.integers(len(_STYLES))]
        luck = (random.random(self._count) * noise).tolist()
        free = np.zeros(self._count, bool)
        rank: dict[int, float] = {}
        frontier = [(0.0, self._root(guide))]
        for taken in range(wanted):
            while frontier and free[frontier[0][1]]:
                heapq.heappop(frontier)
            variable = heapq.heappop(frontier)[1] if frontier else int(random.integers(self._count))
            free[variable] = True
            for other in self._graph[variable]:
                rank[other] = rank.get(other, taken / wanted + luck[other]) - per_link
                heapq.heappush(frontier, (rank[other], other))
        return free

    def _root(self, guide: Ints) -> int:
        """Mostly a variable of a function that costs something, the dearer the likelier."""
        flat, random = self._flat, self._random
        odds = np.sqrt(flat.entries[flat.positions(guide)].astype(float))
        if not odds.any() or random.random() < 0.3:
            return int(random.integers(self._count))
        function = random.choice(len(odds), p=odds / odds.sum())
        return int(flat.slot_variables[random.integers(*flat.slot_starts[function : function + 2])])
