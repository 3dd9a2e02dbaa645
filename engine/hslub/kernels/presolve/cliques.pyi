import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Ints

def adjacency(size: int, edges: Ints) -> NDArray[np.uint64]:
    """Vertex v is bit v % 64 of word v // 64, in the row of each of its neighbours."""

def densest_last(graph: NDArray[np.uint64]) -> Ints:
    """An order in which each vertex has the most neighbours among itself and those before it."""

class Cliques:
    def __init__(self, graph: NDArray[np.uint64]) -> None: ...
    def grow(
        self, root: int, among: NDArray[np.uint64], preferred: NDArray[np.uint64], weights: Ints
    ) -> Ints:
        """A maximal clique. Each step takes a preferred vertex if it can, then the heaviest, then
        the one that leaves the most to choose from."""

    def cover(self, root: int, uncovered: NDArray[np.uint64], weights: Ints) -> list[list[int]]:
        """Maximal cliques that hold all of the root's `uncovered` edges. Their edges are removed
        from `uncovered`, which must be a subgraph."""
