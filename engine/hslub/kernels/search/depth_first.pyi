from hslub.kernels.arrays import Ints

class DepthFirst:
    """A search for totals below a cutoff, which may only fall.

    A decision is `variable << 32 | value << 2 | kind`. The kinds 0 to 3 say that the variable
    takes the value, does not, is at most it, and is above it.
    """

    work: int  # done so far
    nodes: int
    depth: int  # below the node entered
    backtracks: int  # since it was entered
    exhausted: bool  # whether nothing is left of it

    @property
    def bound(self) -> int:
        """Of the present node."""

    @property
    def since_entry(self) -> float:
        """The work since `enter`, over that until its first branch."""

    def enter(self, decisions: Ints, cutoff: int, target: int | None = None) -> None:
        """Begin at a node. With a `target`, seek only totals below that, until the next call."""

    def advance(self, cutoff: int, work: int) -> Ints | None:
        """Search on. Returns early with an assignment that the caller must evaluate."""

    def open_nodes(self) -> tuple[Ints, list[tuple[int, int, float]], float]:
        """The path below the node entered, the nodes that are left, and the share that is closed.

        Each node is a length of the path, a bound and a share. All but the last reverse their
        last decision.
        """
