from hslub.kernels.arrays import Floats, Ints, Mask
from hslub.kernels.local_search.moves import Moves

class Annealing:
    """A move's energy is `unit` times its cost, plus `price` times its violation. The weights of
    rows and global constraints adapt as it runs."""

    def __init__(self, scores: Moves, unit: float, price: float, seed: int) -> None: ...
    def start(self, values: Ints, movable: Mask) -> None: ...
    @property
    def current(self) -> Ints:
        """Where it stands, which may be forbidden."""

    def margin(self, variable: int) -> float:
        """How much more its second-best value costs than its best, given the others."""

    def changes(self) -> Floats:
        """For each cell, what moving its variable there would add to the total."""

    def run(
        self, temperatures: Floats, work: int, cascading: bool = False
    ) -> tuple[int, Ints | None]:
        """Sweep once at each temperature. Returns the number of sweeps, and the best allowed
        assignment since `start` if these found it."""
