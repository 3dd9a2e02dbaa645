"""Rounds of cuts for any dual simplex whose columns are all integers.

After an optimal `solve`, a round is `find`, then the simplex's `drop_idle_rows` if wanted, then
`add_found`, then the simplex's `index_columns` and `refresh`. The cuts hold for every integer point
that keeps the rows within the bounds last adopted, so they may be found at any node of a search.
Their work is added to the simplex's.
"""

cimport cython

import numpy as np

from libc.math cimport fabs, floor

from hslub.kernels.common cimport uniform
from hslub.kernels.search.dual_simplex cimport OPTIMAL

cdef enum:
    MOST_ADDED = 150  # in one round, and more for a large basis
    TABLEAU_ROWS = 100
    COVER_STYLES = 4


@cython.final
cdef class Separator:
    def __init__(self, DualSimplex lp, seed=0):
        self.lp, self.pool, self.heap, self.random = lp, CutPool(lp), Heap(lp.columns), seed
        self.rounding, self.covers = Rounding(self.pool), Covers(self.pool, seed)
        self.zero_half, self.first_entries = ZeroHalf(self.rounding, seed), lp.starts[lp.rows]
        self.mixing = Mixing(self.pool, seed)
        self.knapsacks = np.flatnonzero(np.asarray(lp.scales)[:lp.rows] < 1)
        self.pool.longest = 125 + lp.columns // 8

    def tighten(self, Int kinds, Int work):
        cdef Int added = 0, rows = self.lp.rows
        with nogil:
            self.lp.refresh()
            if self.lp.solve(2.0**62, work) == OPTIMAL:
                self.find(kinds, work)
                added = self.add_found()
                self.lp.index_columns()
        edges = np.array(self.lp.starts[rows:rows + added + 1])
        own = slice(edges[0], edges[added])
        return (
            edges - edges[0], np.array(self.lp.members)[own], np.array(self.lp.coefficients)[own],
            np.array(self.lp.bounds)[rows:rows + added],
        )

    cdef void adopt_bounds(self) noexcept nogil:
        """The simplex's present `lower` and `upper` hold for every solution wanted from now on."""
        self.pool.low[:] = self.lp.lower
        self.pool.high[:] = self.lp.upper

    cdef void find(self, Int kinds, Int work) noexcept nogil:
        """With so much work for each kind."""
        if kinds & KNAPSACKS:
            self.from_knapsacks(work)
        if kinds & MIXING:
            self.mixing.separate(work)
        if kinds & ZERO_HALF and self.lp.rows:
            self.zero_half.separate(work)
        if kinds & GOMORY and not self.lp.stale:
            self.from_tableau(work)

    cdef Int add_found(self) noexcept nogil:
        """Returns how many."""
        cdef Int added = self.pool.add_best(
            MOST_ADDED + self.lp.size // 4, self.first_entries // 4 + 1000
        )
        self.lp.work, self.pool.work = self.lp.work + self.pool.work, 0
        return added

    cdef void from_knapsacks(self, Int work) noexcept nogil:
        cdef Int _, row, at, sign, style
        work += self.pool.work
        for _ in range(self.knapsacks.shape[0]):
            if self.pool.work > work:
                return
            self.next_knapsack = (self.next_knapsack + 1) % self.knapsacks.shape[0]
            row = self.knapsacks[self.next_knapsack]
            self.pool.work += 2 * (self.lp.starts[row + 1] - self.lp.starts[row]) + 10
            for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
                if fractionality(self.lp.x[self.lp.members[at]]) > 1e-4:
                    break
            else:
                continue
            for sign in range(1, -2 if self.lp.equal[row] else 0, -2):
                self.rounding.from_row(row, sign)
                for style in range(COVER_STYLES):
                    self.covers.from_row(row, sign, style)

    cdef void from_tableau(self, Int work) noexcept nogil:
        """A column is promising if it is far from whole and its row of the inverse is short."""
        cdef Int column, _
        cdef double part
        work += self.pool.work + self.lp.work
        self.pool.work += 2 * self.lp.columns
        for column in range(self.lp.columns):
            part = fractionality(self.lp.x[column]) if self.lp.is_basic(column) else 0
            if part > 0.02:
                part *= (1 - part) * (1 + 0.2 * uniform(&self.random))
                self.heap.put(column, -part / self.lp.norms[column])
        for _ in range(min(self.heap.size, TABLEAU_ROWS)):
            if self.pool.work + self.lp.work < work:
                self.rounding.from_tableau(self.heap.pop())
        self.heap.clear()


cdef inline double fractionality(double x) noexcept nogil:
    return fabs(x - floor(x + 0.5))
