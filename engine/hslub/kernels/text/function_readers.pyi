from hslub.kernels.arrays import Clauses, Ints, Mask, Tables

class TableReader:
    """Costs from `top` up are forbidden, unless it is 0."""

    def __init__(self, tokens: Ints, domains: Ints, top: int) -> None: ...
    def skim(self, position: int, most: int) -> tuple[int, bytes]:
        """Take some functions. Returns the position after them, and the kind of each."""

    def arrays(self) -> tuple[Tables, Clauses]:
        """All that was taken. A large table with one costly tuple is a clause."""

class ClauseReader:
    """A clause is hard if its weight is `marked`, or reaches a `hard` that is not 0."""

    def __init__(
        self, tokens: Ints, marked: Mask, variables: int, weighted: bool, hard: int
    ) -> None: ...
    def skim(self, position: int, most: int) -> tuple[int, bytes]:
        """Take some clauses. Returns the position after them, and the kind of each."""

    def arrays(self) -> Clauses: ...
