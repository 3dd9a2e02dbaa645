"""Local search: anneal from the best solution, for longer each time."""

import numpy as np

from hslub.search.annealing import Annealer
from hslub.thread.turns import Turn

_WORK_PER_CALL = 5_000_000  # table look-ups between two ticks
_LONGEST = 6000  # sweeps


def local_search(turn: Turn) -> None:
    view = turn.view
    annealer, random = Annealer(view.flat), view.random
    per_call = max(1, _WORK_PER_CALL // annealer.sweep_work)
    costs, sweeps = annealer.soft, 100
    coldest = costs[len(costs) // 50] / 12
    while True:
        values = random.integers(view.network.domains) if view.guide is None else view.guide.copy()
        # Costs of each size freeze at their own temperature. Linger at one, mostly a dear one's.
        odds = costs ** random.choice([0, 1, 1])
        heat = max(coldest, random.choice(costs, p=odds / odds.sum()) * random.uniform(0.2, 0.5))
        frozen = max(coldest, heat / 3)
        temperatures = np.append(
            np.geomspace(heat, frozen, sweeps), np.geomspace(frozen, coldest, sweeps // 4)
        )
        for begin in range(0, len(temperatures), per_call):
            turn.tick("search")
            seed = int(random.integers(2**62))
            best = annealer.run(values, temperatures[begin : begin + per_call], seed)
            if best is not None:
                turn.offer(best)
        sweeps = min(sweeps * 4 // 3, _LONGEST)
