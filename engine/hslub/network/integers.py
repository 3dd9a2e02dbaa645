"""A network's integers and the constraints on them: their costs, and their normal form."""

from itertools import pairwise

import numpy as np

from hslub.kernels.arrays import (
    NUMBER,
    Circuits,
    Costs,
    Integers,
    Ints,
    Linears,
    Mask,
    Resources,
    lengths,
    owners,
    starts,
    sums,
)


def distances(integers: Integers, values: Ints) -> Ints:
    """How far each integer is from its cheaper end."""
    return np.where(integers.slopes < 0, integers.high - values, values - integers.low)


def integer_costs(integers: Integers, values: Ints, top: int) -> Costs:
    """A value outside its range is forbidden."""
    inside = (integers.low <= values) & (values <= integers.high)
    costs: Costs = np.abs(integers.slopes) * (distances(integers, values) * inside)
    costs[~inside] = top
    return costs


def affordable(integers: Integers, gap: int) -> Integers:
    """Without the values that cost the whole gap. An integer with one value has no slope."""
    low, high, slopes, stated = integers
    reach = np.minimum((gap - 1) // np.maximum(np.abs(slopes), 1), high - low).astype(np.int64)
    low, high = np.where(slopes < 0, high - reach, low), np.where(slopes > 0, low + reach, high)
    return Integers(low, high, slopes * (low < high), stated)


def broken_linears(linears: Linears, values: Ints) -> Mask:
    own = values[linears.variables]
    factors = np.where(linears.values == NUMBER, own, own == linears.values)
    return sums(linears.coefficients * factors, linears.starts) < linears.bounds


def overloaded(resources: Resources, values: Ints) -> Mask:
    begins, owner = values[resources.variables] + resources.offsets, owners(resources.starts)
    changes, owner = np.append(resources.demands, -resources.demands), np.tile(owner, 2)
    order = np.lexsort((changes, np.append(begins, begins + resources.durations), owner))
    over = changes[order].cumsum() > resources.capacities[owner[order]]
    return np.bincount(owner[order][over], minlength=len(resources.capacities)) > 0


def broken_circuits(circuits: Circuits, values: Ints) -> Mask:
    taken = (circuits.variables < 0) | (np.append(values, 0)[circuits.variables] == circuits.values)
    broken = []
    for (begin, end), nodes in zip(pairwise(circuits.starts), circuits.nodes.tolist(), strict=True):
        arcs = begin + np.flatnonzero(taken[begin:end])
        following = dict(zip(*(ends[arcs].tolist() for ends in circuits[3:5]), strict=True))
        node, steps = following.pop(0, None), 1
        while node:
            node, steps = following.pop(node, None), steps + 1
        broken.append(node is None or not steps == nodes == len(arcs))
    return np.array(broken, bool)


def reduced_linears(linears: Linears, first: Ints, renamed: Ints, numbers: Ints) -> Linears:
    """Over fewer values. `renamed` has each cell's new value and `numbers` each variable's new
    number, the integers' too; both have -1 for what is gone."""
    values, variables = _renamed(linears, first, renamed), numbers[linears.variables]
    certain = (values >= 0) & (variables < 0)
    kept = ((values >= 0) | (linears.values == NUMBER)) & ~certain
    items = variables[kept], values[kept], linears.coefficients[kept]
    bounds = linears.bounds - sums(linears.coefficients * certain, linears.starts)
    return Linears(starts(kept)[linears.starts], *items, bounds)


def reduced_circuits(circuits: Circuits, first: Ints, renamed: Ints, numbers: Ints) -> Circuits:
    """As `reduced_linears`."""
    values, certain = _renamed(circuits, first, renamed), circuits.variables < 0
    variables, kept = np.append(numbers, -1)[circuits.variables], certain | (values >= 0)
    arcs = variables[kept], values[kept], circuits.tails[kept], circuits.heads[kept]
    return Circuits(starts(kept)[circuits.starts], *arcs, circuits.nodes)


def without_settled(circuits: Circuits) -> tuple[Circuits, bool]:
    """Without those whose arcs are all certain; and whether one of them is broken."""
    open_ = sums(circuits.variables >= 0, circuits.starts) > 0
    if open_.all():
        return circuits, False

    def some(chosen: Mask) -> Circuits:
        sizes = lengths(circuits.starts)
        variables, values, tails, heads = (field[chosen.repeat(sizes)] for field in circuits[1:5])
        edges = starts(sizes[chosen])
        return Circuits(edges, variables, values, tails, heads, circuits.nodes[chosen])

    return some(open_), bool(broken_circuits(some(~open_), np.zeros(0, np.int64)).any())


def _renamed(items: Linears | Circuits, first: Ints, renamed: Ints) -> Ints:
    values, listed = np.full(len(items.values), -1), (items.values >= 0) & (items.variables >= 0)
    values[listed] = renamed[first[items.variables[listed]] + items.values[listed]]
    return values
