"""Local search: anneal the best solution, or one region of it, and keep the parts that gained."""

from random import Random

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Floats
from hslub.network.crossover import crossed
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.neighbourhoods import Neighbourhoods
from hslub.techniques.common.scoring import annealer, is_scored, soft_costs


def suits(network: Network) -> bool:
    integers = len(network.integers.low) + bool(network.natives)
    return is_scored(network) and network.size >= tuning.Annealing.LISTED_PER_INTEGER * integers


def local_search(turn: Turn) -> None:
    replica, network, random = turn.replica, turn.replica.network, turn.replica.random
    soft, regions, longest = soft_costs(network), Neighbourhoods(replica), tuning.Annealing.FIRST
    annealing = annealer(network, soft[-1], replica.seed())
    while True:
        values = network.cheapest_assignment() if replica.incumbent is None else replica.incumbent
        free, sweeps = np.ones(network.variables, bool), longest
        if (
            replica.incumbent is not None
            and network.size > tuning.Annealing.SMALLEST_REGION
            and longest > tuning.Annealing.BRIEF
        ):
            if random.random() < tuning.Annealing.REGIONS:
                size = (
                    tuning.Annealing.SMALLEST_REGION
                    * (network.size / tuning.Annealing.SMALLEST_REGION) ** random.random() ** 2
                )
                free = regions.pick(values, int(size))
            else:
                values = random.choice([values, annealing.current])
                sweeps = int(
                    tuning.Annealing.BRIEF
                    * (longest / tuning.Annealing.BRIEF) ** random.random() ** 2
                )
        annealing.start(values, free)
        cascading = replica.incumbent is not None and random.random() < tuning.Annealing.CASCADES
        # Many costs at once may hold a variable in place, as in a dense cut.
        margins = np.sort([annealing.margin(random.randrange(network.size)) for _ in range(9)])
        costs = (
            np.append(soft[len(soft) // 50], margins[4:] * 1.5)
            if margins[4] > soft[0] and random.random() < tuning.Annealing.BY_MARGINS
            else soft
        )
        temperatures = _cooling(
            costs, 3 + sweeps // tuning.Annealing.CASCADE_SWEEPS if cascading else sweeps, random
        )
        while len(temperatures):
            turn.tick("search")
            done, best = annealing.run(temperatures, tuning.Annealing.WORK, cascading)
            temperatures = temperatures[done:]
            if best is not None:
                turn.offer(best)
        if replica.incumbent is not None:
            turn.offer(crossed(network, replica.incumbent, annealing.current))
        longest = (
            longest * 4 // 3
            if longest < tuning.Annealing.LONG
            else longest + tuning.Annealing.BRIEF // 5
        )


def _cooling(costs: Floats, sweeps: int, random: Random) -> Floats:
    """Costs of each size freeze at their own temperature. Linger at one, mostly a dear one's."""
    coldest = costs[len(costs) // 50] * tuning.Annealing.COLDEST
    odds = costs ** random.choice([0, 1, 1])
    heat = max(
        coldest,
        costs[odds.cumsum().searchsorted(random.random() * odds.sum() * 0.999)]
        * random.uniform(*tuning.Annealing.HEATS),
    )
    frozen = max(coldest, heat / 3)
    return np.append(np.geomspace(heat, frozen, sweeps), np.geomspace(frozen, coldest, sweeps // 3))


TECHNIQUE = Technique(
    "annealing",
    "changes one variable at a time, by simulated annealing",
    local_search,
    suits,
    integers=True,
    only_seeks=True,
    **tuning.CLAIMS["annealing"],
)
