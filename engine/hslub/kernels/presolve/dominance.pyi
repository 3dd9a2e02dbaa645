from hslub.kernels.arrays import Ints, Mask

class Dominance:
    """Clause c has the distinct `literals` from `starts[c]` up to `starts[c + 1]`. `free` and
    `costs` are by literal, and a free literal's cost is not negative."""

    work: int  # done so far

    def __init__(
        self, starts: Ints, literals: Ints, hard: Mask, free: Mask, costs: Ints
    ) -> None: ...
    def run(self, work: int) -> bool:
        """Returns whether there is nothing more to do."""

    @property
    def kept(self) -> tuple[Mask, Mask]:
        """The clauses that are still needed, and the literals that may still hold."""
