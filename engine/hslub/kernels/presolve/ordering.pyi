from hslub.kernels.arrays import Ints, Mask, Tables

class MinFill:
    """Eliminates the `movable` variables, as far as each has few enough neighbours at its turn
    and a bucket of at most `largest` entries, which is below 2^32. The seed breaks ties."""

    def __init__(
        self,
        tables: Tables,
        domains: Ints,
        movable: Mask,
        most_neighbours: int,
        largest: int,
        seed: int = 0,
    ) -> None: ...
    @property
    def order(self) -> Ints: ...
    @property
    def entries(self) -> Ints:
        """Of each bucket, in that order."""

    def run(self, work: int) -> bool:
        """Returns whether the order can go no further."""
