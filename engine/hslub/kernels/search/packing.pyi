import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Ints
from hslub.kernels.search.depth_first import DepthFirst

class Packing(DepthFirst):
    """Vertex i is the two-valued variable `variables[i]`, and costs `weights[i]` unless that takes
    its `free` value. Two vertices in conflict cannot both. The weights add up to under 2^62."""

    def __init__(
        self,
        conflicts: NDArray[np.uint64],
        weights: Ints,
        variables: Ints,
        free: Ints,
        constant: int,
    ) -> None: ...
