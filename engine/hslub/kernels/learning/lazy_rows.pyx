"""Rows that are too many for a relaxation, and join it only when its point breaks them.

A round adds the rows that are broken by at least half as much as the worst. It spreads them over
the columns, since many rows on one column mostly say the same thing.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport below

cdef double BROKEN = 0.02

cdef enum:
    USES = 2  # of a column in one round, on average over a row


@cython.final
cdef class LazyRows:
    def __init__(self, rows, columns, seed=0):
        self.starts, self.columns, self.coefficients, self.bounds = rows
        self.shortfalls, self.uses = np.zeros(len(rows.bounds)), np.zeros(columns, np.int64)
        self.random = seed

    cdef Int separate(self, DualSimplex lp) noexcept nogil:
        """Add a round of rows, and return how many."""
        cdef Int count = self.bounds.shape[0], added = 0, row, step, at, begin, end
        cdef double least = max(self.measure(lp) / 2, BROKEN)
        if least == BROKEN:
            return 0
        lp.drop_idle_rows()
        self.uses[:] = 0
        row = below(&self.random, count)
        for step in range(count):
            row = (row + 1000003) % count if count % 1000003 else step  # a prime stride
            if self.shortfalls[row] < least or self.is_crowded(row):
                continue
            begin, end = self.starts[row], self.starts[row + 1]
            if lp.add_row(end - begin, &self.columns[begin], &self.coefficients[begin],
                          self.bounds[row]):
                added += 1
                for at in range(begin, end):
                    self.uses[self.columns[at]] += 1
        lp.index_columns()
        return added

    cdef double measure(self, DualSimplex lp) noexcept nogil:
        """Fill `shortfalls`, and return the largest."""
        cdef Int row, at
        cdef double shortfall, worst = 0
        for row in range(self.bounds.shape[0]):
            shortfall = self.bounds[row]
            for at in range(self.starts[row], self.starts[row + 1]):
                shortfall -= self.coefficients[at] * lp.x[self.columns[at]]
            self.shortfalls[row], worst = shortfall, max(worst, shortfall)
        lp.work += self.columns.shape[0]
        return worst

    cdef bint is_crowded(self, Int row) noexcept nogil:
        cdef Int at, uses = 0
        for at in range(self.starts[row], self.starts[row + 1]):
            uses += self.uses[self.columns[at]]
        return uses >= USES * (self.starts[row + 1] - self.starts[row])
