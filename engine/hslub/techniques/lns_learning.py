"""Large neighbourhood search: fix most of the best solution, and let the learning oracle redo the
rest. The oracle is loaded once, and each neighbourhood is a subproblem in it.

There are several kinds of neighbourhood. Each grows or shrinks until it can just about be finished,
and those that have lately found better solutions are tried more often. Only the problem's own
variables are fixed, since those added by decompositions follow from them.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints, Mask, joined
from hslub.network.network import Network
from hslub.parallel.replica import Replica
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques import learning
from hslub.techniques.common.bandit import Arm, Bandit
from hslub.techniques.common.neighbourhoods import Neighbourhoods
from hslub.techniques.common.oracles import minimiser_for


class _Kind(NamedTuple):
    pick: Callable[[Ints, float], Mask]  # the variables to free, about a given part of all
    fixes: Callable[[Ints], Mask]  # of the others, those that keep their values


def suits(network: Network) -> float:
    return bool(learning.suits(network))


def search_neighbourhoods(turn: Turn) -> None:
    replica, random = turn.replica, turn.replica.random
    turn.wait_until(lambda: replica.incumbent is not None)
    minimiser, fruitless = minimiser_for(turn), 0
    bandit = Bandit(_arms(replica), worth=2, memory=0.94)
    solver, followed = minimiser.solver, None
    while replica.incumbent is not None:
        kind, began = (arm := bandit.next()).way, turn.seconds
        incumbent, cost = replica.incumbent, replica.incumbent_cost
        if incumbent is not followed:
            minimiser.follow(followed := incumbent)
        solver.guided, solver.optimistic = random.random() < 0.5, random.random() < 0.5
        minimiser.enter(
            incumbent, kind.fixes(incumbent) & ~kind.pick(incumbent, arm.size / (1 + arm.size))
        )
        sideways = (
            random.random() < tuning.LnsLearning.SIDEWAYS
        )  # to a different solution that may cost the same
        minimiser.seek_below(cost + sideways)
        if sideways:
            solver.require_a_saving()
        effort = 1 + fruitless // tuning.LnsLearning.PATIENCE
        found, finished = minimiser.descend(
            tuning.LnsLearning.WORK * effort, tuning.LnsLearning.CONFLICTS * effort
        )
        solver.leave()
        if found is not None:
            followed = None
            turn.offer(found)
        turn.tick()
        arm.resize(finished, 1.16, 1e3)
        bandit.note(arm, turn.seconds - began, replica.incumbent_cost < cost)
        fruitless = 0 if replica.incumbent_cost < cost else fruitless + 1


def _arms(replica: Replica) -> list[Arm[_Kind]]:
    """The size of each is the odds that a variable is freed."""
    network, random = replica.network, np.random.default_rng(replica.seed())
    regions, count = Neighbourhoods(replica), network.variables
    stated = joined([np.arange(network.size) < replica.job.stated, network.integers.stated], bool)
    listed = np.arange(count) < network.size
    boolean = stated & np.append(network.domains == 2, np.zeros(count - network.size, bool))

    def region(incumbent: Ints, part: float) -> Mask:
        return regions.pick_quickly(incumbent, int(part * count))

    def scattered(incumbent: Ints, part: float) -> Mask:
        return random.random(count) < part

    def by_value(incumbent: Ints, part: float) -> Mask:
        """Those with one of a few values, such as the tasks of some machines."""
        values, groups = np.unique(incumbent, return_inverse=True)
        return random.permutation(len(values))[groups] < max(2, part * len(values))

    def window(incumbent: Ints, part: float) -> Mask:
        """The integers within a span of values, such as a period of a schedule, and the listed
        variables that share a function with them."""
        order = network.size + incumbent[network.size :].argsort()
        size = max(2, int(part * len(order)))
        first = random.integers(-size // 2, max(len(order) - size // 2, 1))
        free = np.zeros(count, bool)
        free[order[max(first, 0) : first + size]] = True
        return free | listed & network.members(network.touching(free))

    def rarer_values(incumbent: Ints) -> Mask:
        """Of Booleans only those with the rarer value. Where a set of Booleans encodes a choice,
        that frees the whole choice."""
        rare = 2 * incumbent[boolean].sum() < boolean.sum()
        kept: Mask = stated & (~boolean | (incumbent == rare))
        return kept

    kinds = [_Kind(pick, lambda _: stated) for pick in (region, scattered)]
    if 2 * boolean.sum() > stated.sum():
        kinds += [_Kind(pick, rarer_values) for pick in (region, scattered)]
    elif network.all_listed:
        kinds.append(_Kind(by_value, lambda _: stated))
    if not network.all_listed:
        kinds += [_Kind(pick, lambda _: listed) for pick in (region, window) if network.size]
        kinds.append(_Kind(window, lambda _: stated))
    arms = [Arm(kind, size=0.3) for kind in kinds]
    for natives in network.natives.values():
        if natives.has_neighbourhoods:
            pick = partial(natives.neighbourhood, network, random=random)
            arms.append(Arm(_Kind(pick, lambda _: listed & stated), weight=3, size=0.05))
    return arms


TECHNIQUE = Technique(
    "lns-learning",
    "solves a part of the best solution again, learning from conflicts",
    search_neighbourhoods,
    suits,
    integers=True,
    only_seeks=True,
    **tuning.CLAIMS["lns-learning"],
)
