from hslub.kernels.arrays import Ints, Mask
from hslub.kernels.learning.solver import Solver

class Prober:
    def __init__(self, solver: Solver, wanted: Mask) -> None:
        """`wanted` marks the Booleans to try, among the solver's first columns."""

    def run(self, work: int) -> bool:
        """Not in a subproblem. Returns whether it got through; a further call then starts over."""

    @property
    def equivalents(self) -> Ints:
        """For each column, the literal that it was found to equal, or 0."""
