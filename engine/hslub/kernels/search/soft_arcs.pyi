from hslub.kernels.arrays import Functions, Ints
from hslub.kernels.search.depth_first import DepthFirst

class SoftArcs(DepthFirst):
    """For any normalised network. Its costs are exact while the gap is below 2^50. Above that
    bounds are rounded down, so that it reaches more assignments, and stays complete."""

    def __init__(
        self,
        network: Functions,
        cutoff: int,
        seed: int = 0,
        listed: int | None = None,
    ) -> None:
        """With `listed` it reaches every solution below the cutoff, but of those that agree on so
        many first variables perhaps only one."""

    def follow(self, guide: Ints) -> None:
        """Try these values first."""
