"""A circuit's arcs in one array, since there may be millions."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, Self

import numpy as np

from hslub.kernels.arrays import Ints

_AT_ONCE = 8192


class Arcs:
    """It reads as a list of (tail, head, (variable, value))."""

    def __init__(self, columns: Ints) -> None:
        self.columns = columns  # the tails, heads, variables and values

    @classmethod
    def of(cls, arcs: Iterable[Any]) -> Self:
        if isinstance(arcs, cls):
            return arcs
        flat = chain.from_iterable((tail, head, *pair) for tail, head, pair in arcs)
        return cls(np.fromiter(flat, np.int64).reshape(-1, 4).T)

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[tuple[int, int, tuple[int, int]]]:
        for begin in range(0, len(self), _AT_ONCE):
            tails, heads, *pairs = self.columns[:, begin : begin + _AT_ONCE].tolist()
            yield from zip(tails, heads, zip(*pairs, strict=True), strict=True)

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self))}]"
