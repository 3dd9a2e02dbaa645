"""What solver threads tell each other through the pool.

Every fact holds for all solutions better than the best one that precedes it in the pool.
"""

from dataclasses import dataclass

from hslub.kernels.arrays import Ints
from hslub.network.cores import Structure


@dataclass(frozen=True, slots=True)
class Solution:
    """From the pool, `cost` is the best checked cost, and `values` may be dearer or missing."""

    cost: int
    values: Ints | None
    technique: str = ""


@dataclass(frozen=True, slots=True)
class Bound:
    """No solution costs less."""

    cost: int
    technique: str = ""


Fact = Structure | Solution | Bound
