from hslub.kernels.arrays import Floats, Ints, Program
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
        kinds: int = 7,
    ) -> None:
        """`kinds` are the general cuts for the root, as a `Separator` numbers them."""

    @property
    def basis(self) -> int:
        """How many columns are basic."""

    @property
    def point(self) -> Floats:
        """The relaxation's solution at the last node."""

    @property
    def ends(self) -> tuple[Ints, Ints]:
        """Each column's lower and upper bound at the last node."""

    def prepare(self, cutoff: int) -> bool:
        """Work on the root for a while, and return whether it is done. Enter a node afterwards.

        The `ends` then hold for every solution below the cutoff.
        """

    def cut_further(self, rounds: int) -> bool:
        """Have `prepare` make so many more rounds of cuts. False if they have stopped gaining."""

    def hurry(self, rounds: int) -> None:
        """For a short search: only about so many rounds of cuts, and less strong branching."""

    def inherit(self, other: BranchAndCut, kept: Ints) -> None:
        """Take over another's pseudo-costs. Its `kept` columns are the first ones here."""
