from hslub.kernels.arrays import Clauses, Ints, Rows, Tables
from hslub.kernels.local_search.native_scores import NativeScores

class Scores:
    """Every cost is an int64, and -1 where it is forbidden. Clauses and rows are in normal form.

    `integers` are the lows, highs and slopes of further variables, which are only in rows, as
    items of value -1.
    """

    work: int  # done so far

    def __init__(
        self,
        domains: Ints,
        unary: Ints,
        tables: Tables,
        clauses: Clauses,
        rows: Rows,
        integers: tuple[Ints, Ints, Ints],
        natives: NativeScores,
        seed: int,
    ) -> None: ...
    def set_weights(self, tables: Ints | int, clauses: Ints | int, others: float) -> None:
        """Of the hard functions, from the next `start` on. At first each is 1."""

    def start(self, values: Ints) -> None: ...
    def change(self, variable: int, value: int) -> None: ...
    @property
    def state(self) -> tuple[Ints, int, int]:
        """The values, the number of functions that forbid them, and what the others cost."""
