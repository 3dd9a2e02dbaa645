"""Variable elimination (Dechter's buckets): whole components where they are thin, and leaves."""

import heapq
import math
from collections.abc import Callable, Container, Iterator

import numpy as np

from hslub.network.flat import strides_of
from hslub.network.network import Block, Costs, Network, assemble, joined, starts
from hslub.network.presolve.postsolve import Elimination

_BUCKET_ENTRIES = 1 << 21  # the largest table computed while solving a component outright
_TOTAL_ENTRIES = 1 << 23  # and all of them together
_MOST_NEIGHBOURS = 20
_Table = tuple[list[int], Costs]


def worthwhile_order(
    network: Network, without: Container[str], tick: Callable[[], None]
) -> list[int]:
    """Variables to eliminate, in order: all of a thin component, and elsewhere the leaves.

    Eliminating more than that multiplies cost levels, which makes cores weaker.
    """
    blocked = {variable for clause in network.clauses for variable in clause.scope}
    graph, sizes = network.neighbours, network.domains.tolist()
    budget = _TOTAL_ENTRIES if network.fits_int64 else _TOTAL_ENTRIES >> 6
    order = []
    for component in _components(graph):
        tick()
        if "components" not in without and blocked.isdisjoint(component):
            whole, work = _greedy(component, graph, sizes, min(budget, _BUCKET_ENTRIES), tick)
            if len(whole) == len(component) and work <= budget:
                order += whole
                budget -= work if work > 1000 * len(component) else 0
                continue
        if "elimination" not in without:
            free = [variable for variable in component if variable not in blocked]
            order += _greedy(free, graph, sizes, _BUCKET_ENTRIES, tick, most_neighbours=1)[0]
    return order


def _components(graph: list[set[int]]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for root in range(len(graph)):
        if root not in seen:
            seen.add(root)
            component = [root]
            for variable in component:
                new = graph[variable] - seen
                seen |= new
                component += new
            yield component


def _greedy(
    variables: list[int],
    graph: list[set[int]],
    sizes: list[int],
    limit: int,
    tick: Callable[[], None],
    most_neighbours: int = _MOST_NEIGHBOURS,
) -> tuple[list[int], int]:
    """A min-fill order, as far as buckets stay within the limits; and their total size."""
    left = {variable: graph[variable].copy() for variable in variables}

    def bucket(variable: int) -> int:
        return sizes[variable] * math.prod([sizes[other] for other in left[variable]])

    def fill(variable: int) -> int | None:
        around = left[variable]
        if len(around) > most_neighbours or bucket(variable) > limit:
            return None
        return sum([len(around - left.get(other, around)) for other in around])

    heap = [(score, v) for v in variables if (score := fill(v)) is not None]
    heapq.heapify(heap)
    order, work = [], 0
    while heap:
        score, variable = heapq.heappop(heap)
        if variable not in left or (now := fill(variable)) is None:
            continue
        if now > score:
            heapq.heappush(heap, (now, variable))
            continue
        order.append(variable)
        work += bucket(variable)
        around = left.pop(variable)
        touched = [other for other in around if other in left]
        for other in touched:
            left[other] |= around
            left[other] -= {other, variable}
        for other in touched:
            if (now := fill(other)) is not None:
                heapq.heappush(heap, (now, other))
        if not len(order) % 256:
            tick()
    return order, work


def eliminate(
    network: Network, order: list[int], tick: Callable[[], None]
) -> tuple[Network, Elimination]:
    """Replace each variable's functions by their least sum. It stays, in no function."""
    turn = np.full(network.size, len(order))
    turn[order] = np.arange(len(order))
    buckets: list[list[_Table]] = [[] for _ in range(len(order) + 1)]
    parts = []
    for block in network.blocks:
        earliest = turn[block.scopes].min(axis=1)
        for row in np.flatnonzero(earliest < len(order)).tolist():
            buckets[earliest[row]].append((block.scopes[row].tolist(), block.costs[row]))
        if (rest := earliest == len(order)).any():
            parts.append(Block(block.scopes[rest], block.costs[rest]))
    sizes, first, turns = network.domains.tolist(), network.first.tolist(), turn.tolist()
    unary, constant = network.unary.copy(), network.constant
    scopes, best = [], []
    for variable, tables in zip(order, buckets, strict=False):
        tick()
        scope = sorted({other for own, _ in tables for other in own} - {variable})
        cells = slice(first[variable], first[variable] + sizes[variable])
        total = unary[cells].reshape(-1, *[1] * len(scope))
        for own, costs in sorted(tables, key=lambda table: table[1].size):
            shape = [sizes[other] if other in own else 1 for other in scope]
            total = total + np.moveaxis(costs, own.index(variable), 0).reshape(-1, *shape)
        scopes.append(scope)
        best.append(np.asarray(total.argmin(axis=0)))
        if scope:
            least = np.minimum(total.min(axis=0), network.top)
            buckets[min(turns[other] for other in scope)].append((scope, least))
        else:
            constant += int(total.min())
        unary[cells] = 0
        tables.clear()
    parts += [Block(np.array([scope]), costs[None]) for scope, costs in buckets[-1]]
    step = Elimination(
        variables=np.array(order, np.int64),
        arities=np.array([len(scope) for scope in scopes], np.int64),
        scopes=np.array([other for scope in scopes for other in scope], np.int64),
        strides=np.array([s for table in best for s in strides_of(table.shape)], np.int64),
        offsets=starts([table.size for table in best])[:-1],
        best=joined(best),
    )
    return assemble(network.domains, unary, parts, network.clauses, constant, network.top), step
