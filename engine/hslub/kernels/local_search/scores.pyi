from typing import TypedDict

from hslub.kernels.arrays import Clauses, Ints, Rows, Tables

class Move(TypedDict):
    variable: int
    value: int
    violation: float
    cost: float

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
        seed: int,
    ) -> None: ...
    def start(self, values: Ints) -> None: ...
    def change(self, variable: int, value: int) -> None: ...
    def changes(self, variable: int) -> list[Move]:
        """Its moves to each other value. An integer has at most one, towards its cheap end."""

    @property
    def state(self) -> tuple[Ints, int, int]:
        """The values, the number of functions that forbid them, and what the others cost."""
