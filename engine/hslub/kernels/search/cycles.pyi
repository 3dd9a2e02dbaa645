from hslub.kernels.arrays import Ints, Program
from hslub.kernels.search.branch_and_cut import BranchAndCut

class Cycles(BranchAndCut):
    """The program has a column for each two-valued variable, then one for each of the `edges`
    between them, which says that its ends differ."""

    def __init__(self, edges: Ints, program: Program, seed: int = 0) -> None: ...
