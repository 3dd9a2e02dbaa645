from hslub.kernels.arrays import Ints
from hslub.kernels.search.dual_simplex import DualSimplex

class Separator:
    """Cuts for a simplex that has room for more rows."""

    def __init__(self, lp: DualSimplex, seed: int = 0) -> None: ...
    def tighten(self, kinds: int, work: int) -> tuple[Ints, Ints, Ints, Ints]:
        """Solve, and add one round of cuts. Returns them, as the fields of a Matrix.

        `kinds` has the bits 1 for knapsacks, 2 for Gomory's cuts, 4 for zero-half cuts and 8 for
        mixing inequalities.
        """
