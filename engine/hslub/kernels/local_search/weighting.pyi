from hslub.kernels.arrays import Ints
from hslub.kernels.local_search.moves import Moves

class Weighting:
    """Each search returns when its `work` is spent, or at once if the record is 0.

    A variable that moves is frozen for about `tenure` steps. `sample` is how many of the functions
    that cost something are looked at for a saving.
    """

    record: int  # the total of the best solution since `start`, as `Scores` counts it

    def __init__(self, scores: Moves, typical: float, seed: int) -> None:
        """`typical` is the size of a typical cost."""

    def start(self, values: Ints) -> None:
        """Forget the weights and the record."""

    def go_to(self, values: Ints) -> None:
        """Keep the weights and the record."""

    @property
    def solved(self) -> bool:
        """Whether it has met a solution since `start`."""

    @property
    def best(self) -> Ints | None: ...
    def descend(self, work: int, tenure: int, sample: int) -> None: ...
    def trade(self, work: int, tenure: int, sample: int) -> None: ...
    def eject(self, work: int, longest: int, focus: float, acceptance: float) -> None:
        """It must stand at a solution. A chain has at most `longest` repairs, and `focus` is the
        share of chains that begin at a function that costs something."""
