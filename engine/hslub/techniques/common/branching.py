"""Depth-first search of a binary network, keeping soft arc consistency by message passing.

An arc is a table seen from one of its variables, and its message is what the table has handed to
that variable's values. Whatever the messages, totals are unchanged; they are only ever moved so
that no table goes negative, which makes the sum of the variables' least costs a lower bound.
"""

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.compiled import compiled
from hslub.network.network import Ints, Network, joined, starts

Small = NDArray[np.int32]
Values = NDArray[np.uint32]
Floats = NDArray[np.float64]

_RESOLUTION = 1 << 22  # the gap in scaled costs: fine enough to share out, and safe in 32 bits
_DEEPEST_MESSAGE = -(1 << 28)
_MOST_ENTRIES = 20_000_000  # in the tables, and again in the stack of messages
_WORTH_A_SWEEP = 0.1  # of the gap at a node: what a sweep must gain to earn another
_HALVED_ABOVE = 8  # values
_WORK_PER_CALL = 20_000_000


class Tree:
    """A search that can be carried on a little at a time."""

    def __init__(self, network: Network, cutoff: int, discrepancies: int = 1 << 40) -> None:
        """With few `discrepancies` (second branches on one path) the search proves nothing."""
        self._constant, self._gap = network.constant, cutoff - network.constant
        width = _width(network)
        ends = joined(block.scopes for block in network.blocks)  # arc 2t and its reverse 2t + 1
        self._tables = np.zeros((len(ends), width, width), np.int32)
        arc = 0
        for block in network.blocks:
            count, rows, columns = block.costs.shape
            costs = self._scaled(block.costs)
            self._tables[arc : arc + 2 * count : 2, :rows, :columns] = costs
            self._tables[arc + 1 : arc + 2 * count : 2, :columns, :rows] = costs.transpose(0, 2, 1)
            arc += 2 * count
        inside = np.arange(width) < network.domains[:, None]
        self._unary = np.zeros(inside.shape, np.int64)
        self._unary[inside] = self._scaled(network.unary)
        self._graph = (
            starts(np.bincount(ends, minlength=network.size)),
            np.argsort(ends, kind="stable"),
            ends[np.arange(len(ends)) ^ 1],
        )
        self._weights = self._tables.mean(axis=(1, 2)) + 1
        depth = _depth(network)
        live = np.tile(np.arange(width, dtype=np.uint32), (depth, network.size, 1))
        self._cursor = np.array([0, -1])  # the top of the stack, and the variable that failed last
        self._stack = (
            live,  # each variable's remaining values come first in its row
            np.tile(network.domains, (depth, 1)),
            np.zeros((depth, len(ends), width), np.int32),
            np.ones(depth),  # each node's share of the tree, counting two branches as equal
            np.zeros(depth, np.int64),  # the variable that it was split on
            np.full(depth, discrepancies),
        )
        self._nodes = max(1, _WORK_PER_CALL // (1 + self._tables.size + self._unary.size))
        self.explored = 0.0

    @staticmethod
    def fits(network: Network) -> bool:
        rows = 2 * sum(len(block.scopes) for block in network.blocks) + network.size
        return rows * _width(network) * max(_width(network), _depth(network)) <= _MOST_ENTRIES

    @property
    def exhausted(self) -> bool:
        return bool(self._cursor[0] < 0)

    def advance(self, cutoff: int) -> Ints | None:
        """Search a little for costs below `cutoff`. Returns an assignment that may be one."""
        limit = (cutoff - 1 - self._constant) * _RESOLUTION // self._gap + 1
        leaf = np.full(len(self._unary), -1)
        arrays = (self._tables, self._unary, *self._graph, self._weights, *self._stack)
        self.explored += _search(*arrays, self._cursor, limit, self._nodes, leaf)
        return None if leaf[0] < 0 else leaf

    def _scaled(self, costs: NDArray[np.int64]) -> Ints:
        """Rounded down, so that bounds stay bounds."""
        capped = np.minimum(costs, self._gap)
        if self._gap >= 1 << 40:
            capped = capped.astype(object)
        scaled: Ints = (capped * _RESOLUTION // self._gap).astype(np.int64)
        return scaled


def _width(network: Network) -> int:
    return int(network.domains.max())


def _depth(network: Network) -> int:
    return 2 + int((np.ceil(np.log2(network.domains)) + _HALVED_ABOVE).sum())


@compiled
def _sweep(
    tables: Small,
    arc_starts: Ints,
    arcs: Ints,
    targets: Ints,
    live: Values,
    sizes: Ints,
    messages: Small,
    costs: Ints,
    floors: Ints,
    limit: int,
    way: int,
) -> int:
    """Gather on each variable in turn, prune its values, and pass the rest on to later ones."""
    count, bound = len(sizes), 0
    for variable in range(count):
        bound += floors[variable]
    for step in range(count):
        variable = step if way > 0 else count - 1 - step
        size, behind, ahead = sizes[variable], 0, 0
        for index in range(arc_starts[variable], arc_starts[variable + 1]):
            arc = arcs[index]
            other = targets[arc]
            if (other - variable) * way > 0:
                ahead += sizes[other] > 1
                continue
            behind += sizes[other] > 1
            for i in range(size):
                value, least = live[variable, i], 1 << 30
                for j in range(sizes[other]):
                    partner = live[other, j]
                    least = min(least, tables[arc, value, partner] - messages[arc ^ 1, partner])
                costs[variable, value] += least - messages[arc, value]
                messages[arc, value] = least
        floor = 1 << 60
        for i in range(size):
            floor = min(floor, costs[variable, live[variable, i]])
        bound += floor - floors[variable]
        floors[variable] = floor
        if bound >= limit:
            break
        sizes[variable] = 0
        for i in range(size):
            value = live[variable, i]
            excess = costs[variable, value] - floor
            if bound + excess >= limit:
                continue
            live[variable, sizes[variable]] = value
            sizes[variable] += 1
            share = excess // max(ahead, behind, 1)
            for index in range(arc_starts[variable], arc_starts[variable + 1]):
                arc = arcs[index]
                onward = (targets[arc] - variable) * way > 0 and sizes[targets[arc]] > 1
                if onward and messages[arc, value] > _DEEPEST_MESSAGE:
                    messages[arc, value] -= share
                    costs[variable, value] -= share
    return bound


@compiled
def _search(
    tables: Small,
    unary: Ints,
    arc_starts: Ints,
    arcs: Ints,
    targets: Ints,
    weights: Floats,
    lives: Values,
    all_sizes: Ints,
    all_messages: Small,
    shares: Floats,
    branched: Ints,
    allowed: Ints,
    cursor: Ints,
    limit: int,
    nodes: int,
    leaf: Ints,
) -> float:
    """Visit some nodes, or up to a leaf. Returns the share of the tree that this has closed."""
    count, closed = len(unary), 0.0
    costs, floors = np.empty_like(unary), np.empty_like(leaf)
    for _ in range(nodes):
        top = cursor[0]
        if top < 0:
            break
        if allowed[top] < 0:
            cursor[0] -= 1
            continue
        live, sizes, messages = lives[top], all_sizes[top], all_messages[top]
        bound = 0
        for variable in range(count):
            floors[variable] = 1 << 60
            for i in range(sizes[variable]):
                value = live[variable, i]
                cost = unary[variable, value]
                for index in range(arc_starts[variable], arc_starts[variable + 1]):
                    cost += messages[arcs[index], value]
                costs[variable, value] = cost
                floors[variable] = min(floors[variable], cost)
            bound += floors[variable]
        sweeps = 0
        while bound < limit:
            before, way = bound, 1 - 2 * (sweeps % 2)
            bound = _sweep(
                tables, arc_starts, arcs, targets, live, sizes, messages, costs, floors, limit, way
            )
            sweeps += 1
            if sweeps >= 2 and bound - before < _WORTH_A_SWEEP * (limit - bound):
                break

        # The variable that failed last, or else the one with few values and heavy tables.
        chosen, urgency = -1, 0.0
        for variable in range(count):
            if bound < limit and sizes[variable] > 1:
                pull = np.inf if variable == cursor[1] else 1e-9
                for index in range(arc_starts[variable], arc_starts[variable + 1]):
                    if sizes[targets[arcs[index]]] > 1:
                        pull += weights[arcs[index]] / sizes[variable]
                if pull > urgency:
                    chosen, urgency = variable, pull
        if chosen < 0:
            closed += shares[top]
            cursor[0], cursor[1] = top - 1, branched[top]
            if bound >= limit:
                continue
            for variable in range(count):
                leaf[variable] = live[variable, 0]
            break

        for variable in range(count):
            all_sizes[top + 1, variable] = sizes[variable]
            for i in range(sizes[variable]):
                value = lives[top + 1, variable, i] = live[variable, i]
                for index in range(arc_starts[variable], arc_starts[variable + 1]):
                    all_messages[top + 1, arcs[index], value] = messages[arcs[index], value]
        # The first branch keeps the cheapest value: alone, or with its half of the domain.
        size, best = sizes[chosen], 0
        for i in range(size):
            if costs[chosen, live[chosen, i]] < costs[chosen, live[chosen, best]]:
                best = i
        sizes[chosen] = all_sizes[top + 1, chosen] = 0
        for i in range(size):
            first = (2 * i < size) == (2 * best < size) if size > _HALVED_ABOVE else i == best
            node = top + 1 if first else top
            lives[node, chosen, all_sizes[node, chosen]] = live[chosen, i]
            all_sizes[node, chosen] += 1
        shares[top] /= 2
        shares[top + 1], branched[top], branched[top + 1] = shares[top], chosen, chosen
        allowed[top + 1], allowed[top] = allowed[top], allowed[top] - 1
        cursor[0] += 1
    return closed
