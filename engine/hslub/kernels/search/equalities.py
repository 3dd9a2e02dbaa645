"""The equalities of a matrix, which holds each as two opposite rows."""

import numpy as np

from hslub.kernels.arrays import Mask, Matrix, lengths, owners, spans, starts, sums


def some_of(rows: Matrix, chosen: Mask) -> Matrix:
    sizes = lengths(rows.starts)
    items = chosen.repeat(sizes)
    return Matrix(
        starts(sizes[chosen]), rows.columns[items], rows.coefficients[items], rows.bounds[chosen]
    )


def with_equalities(rows: Matrix) -> tuple[Matrix, Mask]:
    """The rows with one of each opposite pair left out, and which of them are so equalities.

    Opposite rows have opposite hashes. Rows that match by those are then compared in full.
    """
    keys = (rows.columns + 1) * 0x5851F42D4C957F2D
    keys = (keys ^ keys >> 29) * 0x2545F4914F6CDD1D
    hashes = sums((keys ^ keys >> 32) * rows.coefficients, rows.starts) + rows.bounds
    order, sizes = np.argsort(hashes), lengths(rows.starts)
    one = np.flatnonzero(hashes > 0)
    other = order[np.searchsorted(hashes, -hashes[one], sorter=order)]
    matched = (hashes[other] == -hashes[one]) & (sizes[other] == sizes[one])
    matched &= rows.bounds[other] == -rows.bounds[one]
    one, other = one[matched], other[matched]
    edges = starts(sizes[one])
    places = owners(edges) * (rows.columns.max(initial=0) + 1)
    left, right = (
        items[np.argsort(places + rows.columns[items], kind="stable")]
        for items in (spans(rows.starts[side], sizes[side]) for side in (one, other))
    )
    differs = rows.columns[left] != rows.columns[right]
    differs |= rows.coefficients[left] != -rows.coefficients[right]
    opposite = sums(differs, edges) == 0
    equal, kept = np.zeros(len(sizes), bool), np.ones(len(sizes), bool)
    equal[one[opposite]], kept[other[opposite]] = True, False
    return (some_of(rows, kept), equal[kept]) if opposite.any() else (rows, equal)
