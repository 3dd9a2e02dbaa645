"""Graphs as lists of bit sets, for conflicts between values."""

from collections.abc import Iterator


def adjacency(size: int, edges: list[list[int]]) -> list[int]:
    graph = [0] * size
    for one, other in edges:
        if one != other:
            graph[one] |= 1 << other
            graph[other] |= 1 << one
    return graph


def members(vertices: int) -> Iterator[int]:
    """Highest first."""
    while vertices:
        vertex = vertices.bit_length() - 1
        yield vertex
        vertices ^= 1 << vertex


def covering_cliques(edges: list[int], optional: list[int]) -> Iterator[list[int]]:
    """Maximal cliques that between them hold all of `edges`, and may use `optional` ones too."""
    graph = [needed | spare for needed, spare in zip(edges, optional, strict=True)]
    uncovered = edges.copy()
    for root in sorted(range(len(graph)), key=lambda vertex: graph[vertex].bit_count()):
        while uncovered[root]:
            clique, inside, candidates = [root], 1 << root, graph[root]
            while candidates:
                vertex = max(
                    members(candidates & uncovered[root] or candidates),
                    key=lambda vertex: (graph[vertex] & candidates).bit_count(),
                )
                clique.append(vertex)
                inside |= 1 << vertex
                candidates &= graph[vertex]
            for vertex in clique:
                uncovered[vertex] &= ~inside
            yield clique
