"""Tables given as a default cost and its exceptions: listed in full where that is cheap."""

import math
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hslub.problem import limits
from hslub.problem.functions import Clause, Function, SparseTable, Table

_ALWAYS_DENSE = 1024
_DENSE_PAIR = 2**16
_ENTRIES_PER_TUPLE = 16
_MOST_AXES = 30  # NumPy cannot index with many more
_SPARE_ENTRIES = 2**25

Body = NDArray[np.int64] | tuple[int, dict[tuple[int, ...], int]]
"""A table without its scope: every cost, or a default and its exceptions."""


class Bodies:
    """Makes the bodies of one problem, in memory bounded by the size of its file."""

    def __init__(self) -> None:
        self._spare = _SPARE_ENTRIES

    def make(
        self,
        shape: tuple[int, ...],
        default: int,
        tuples: NDArray[np.int64],
        costs: NDArray[np.int64],
    ) -> Body:
        """`tuples` has a row for each of `costs`. Of two equal rows, the last counts."""
        if not shape:
            return np.array(costs[-1] if len(costs) else default, dtype=np.int64)
        if not self._dense(shape, len(costs)):
            return default, dict(zip(map(tuple, tuples.tolist()), costs.tolist(), strict=True))
        table = np.full(shape, default, dtype=np.int64)
        table.reshape(-1)[np.ravel_multi_index(tuple(tuples.T), shape)] = costs
        return table

    def from_rows(
        self, shape: tuple[int, ...], default: int, rows: dict[tuple[int, ...], int]
    ) -> Body:
        tuples = np.array(list(rows), dtype=np.int64).reshape(len(rows), len(shape))
        return self.make(shape, default, tuples, np.array(list(rows.values()), dtype=np.int64))

    def _dense(self, shape: tuple[int, ...], listed: int) -> bool:
        if len(shape) > _MOST_AXES:
            return False
        size = math.prod(shape)
        if size <= _ENTRIES_PER_TUPLE * (listed + 1):
            return True
        most = {1: limits.LARGEST_DOMAIN, 2: _DENSE_PAIR}.get(len(shape), _ALWAYS_DENSE)
        if size <= min(most, self._spare):
            self._spare -= size
            return True
        return False


def full(shape: tuple[int, ...], costs: NDArray[np.int64]) -> Body:
    """From every cost, the last variable changing fastest."""
    if len(shape) <= _MOST_AXES:
        return costs.reshape(shape)
    return 0, dict(zip(product(*map(range, shape)), costs.tolist(), strict=True))


def size_fault(shape: tuple[int, ...], listed: int) -> str | None:
    size = math.prod(shape)
    if size == listed:
        return None
    needed = f"{size:,}" if size < 2**63 else "more than 2^63"
    return f"the table has {listed:,} entries, but its scope needs {needed}"


def function(scope: tuple[int, ...], body: Body, name: str = "") -> Function:
    if isinstance(body, tuple):
        return SparseTable(scope, *body, name)
    return Table(scope, body, name) if scope else Clause((), int(body), name)
