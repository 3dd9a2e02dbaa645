from hslub.kernels.arrays import Ints, Mask

class Regions:
    """Over the scopes of all functions, end to end."""

    def __init__(self, starts: Ints, variables: Ints, count: int, seed: int) -> None: ...
    def grow(self, root: int, size: int, luck: float, pull: float) -> Mask:
        """Breadth first, blurred by `luck`, and drawn by `pull` to each link with the region."""

    def breadth_first(self, root: int, size: int) -> Mask:
        """In linear time, taking each variable's functions from a random one on."""
