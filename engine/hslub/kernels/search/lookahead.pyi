from hslub.kernels.arrays import Ints
from hslub.kernels.search.depth_first import DepthFirst

class Lookahead(DepthFirst):
    """A total is `constant` plus the weights of the unit and other clauses that it breaks.

    Literal 2v + a says that variable v takes value a, and `units` is by literal. The other clauses
    have two or more variables each. Totals from `constant + gap` up, below 2^61, are not sought.
    """

    def __init__(
        self,
        units: Ints,
        starts: Ints,
        literals: Ints,
        weights: Ints,
        constant: int,
        gap: int,
    ) -> None: ...
