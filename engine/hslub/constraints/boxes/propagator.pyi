from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class Apart:
    """It adds itself to the solver. The operands are those of one of `Boxes`."""

    def __init__(self, engine: Solver, operands: Ints) -> None: ...
