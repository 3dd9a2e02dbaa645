from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class Gaps:
    """It adds itself to the solver. The operands are the nodes, and then a switch for each of the
    arcs, which are rows of a tail, a head and a gap."""

    def __init__(self, engine: Solver, operands: Ints, arcs: Ints) -> None: ...
