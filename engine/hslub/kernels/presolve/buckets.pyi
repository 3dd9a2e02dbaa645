from typing import Any

from numpy.typing import NDArray

from hslub.kernels.arrays import Functions, Ints, Tables

class Buckets:
    """Eliminates variables that are in tables alone, and have at most 65,536 values.

    Nothing large is allocated before the first `run`.
    """

    memory: int  # the bytes that it will take
    total: int  # the work that it will take
    done: int

    def __init__(self, network: Functions, order: Ints) -> None: ...
    def run(self, work: int) -> bool:
        """Returns whether all are eliminated."""

    def remaining(self) -> Tables:
        """What replaces the network's tables and the eliminated variables' own costs."""

    def choices(self) -> tuple[Ints, Ints, Ints, Ints, NDArray[Any]]:
        """The last five arguments of `restore`."""

def restore(
    assignment: Ints,
    variables: Ints,
    arities: Ints,
    scopes: Ints,
    steps: Ints,
    offsets: Ints,
    best: NDArray[Any],
) -> None:
    """Give each eliminated variable, last first, its `best` value for the values of its scope."""
