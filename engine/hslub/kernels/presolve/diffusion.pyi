from hslub.kernels.arrays import Functions, Ints

LARGEST_GAP: int

class Diffusion:
    """For a normalised network, and totals below a `top` at most LARGEST_GAP above its constant."""

    work: int  # done so far

    def __init__(self, network: Functions, top: int) -> None: ...
    @property
    def bound(self) -> int:
        """A lower bound, up to the least `top` given."""

    def sweep(self, top: int, work: int) -> bool:
        """Carry on over the variables, one way and next time the other, for totals below `top`.

        Returns whether it reached the end.
        """

    def assignment(self) -> Ints:
        """Variable by variable, the value that looks cheapest given those already chosen."""

    def result(self) -> tuple[Ints, Ints]:
        """The unary costs and the tables' costs as they now stand."""
