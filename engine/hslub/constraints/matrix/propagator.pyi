from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class LookUp:
    """It adds itself to the solver. The operands are the target, and then the switches of the rows
    and of the columns."""

    def __init__(self, engine: Solver, operands: Ints, entries: Ints) -> None: ...
