"""Exact hitting where every core is a pair: the levels left out are an independent set.

This is the bit-set search for a heaviest clique, bounded by colouring (Tomita; San Segundo).
"""

from collections.abc import Callable, Iterator

from hslub.network.graph import members


class Packing:
    """`conflicts[v]` is the set of vertices that cannot be left out together with v."""

    def __init__(self, conflicts: list[int], weights: list[int]) -> None:
        self._order = _most_conflicts_first(conflicts)
        place = {vertex: index for index, vertex in enumerate(self._order)}
        # Vertex i is bit i, and is stored at i + 1, which is what bit_length gives.
        self._conflicts = [0] + [
            sum(1 << place[other] for other in members(conflicts[vertex])) for vertex in self._order
        ]
        self._weights = [0] + [weights[vertex] for vertex in self._order]
        self._bits = [0] + [1 << index for index in range(len(weights))]
        self._uniform = len(set(weights)) == 1
        self.explored = 0.0  # a rough fraction

    def heavier_sets(self, record: Callable[[], int]) -> Iterator[list[int] | None]:
        """Every independent set found that outweighs `record()`, and None now and then."""
        conflicts, weights, bits = self._conflicts, self._weights, self._bits
        best, everything = record(), sum(bits)
        branches = self._branches(everything, best)
        stack: list[tuple[int, int, list[tuple[int, int]], int, int]] = []
        candidates, weight, total, nodes = everything, 0, len(branches), 0
        while True:
            if not branches or weight + branches[-1][1] <= best:
                if not stack:
                    return
                candidates, weight, branches, total, _ = stack.pop()
                continue
            vertex = branches.pop()[0]
            candidates ^= bits[vertex]
            stack.append((candidates, weight, branches, total, vertex))
            candidates &= ~conflicts[vertex]
            weight += weights[vertex]
            if not candidates and weight > best:
                yield [self._order[frame[4] - 1] for frame in stack]
                best = record()
            branches = self._branches(candidates, best - weight)
            total, nodes = len(branches), nodes + 1
            if not nodes % 128:
                self.explored, share = 0.0, 1.0
                for _, _, waiting, count, _ in stack:
                    share /= count
                    self.explored += share * (count - len(waiting) - 1)
                yield None
                best = record()

    def _branches(self, uncoloured: int, needed: int) -> list[tuple[int, int]]:
        """Cover with cliques of conflicts. Vertices of the cliques that add up to no more than
        `needed` need no branch; each other comes with a bound for itself and those before it."""
        conflicts, weights, bits = self._conflicts, self._weights, self._bits
        bound, branches = 0, []
        while self._uniform and uncoloured and bound + weights[1] <= needed:
            bound += weights[1]
            rest = uncoloured
            while rest:
                vertex = rest.bit_length()
                uncoloured ^= bits[vertex]
                rest &= conflicts[vertex]
        while uncoloured:
            rest, clique, heaviest = uncoloured, [], 0
            while rest:
                vertex = rest.bit_length()
                uncoloured ^= bits[vertex]
                rest &= conflicts[vertex]
                clique.append(vertex)
                if weights[vertex] > heaviest:
                    heaviest = weights[vertex]
            bound += heaviest
            if bound > needed:
                branches += [(vertex, bound) for vertex in clique]
        return branches


def _most_conflicts_first(conflicts: list[int]) -> list[int]:
    """Repeatedly take out the vertex with the most conflicts among those left."""
    degrees = {vertex: around.bit_count() for vertex, around in enumerate(conflicts)}
    order, left = [], (1 << len(conflicts)) - 1
    while degrees:
        vertex = max(degrees, key=degrees.__getitem__)
        del degrees[vertex]
        left ^= 1 << vertex
        for other in members(conflicts[vertex] & left):
            degrees[other] -= 1
        order.append(vertex)
    return order
