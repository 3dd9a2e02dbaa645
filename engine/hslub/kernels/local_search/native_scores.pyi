from collections.abc import Sequence

from hslub.kernels.arrays import Ints, Linears
from hslub.kernels.local_search.scorer import Scorer

class NativeScores:
    """`edges` has where each scorer's operands begin."""

    def __init__(
        self, scorers: Sequence[Scorer], edges: Ints, operands: Linears, variables: int
    ) -> None: ...
    def __len__(self) -> int: ...
