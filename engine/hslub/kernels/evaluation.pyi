from collections.abc import Sequence

from hslub.kernels.arrays import Clauses, Ints, Mask, Tables

def packed(values: Sequence[int]) -> Ints:
    """As `np.array(values, np.int64)`, but several times quicker."""

def positions(tables: Tables, domains: Ints, assignment: Ints) -> Ints:
    """Where each table's cost is. Every value must be within its domain."""

def broken(clauses: Clauses, assignment: Ints) -> Mask:
    """Which clauses have no literal that holds."""

def total(costs: Ints) -> int:
    """The exact sum, however large."""
