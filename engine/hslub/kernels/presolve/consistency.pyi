from hslub.kernels.arrays import Ints, Mask, Rows, Tables

class Propagation:
    """Removes from `alive` the values that a table's `allowed` entries or a row's bound rule out.

    The tables lie end to end, and have two or more variables each.
    """

    alive: Mask
    wiped_out: bool

    def __init__(
        self, domains: Ints, alive: Mask, tables: Tables, allowed: Mask, rows: Rows
    ) -> None: ...
    def run(self, work: int) -> bool:
        """Returns whether there is nothing more to do."""
