from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class Resource:
    """It adds itself to the solver. The operands are those of one of `Resources`."""

    def __init__(self, engine: Solver, operands: Ints) -> None: ...
