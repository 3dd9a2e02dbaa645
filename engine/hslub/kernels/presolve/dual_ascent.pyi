from hslub.kernels.arrays import Floats, Ints, Matrix

class DualAscent:
    estimate: float  # of `bound`, at the end of the last pass
    work: int  # done so far
    passes: int

    def __init__(
        self, costs: Ints, ranges: Ints, rows: Matrix, floors: Ints, ceilings: Ints
    ) -> None: ...
    @property
    def primal(self) -> Floats:
        """An estimate of the program's solution, which may break rows a little."""

    def run(self, work: int) -> bool:
        """Returns whether it finished a pass over the rows. It stops there."""

    def bound(self) -> int | None:
        """What the multipliers prove, rounded up; None if they are too large to evaluate."""
