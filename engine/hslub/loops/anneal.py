"""Local search: anneal from the best solution, for longer each time."""

import numpy as np

from hslub.search.annealing import Annealer
from hslub.techniques import knob
from hslub.thread.turns import Turn

_WORK_PER_CALL = 5_000_000  # table look-ups between two ticks
_LONGEST = 20_000  # sweeps


def local_search(turn: Turn) -> None:
    view = turn.view
    annealer, random = Annealer(view.flat), view.random
    per_call = max(1, _WORK_PER_CALL // annealer.sweep_work)
    coldest, hottest = annealer.cheapest / 6, annealer.dearest * knob("HOT", 0.5)
    sweeps = 50.0
    while True:
        values = random.integers(view.network.domains) if view.guide is None else view.guide.copy()
        # Costs of very different sizes freeze at different temperatures, so vary the reheating.
        heat = hottest * (coldest / hottest) ** (random.random() ** 2 * 0.7)
        temperatures = np.geomspace(heat, coldest, int(sweeps))
        for begin in range(0, len(temperatures), per_call):
            turn.tick("search")
            seed = int(random.integers(2**62))
            best = annealer.run(values, temperatures[begin : begin + per_call], seed)
            if best is not None:
                turn.offer(best)
        sweeps = min(sweeps * 1.15, _LONGEST)
