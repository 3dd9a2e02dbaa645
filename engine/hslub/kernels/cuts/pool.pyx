"""Where cuts are built in 128-bit integers, brought down to small coefficients, and chosen.

A cut's efficacy is its distance from the relaxation's solution. The most efficacious go in first,
and one that is nearly parallel to an earlier one is left out (Wesselmann and Suhl 2012).
"""

cimport cython

import numpy as np

from libc.math cimport fabs, sqrt

cdef double LEAST_EFFICACY = 1e-3
cdef double PARALLEL = 0.9  # a cosine
cdef double LARGEST = 1e5  # coefficient of a cut on 0-1 columns

cdef enum:
    MOST_CUTS = 2000
    NEGLIGIBLE = 2000  # a term that is so many times smaller than the largest may be dropped


cdef inline Wide common_divisor(Wide one, Wide other) noexcept nogil:
    while other:
        one, other = other, one % other
    return one


@cython.final
cdef class CutPool:
    def __init__(self, DualSimplex lp):
        self.lp, self.low, self.high = lp, np.array(lp.lower), np.array(lp.upper)
        self.largest, self.longest = min(LARGEST * lp.widest, 1e9), lp.columns
        self.terms = np.zeros(2 * lp.columns, np.int64)
        self.support, self.listed = np.zeros(lp.columns + 1, np.int64), np.zeros(lp.columns, bool)
        self.starts, self.bounds, self.chosen = np.zeros((3, MOST_CUTS + 1), np.int64)
        room = min(MOST_CUTS * lp.columns, 500_000 + lp.columns)
        self.members, self.coefficients = np.empty((2, room), np.int64)
        self.norms, self.scattered = np.zeros(MOST_CUTS), np.zeros(lp.columns)
        self.ranking = Heap(MOST_CUTS)

    cdef void clear_row(self) noexcept nogil:
        cdef Int at
        for at in range(self.length):
            self.term(self.support[at])[0], self.listed[self.support[at]] = 0, False
        self.work += 2 * self.length
        self.length = self.bound = 0

    cdef void add_multiple(self, Int row, Wide factor) noexcept nogil:
        """Of one of the relaxation's rows."""
        cdef Int at
        self.bound += factor * self.lp.bounds[row]
        self.work += 4 * (self.lp.starts[row + 1] - self.lp.starts[row]) + 10
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            self.add(self.lp.members[at], factor * self.lp.coefficients[at])

    cdef bint offer(self) noexcept nogil:
        """Keep the row being built, which must be valid, if it cuts the solution off."""
        cdef Int begin = self.starts[self.count], end = begin, at, column, coefficient
        cdef double short = <double>self.bound, squares = 0, weight = 0
        for at in range(self.length):
            short -= <double>self.term(self.support[at])[0] * self.lp.x[self.support[at]]
        self.work += 8 * self.length
        if not short > 0 or self.count == MOST_CUTS or not self.shrink():
            return False
        short = <double>self.bound
        for at in range(self.length):
            column = self.support[at]
            coefficient = <Int>self.term(column)[0]
            if coefficient:
                if end == self.members.shape[0] or end - begin == self.longest:
                    return False
                self.members[end], self.coefficients[end] = column, coefficient
                end += 1
                short -= coefficient * self.lp.x[column]
                squares += <double>coefficient * coefficient
                weight += fabs(coefficient) * self.lp.max_upper[column]
        if not short > LEAST_EFFICACY * sqrt(squares) or weight + fabs(<double>self.bound) > 1e18:
            return False
        self.bounds[self.count], self.norms[self.count] = <Int>self.bound, sqrt(max(squares, 1))
        self.ranking.put(self.count, -short / self.norms[self.count])
        self.count += 1
        self.starts[self.count] = end
        return True

    cdef bint shrink(self) noexcept nogil:
        """Cap each coefficient at what the row needs, and divide the row, rounding if it must.

        False if the row always holds.
        """
        cdef Wide needed = self.bound, divisor = 0, top = 0, value, size
        cdef Int at, column, end
        self.work += 30 * self.length
        for at in range(self.length):
            column = self.support[at]
            value = self.term(column)[0]
            needed -= value * (self.low[column] if value > 0 else self.high[column])
        if needed <= 0:
            return False
        self.bound = needed
        for at in range(self.length):
            column = self.support[at]
            value = self.term(column)[0]
            size = min(size_of(value), needed) * (self.low[column] < self.high[column])
            self.term(column)[0] = size if value > 0 else -size
            self.bound += size * self.low[column] if value > 0 else -size * self.high[column]
            top = max(top, size)
            if divisor != 1:
                divisor = common_divisor(size, divisor)
        cdef bint rounding = divisor and top // divisor > <Wide>self.largest
        divisor = top // <Wide>self.largest + 1 if rounding else max(divisor, 1)
        needed, self.bound = self.bound, 0
        # Measured from its nearer end a column is never negative, so its term may be rounded up.
        for at in range(self.length):
            column = self.support[at]
            value, end = self.term(column)[0], self.nearer_end(column)
            if not value:
                continue
            size = size_of(value) * (self.high[column] - self.low[column])
            if rounding and size < top // NEGLIGIBLE:
                needed -= value * (self.high[column] if value > 0 else self.low[column])
                value = 0
            needed -= value * end
            value = floor_of(value, divisor) if self.is_high(column) else -floor_of(-value, divisor)
            self.term(column)[0] = value
            self.bound += value * end
        self.bound -= floor_of(-needed, divisor)
        return True

    cdef Int add_best(self, Int most, Int entries) noexcept nogil:
        """Move up to so many cuts and entries to the relaxation, and forget the rest."""
        cdef Int added = 0, tried = 0, cut, begin, length
        while self.ranking.size and added < most and tried < 4 * most:
            cut = self.ranking.pop()
            begin, length = self.starts[cut], self.starts[cut + 1] - self.starts[cut]
            tried += 1
            if length <= entries and not self.is_parallel(cut, added) and self.lp.add_row(
                length, &self.members[begin], &self.coefficients[begin], self.bounds[cut]
            ):
                self.chosen[added] = cut
                added, entries = added + 1, entries - length
        self.ranking.clear()
        self.count = 0
        return added

    cdef bint is_parallel(self, Int cut, Int chosen) noexcept nogil:
        """To one of the first so many that have been `chosen`."""
        cdef Int at, other
        cdef double product
        cdef bint parallel = False
        for at in range(self.starts[cut], self.starts[cut + 1]):
            self.scattered[self.members[at]] = self.coefficients[at] / self.norms[cut]
        while chosen and not parallel:
            chosen -= 1
            other, product = self.chosen[chosen], 0
            self.work += self.starts[other + 1] - self.starts[other]
            for at in range(self.starts[other], self.starts[other + 1]):
                product += self.scattered[self.members[at]] * self.coefficients[at]
            parallel = product > PARALLEL * self.norms[other]
        for at in range(self.starts[cut], self.starts[cut + 1]):
            self.scattered[self.members[at]] = 0
        return parallel
