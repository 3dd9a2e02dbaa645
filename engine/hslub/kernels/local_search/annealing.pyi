import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Floats, Functions, Ints, Mask

class Annealing:
    """The network's costs are given again as floats, each penalty for what is forbidden negated.

    `prices` are each hard row's penalty for a unit of shortfall, and adapt as it runs.
    """

    work: int  # done so far

    def __init__(
        self,
        network: Functions,
        unary: NDArray[np.float32],
        entries: NDArray[np.float32],
        weights: NDArray[np.float32],
        penalties: NDArray[np.float32],
        prices: Floats,
        seed: int,
    ) -> None: ...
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
