"""Neighbourhoods for the learning oracle, which is loaded once and takes each as a subproblem.

Only the problem's own variables are fixed, since those added by decompositions follow from them.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints, Mask, joined
from hslub.parallel.replica import Replica
from hslub.parallel.turn import Turn
from hslub.techniques.common.neighbourhood_search import Kind, NeighbourhoodSearch, redo
from hslub.techniques.common.neighbourhoods import Neighbourhoods

if TYPE_CHECKING:
    from hslub.oracles.learning.minimiser import Minimiser


class _Shape(NamedTuple):
    pick: Callable[[Ints, float], Mask]  # the variables to free, about a given part of all
    fixes: Callable[[Ints], Mask]  # of the others, those that keep their values
    weight: float = 1
    odds: float = tuning.LnsLearning.ODDS


def search_with(turn: Turn, minimiser: "Minimiser") -> NeighbourhoodSearch:
    """There must be a solution."""
    replica, random, tuned = turn.replica, turn.replica.random, tuning.LnsLearning
    solver, followed, solutions = minimiser.solver, replica.incumbent, -1

    def solve(shape: _Shape, kind: Kind) -> bool:
        nonlocal followed, solutions
        incumbent, cost = replica.incumbent, replica.incumbent_cost
        assert incumbent is not None
        if followed is not incumbent or solutions != solver.solutions:
            followed, solutions = incumbent, solver.solutions
            minimiser.follow(incumbent)
        solver.guided, solver.optimistic = random.random() < 0.5, random.random() < 0.5
        minimiser.enter(incumbent, shape.fixes(incumbent) & ~shape.pick(incumbent, kind.part))
        if sideways := random.random() < tuned.SIDEWAYS:
            solver.require_a_saving()
        effort = 1 + search.fruitless // tuned.PATIENCE
        return redo(turn, minimiser, cost + sideways, tuned.WORK * effort, tuned.CONFLICTS * effort)

    shapes = _shapes(replica, minimiser.leading)
    kinds = [Kind(partial(solve, shape), shape.weight, odds=shape.odds) for shape in shapes]
    search = NeighbourhoodSearch(turn, kinds, tuned.PACE)
    return search


def _shapes(replica: Replica, leading_of: Callable[[Ints, Mask], Mask]) -> list[_Shape]:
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

    known: list[tuple[Ints, Mask]] = []

    def leading(incumbent: Ints) -> Mask:
        """Fixing a variable that others define would fix much of those too."""
        if not known or known[0][0] is not incumbent:
            known[:] = [(incumbent, leading_of(incumbent, stated))]
        return known[0][1]

    def stretch(incumbent: Ints, part: float) -> Mask:
        """Leading variables that follow each other in the model, such as some rows of a matrix."""
        places = leading(incumbent).cumsum()
        free: Mask = (places + random.integers(places[-1] + 1)) % (places[-1] + 1) < max(
            2, part * places[-1]
        )
        return free

    shapes = [_Shape(pick, lambda _: stated) for pick in (region, scattered)]
    assert replica.incumbent is not None
    if leading(replica.incumbent).sum() < tuning.LnsLearning.FEW_LEADING * stated.sum():
        shapes += [_Shape(pick, leading) for pick in (region, scattered, stretch)]
    if 2 * boolean.sum() > stated.sum():
        shapes += [_Shape(pick, rarer_values) for pick in (region, scattered)]
    elif network.all_listed:
        shapes.append(_Shape(by_value, lambda _: stated))
    if not network.all_listed:
        shapes += [_Shape(pick, lambda _: listed) for pick in (region, window) if network.size]
        shapes.append(_Shape(window, lambda _: stated))
    for natives in network.natives.values():
        if natives.has_neighbourhoods:
            pick = partial(natives.neighbourhood, network, random=random)
            shapes.append(_Shape(pick, lambda _: listed & stated, *tuning.LnsLearning.OF_NATIVES))
    return shapes
