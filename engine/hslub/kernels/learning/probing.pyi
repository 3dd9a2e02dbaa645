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

def leading(solver: Solver, columns: Ints, values: Ints) -> Mask:
    """Give the columns a solution's values in turn. Marks those that neither follow from the
    earlier ones, nor take the cheapest value that is left. Not in a subproblem."""
