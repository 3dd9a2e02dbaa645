"""Mixed-integer rounding along paths of rows (Marchand and Wolsey 2001).

A wide integer that lies inside its range spoils the rounding of a row. So another tight row is
added, which cancels it. That follows a flow through a network, or a stock through time. A row such
as `x <= 100 y` replaces a quantity by its switch, which is what the rounding then cuts.
"""

cimport cython

import numpy as np

from libc.math cimport fabs, llround

from hslub.kernels.common cimport uniform

cdef double TIGHT = 1e-4

cdef enum:
    ABSENT = 0  # a column's states
    OPEN = 1
    STUCK = 2  # no row cancels it
    STEPS = 6  # on a path, not counting rows of two columns
    LONGEST = 60  # row that joins a path
    DIVISORS = 3
    LARGEST_FACTOR = 1000000
    LARGEST_SUM = 2000000000


@cython.final
cdef class Paths:
    def __init__(self, Rounding rounding, seed=0):
        self.rounding, self.pool, self.lp = rounding, rounding.pool, rounding.lp
        self.sums, self.support, self.states = np.zeros((3, self.lp.columns), np.int64)
        self.rows, self.random = self.lp.rows if self.lp.widest > 1 else 0, seed

    cdef void separate(self, Int work) noexcept nogil:
        cdef Int _, row
        work += self.pool.work
        for _ in range(self.rows):
            if self.pool.work > work:
                return
            row = self.start = (self.start + 1) % self.rows
            self.pool.work += 4
            if (self.lp.slacks[row] < TIGHT
                    and 2 < self.lp.starts[row + 1] - self.lp.starts[row] <= LONGEST):
                self.follow(row)

    cdef void follow(self, Int row) noexcept nogil:
        cdef Int _, at
        self.rounding.count = 0
        self.add(row, 1)
        for _ in range(STEPS):
            for at in range(self.length):
                self.cancel(self.support[at], 2)
            if self.rounding.count > 1:
                self.round_by_each_divisor()
            if not self.extend():
                break
        for at in range(self.length):
            self.sums[self.support[at]], self.states[self.support[at]] = 0, ABSENT
        self.length = 0

    cdef bint extend(self) noexcept nogil:
        """Cancel the column that is furthest inside its range, of those that can be."""
        cdef Int at, column, furthest
        cdef double distance, most
        while True:
            furthest, most = -1, TIGHT
            self.pool.work += 4 * self.length
            for at in range(self.length):
                column = self.support[at]
                distance = self.pool.distance(column) * fabs(self.sums[column])
                if self.states[column] == OPEN and distance > most:
                    furthest, most = column, distance
            if furthest < 0:
                return False
            self.states[furthest] = STUCK
            if self.cancel(furthest, LONGEST):
                return True

    cdef bint cancel(self, Int column, Int longest) noexcept nogil:
        """A wide column, by the row whose slack is least, if that is less than its distance from
        the end of its range. Short rows are preferred."""
        cdef Int at, row, size, coefficient, best = -1, factor = 0
        cdef double slack, least = self.pool.distance(column)
        if not self.sums[column] or self.pool.high[column] - self.pool.low[column] < 2:
            return False
        if least < TIGHT or not -LARGEST_SUM < self.sums[column] < LARGEST_SUM:
            return False
        for at in range(self.lp.column_starts[column], self.lp.column_starts[column + 1]):
            row = self.lp.column_rows[at]
            if row >= self.rows:
                break
            self.pool.work += 8
            size = self.lp.starts[row + 1] - self.lp.starts[row]
            coefficient = llround(self.lp.column_entries[at] / self.lp.scales[row])
            if size > longest or not coefficient or self.sums[column] % coefficient:
                continue
            slack = self.lp.slacks[row] / fabs(self.lp.column_entries[at])
            slack += 1e-6 * size * (0.5 + uniform(&self.random))
            if slack < least and not self.is_used(row):
                best, least, factor = row, slack, -(self.sums[column] // coefficient)
        if best < 0 or not -LARGEST_FACTOR < factor < LARGEST_FACTOR:
            return False
        self.add(best, factor)
        return True

    cdef bint is_used(self, Int row) noexcept nogil:
        """It, or a row that looks like the other half of its equation."""
        cdef Int at
        self.pool.work += 2 * self.rounding.count
        for at in range(self.rounding.count):
            if self.pool.are_twins(row, self.rounding.rows[at]):
                return True
        return False

    cdef void add(self, Int row, Int factor) noexcept nogil:
        """The sums only steer, so they are capped where they could overflow."""
        cdef Int at, column, count = self.rounding.count
        cdef double total
        self.rounding.rows[count], self.rounding.factors[count] = row, factor
        self.rounding.count += 1
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            column = self.lp.members[at]
            total = self.sums[column] + <double>factor * self.lp.coefficients[at]
            self.sums[column] = <Int>max(min(total, 1e15), -1e15)
            if self.states[column] == ABSENT:
                self.states[column], self.support[self.length] = OPEN, column
                self.length += 1
        self.pool.work += 6 * (self.lp.starts[row + 1] - self.lp.starts[row])

    cdef void round_by_each_divisor(self) noexcept nogil:
        """Those are the coefficients of the columns that are not at an end."""
        cdef Int at, column, divisor, last = 1, tried = 0
        for at in range(self.length - 1, -1, -1):
            column = self.support[at]
            divisor = max(self.sums[column], -self.sums[column])
            if 1 < divisor != last and tried < DIVISORS and self.pool.distance(column) > TIGHT:
                self.rounding.round_sum(divisor)
                last, tried = divisor, tried + 1
