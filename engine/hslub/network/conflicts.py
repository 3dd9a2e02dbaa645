"""The literals that a program's rows keep from holding together, in twos and in threes."""

import numpy as np

from hslub.kernels.arrays import Conflicts, Matrix, lengths, owners, starts, sums

_MOST_LITERALS = 12_000  # their graph is held as bit sets
_MOST_WORDS = 50_000_000  # that are written to make it


def conflicts_of(rows: Matrix) -> Conflicts | None:
    """None if there are none, or too many. Each literal that holds uses up some of a row's room."""
    room = sums(np.maximum(rows.coefficients, 0), rows.starts) - rows.bounds
    row, weights = owners(rows.starts), np.abs(rows.coefficients)
    heavy = 2 * weights > room[row]
    sizes = sums(heavy, rows.starts)
    heavy &= sizes[row] > 1
    third = ((lengths(rows.starts) == 3) & (sizes < 2) & (sums(weights, rows.starts) > room))[row]
    every = 2 * rows.columns + (rows.coefficients < 0)
    literals, vertices = np.unique(np.append(every[heavy], every[third]), return_inverse=True)
    if not 0 < len(literals) <= _MOST_LITERALS or len(vertices) * len(literals) > 64 * _MOST_WORDS:
        return None
    members, triples = np.split(vertices, [np.count_nonzero(heavy)])
    opposed = np.flatnonzero(literals[1:] == literals[:-1] ^ 1)
    return Conflicts(
        literals,
        starts(np.append(sizes[sizes > 1], np.full(len(opposed), 2))),
        np.append(members, np.column_stack((opposed, opposed + 1))),
        triples,
    )
