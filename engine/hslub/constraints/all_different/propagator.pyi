from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class HallIntervals:
    """It adds itself to the solver."""

    def __init__(self, engine: Solver, operands: Ints) -> None: ...
