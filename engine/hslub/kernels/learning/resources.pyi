from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class Resource:
    """It adds itself to the solver. Each task starts at a column's value plus an offset."""

    def __init__(
        self,
        engine: Solver,
        columns: Ints,
        offsets: Ints,
        durations: Ints,
        demands: Ints,
        capacity: int,
    ) -> None: ...
