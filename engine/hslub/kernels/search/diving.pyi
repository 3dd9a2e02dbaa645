from hslub.kernels.arrays import Floats, Ints, Program
from hslub.kernels.search.branch_and_cut import BranchAndCut

class Diving(BranchAndCut):
    def __init__(self, domains: Ints, literals: Ints, program: Program, seed: int = 0) -> None: ...
    @property
    def reduced_costs(self) -> Floats:
        """By column, at the last node."""

    def steer(self, rule: int, noise: float, guide: Ints) -> None:
        """`rule` is from 0 to 4, and the last follows `guide`, which has each column's value."""

    def narrowed(self, order: Ints, ends: Ints, most_free: int) -> tuple[Ints, Ints]:
        """The columns' bounds, after fixing them in this order until few enough are free.

        Each goes to its end in `ends`, or to the other if propagation refutes that. The search
        must be entered again afterwards.
        """
