"""Propagation of linear rows over 0-1 columns, by counting.

Literal 2c + e says that column c is e. A row's room is how far it would pass its bound with every
free column at its best. Each literal that holds takes its weight off the room, so a literal that
is heavier than the room cannot hold.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import owners, sums
from hslub.kernels.incidence import by_key


@cython.final
cdef class RowPropagation:
    def __init__(self, DualSimplex lp, rows):
        """It fixes the columns of `lp`, which must all be free."""
        self.lower, self.upper, self.starts = lp.lower, lp.upper, rows.starts
        owner, weights = owners(rows.starts), np.abs(rows.coefficients)
        literals = 2 * rows.columns + (rows.coefficients < 0)
        if weights.max(initial=1) > 1:
            order = np.lexsort((-weights, owner))
            literals, weights = literals[order], weights[order]
        self.literals, self.weights = literals, weights
        self.use_starts, uses = by_key(literals, 2 * lp.columns)
        self.use_rows, self.use_weights = owner[uses], weights[uses]
        self.rooms = sums(np.maximum(rows.coefficients, 0), rows.starts) - rows.bounds
        self.heaviest = np.append(weights, 0)[rows.starts[:len(rows.bounds)]]
        self.trail = np.zeros(lp.columns, np.int64)
        cdef Int row
        for row in range(self.rooms.shape[0]):
            self.force(row)

    cdef void assign(self, Int column, Int end) noexcept nogil:
        if self.lower[column] < self.upper[column]:
            self.lower[column] = self.upper[column] = end
            self.trail[self.count] = 2 * column + end
            self.count += 1
        self.failed |= self.lower[column] != end

    cdef void force(self, Int row) noexcept nogil:
        cdef Int at = self.starts[row], column
        self.failed |= self.rooms[row] < 0
        while not self.failed and at < self.starts[row + 1] and self.weights[at] > self.rooms[row]:
            column = self.literals[at] >> 1
            if self.lower[column] < self.upper[column]:
                self.assign(column, ~self.literals[at] & 1)
            at += 1
        self.work += 3 * (at - self.starts[row])

    cdef bint run(self) noexcept nogil:
        """False if a row cannot hold."""
        cdef Int literal, at, row
        while self.head < self.count and not self.failed:
            literal = self.trail[self.head]
            self.head += 1
            self.work += 4 * (self.use_starts[literal + 1] - self.use_starts[literal]) + 10
            for at in range(self.use_starts[literal], self.use_starts[literal + 1]):
                row = self.use_rows[at]
                self.rooms[row] -= self.use_weights[at]
                if self.rooms[row] < self.heaviest[row]:
                    self.force(row)
        return not self.failed

    cdef void undo(self, Int count) noexcept nogil:
        """Back to when so many literals held, and nothing had failed."""
        cdef Int literal, at
        self.failed = False
        while self.count > count:
            self.count -= 1
            literal = self.trail[self.count]
            self.lower[literal >> 1], self.upper[literal >> 1] = 0, 1
            if self.head > self.count:
                self.head = self.count
                for at in range(self.use_starts[literal], self.use_starts[literal + 1]):
                    self.rooms[self.use_rows[at]] += self.use_weights[at]
