"""Local search: anneal the best solution, or one region of it, for longer each time."""

import numpy as np
from numpy.typing import NDArray

from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.techniques.common.neighbourhoods import Neighbourhoods

_WORK_PER_CALL = 10_000_000  # table look-ups between two ticks
_LONGEST = 3000  # sweeps
_SMALLEST_REGION = 100  # variables


def local_search(turn: Turn) -> None:
    from hslub.techniques.common.annealer import Annealer

    view, network, random = turn.view, turn.view.network, turn.view.random
    annealer, regions, sweeps = Annealer(view.flat), Neighbourhoods(view), 100
    while True:
        values = random.integers(network.domains) if view.guide is None else view.guide.copy()
        free = np.arange(network.size)
        if view.guide is not None and network.size > _SMALLEST_REGION and sweeps > 200:
            # Over a whole large network, luck in one place is cancelled by bad luck in another.
            size = _SMALLEST_REGION * (network.size / _SMALLEST_REGION) ** random.random() ** 2
            free = np.flatnonzero(regions.pick(values, int(size)))
        temperatures = _cooling(annealer.soft, sweeps, random)
        per_call = 4 + _WORK_PER_CALL * network.size // (annealer.sweep_work * len(free))
        for begin in range(0, len(temperatures), per_call):
            turn.tick("search")
            seed = int(random.integers(2**62))
            best = annealer.run(values, free, temperatures[begin : begin + per_call], seed)
            if best is not None:
                turn.offer(best)
        sweeps = min(sweeps * 4 // 3, _LONGEST)


def _cooling(
    costs: NDArray[np.float64], sweeps: int, random: np.random.Generator
) -> NDArray[np.float64]:
    """Costs of each size freeze at their own temperature. Linger at one, mostly a dear one's."""
    coldest, odds = costs[len(costs) // 50] / 12, costs ** random.choice([0, 1, 1])
    heat = max(coldest, random.choice(costs, p=odds / odds.sum()) * random.uniform(0.15, 0.45))
    frozen = max(coldest, heat / 3)
    return np.append(np.geomspace(heat, frozen, sweeps), np.geomspace(frozen, coldest, sweeps // 3))


TECHNIQUE = Technique(
    "annealing",
    "changes one variable at a time, by simulated annealing",
    local_search,
    lb=Claim(0.25, delay=12),
    ub=Claim(delay=1),
)
