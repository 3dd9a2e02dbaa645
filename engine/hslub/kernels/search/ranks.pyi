from hslub.kernels.arrays import Conflicts, Ints, Program
from hslub.kernels.search.branch_and_cut import BranchAndCut

class Ranks(BranchAndCut):
    """The `conflicts` must hold for every solution of the program."""

    def __init__(
        self, domains: Ints, literals: Ints, program: Program, conflicts: Conflicts, seed: int = 0
    ) -> None: ...
