from hslub.kernels.arrays import Floats, Ints
from hslub.kernels.learning.solver import Solver

class CoreSeparator:
    """Finds the cores for a `Relaxation`. A core is a list of candidates, by their numbers."""

    follows: bool  # some rounds lean to the values that the relaxation's solver prefers

    def __init__(
        self,
        oracle: Solver,
        literals: Ints,
        columns: Ints,
        terms: Ints,
        floors: Floats,
        seed: int = 0,
    ) -> None:
        """Each candidate has a literal of the oracle, a column of its own in the relaxation, a
        term, and what that term costs just below it."""

    @property
    def work(self) -> int: ...
    def take_solution(self) -> Ints | None:
        """Each of the oracle's columns in its last solution, unless that was taken before."""

    def add(self, cores: list[list[int]]) -> int:
        """Give the relaxation cores from elsewhere. Returns how many it had room for."""

    def binding(self) -> list[list[int]]:
        """The cores that the relaxation's bound rests on."""
