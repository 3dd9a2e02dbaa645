from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class Paths:
    """`fields` are as `Diagrams` has them."""

    def __init__(self, engine: Solver, labels: Ints, fields: Ints) -> None: ...
