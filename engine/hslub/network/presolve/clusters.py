"""Cost-function merging by tree decomposition (Larrosa, Martinez, Rollon 2024)."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count

from hslub.kernels.arrays import lengths, runs
from hslub.network.cores import SERIAL_BITS, Sum
from hslub.network.levels import Levels
from hslub.network.network import Network
from hslub.network.objective import summed_steps

_REACH = 64
_FEW_TERMS = 8
_MOST_LEVELS = 400
_MOST_CLAUSES = 20_000  # to encode one sum
_WIDEST = 100  # neighbours; from there on, each step of the order takes too long
_EXACT_FILL = 60  # with more neighbours than this, fill is estimated as if none were adjacent


def cluster_sums(network: Network, serial: int, tick: Callable[[], None]) -> Iterator[Sum]:
    """Sum the terms of each cluster, as far as their levels stay few."""
    steps = Levels(network).steps
    numbers = count(serial << SERIAL_BITS)
    for terms in _groups(network, list(steps), tick):
        group = [(len(steps[term]), term) for term in terms]
        heapq.heapify(group)
        while len(group) > 1:
            tick()
            (few, left), (more, right) = heapq.heappop(group), heapq.heappop(group)
            total = summed_steps(steps[left], steps[right]) if few * more <= _MOST_CLAUSES else []
            if 0 < len(total) <= _MOST_LEVELS:
                term = next(numbers)
                steps[term] = total
                heapq.heappush(group, (len(total), term))
                yield Sum(term, left, right)
            else:
                heapq.heappush(group, (few, left))


def _groups(network: Network, terms: list[int], tick: Callable[[], None]) -> list[list[int]]:
    """The cluster that holds the most terms takes them first. One left with a few hands them to
    the earlier cluster that it mostly lies in, since a min-fill order makes many near twins."""
    edges, members = network.scopes
    scopes = [list(dict.fromkeys(scope)) for scope in runs(members.tolist(), lengths(edges))]
    unplaced: list[set[int]] = [set() for _ in range(network.size)]
    for term in terms:
        unplaced[scopes[term][0]].add(term)
    found = min_fill_clusters(network.size, scopes, tick, _WIDEST)
    clusters = [cluster for _, cluster in found]
    heap = [(-len(terms), index) for index in range(len(clusters))]
    groups: dict[int, list[int]] = {}
    homes: list[list[int]] = [[] for _ in range(network.size)]
    while heap:
        tick()
        promised, index = heapq.heappop(heap)
        cluster = clusters[index]
        inside = [t for v in cluster for t in unplaced[v] if cluster.issuperset(scopes[t])]
        if not inside:
            continue
        if len(inside) < -promised:
            heapq.heappush(heap, (-len(inside), index))
            continue
        for term in inside:
            unplaced[scopes[term][0]].remove(term)
        shared = Counter(home for variable in cluster for home in homes[variable]).most_common(1)
        if shared and len(inside) <= _FEW_TERMS and 2 * shared[0][1] >= len(cluster):
            groups[shared[0][0]] += inside
        else:
            groups[index] = inside
            for variable in cluster:
                homes[variable].append(index)
    return list(groups.values())


def _neighbours(count: int, scopes: list[list[int]]) -> dict[int, set[int]]:
    """Who shares a function. In a very long one only nearby variables count."""
    around = {variable: set[int]() for variable in range(count)}
    for scope in scopes:
        for place, variable in enumerate(scope):
            around[variable].update(scope[max(0, place - _REACH) : place + _REACH + 1])
            around[variable].discard(variable)
    return around


def min_fill_clusters(
    count: int, scopes: list[list[int]], tick: Callable[[], None], widest: float = math.inf
) -> Iterator[tuple[int, set[int]]]:
    """Each variable with its neighbours at the time a min-fill order eliminates it.

    Once the next has more than `widest` neighbours, all that are left make one last cluster.
    """
    graph = _neighbours(count, scopes)

    def fill(variable: int) -> int:
        around = graph[variable]
        if len(around) > _EXACT_FILL:
            return len(around) ** 2
        return sum(len(around - graph[other]) - 1 for other in around)

    heap = [(fill(variable), variable) for variable in graph]
    heapq.heapify(heap)
    while heap:
        tick()
        score, variable = heapq.heappop(heap)
        if variable not in graph:
            continue
        if (now := fill(variable)) > score:
            heapq.heappush(heap, (now, variable))
            continue
        if len(graph[variable]) > widest:
            yield variable, set(graph)
            return
        around = graph.pop(variable)
        for other in around:
            graph[other] |= around
            graph[other] -= {other, variable}
        for other in around:
            heapq.heappush(heap, (fill(other), other))
        yield variable, around | {variable}
