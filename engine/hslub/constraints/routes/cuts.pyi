from hslub.kernels.arrays import Ints
from hslub.kernels.learning.row_source import RowSource

class RouteCuts(RowSource):
    """Literal 0 is always true. `stops` has each node's demand, earliest time, latest time, and
    whether it may be left out."""

    def __init__(
        self, tails: Ints, heads: Ints, literals: Ints, travel: Ints, stops: Ints, capacity: int
    ) -> None: ...
