from hslub.kernels.arrays import Ints, Program
from hslub.kernels.search.depth_first import DepthFirst

class BranchAndCut(DepthFirst):
    """Each cell has one of `literals`: c + 1 for column c, and -c - 1 for its opposite.

    Its decisions only take and refuse values. It returns to its caller in the middle of a node.
    """

    def __init__(
        self,
        domains: Ints,
        literals: Ints,
        program: Program,
        spare_rows: int = 0,
        spare_entries: int = 0,
        seed: int = 0,
    ) -> None: ...
    @property
    def basis(self) -> int:
        """How many rows are tight."""
