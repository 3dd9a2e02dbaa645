from hslub.kernels.arrays import Ints

class DepthFirst:
    """A search for totals below a cutoff, which may only fall.

    A decision is `variable << 32 | value << 2 | kind`. The kinds 0 to 3 say that the variable
    takes the value, does not, is at most it, and is above it.
    """

    work: int  # done so far
    nodes: int
    exhausted: bool  # whether nothing is left of the node entered

    def enter(self, decisions: Ints, cutoff: int, discrepancies: int = -1) -> None:
        """Begin at a node. With a limit on the second branches of a path, it proves nothing."""

    def advance(self, cutoff: int, work: int) -> Ints | None:
        """Search on. Returns early with an assignment that the caller must evaluate."""

    def open_nodes(self) -> list[tuple[Ints, int, float]]:
        """What is left: each node's further decisions, its bound and its share of the tree."""
