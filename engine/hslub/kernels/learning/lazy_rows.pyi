from hslub.kernels.arrays import Matrix

class LazyRows:
    """The rows are over the columns of a `Relaxation`, of which there are `columns`."""

    def __init__(self, rows: Matrix, columns: int, seed: int = 0) -> None: ...
