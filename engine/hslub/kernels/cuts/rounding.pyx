"""Mixed-integer rounding of a sum of rows (Marchand and Wolsey 2001).

Take integers y >= 0 with `sum(a * y) >= b`, and a divisor d that leaves the remainder r of b. Then
`sum(f(a) * y) >= f(b)`, where `f(a) = r * (a // d) + min(a % d, r)`. Each y is a column's distance
from its nearer end, or a row's slack. Floats only choose the multipliers and the divisor, and the
cut is valid whatever those are.
"""

cimport cython

import numpy as np

from libc.math cimport fabs, floor, llround, sqrt

from hslub.kernels.common cimport Wide
from hslub.kernels.cuts.pool cimport floor_of

cdef double AWAY = 0.02  # the least distance of b / d from a whole number
# Tableau multipliers are whole multiples of its reciprocal, so simple fractions come out exactly.
cdef Int DENOMINATOR = 720720LL * 4096

cdef enum:
    DIVISORS_TRIED = 8


cdef inline Wide rounded(Wide number, Int divisor, Int remainder) noexcept nogil:
    cdef Wide quotient = floor_of(number, divisor)
    return remainder * quotient + min(number - quotient * divisor, remainder)


@cython.final
cdef class Rounding:
    def __init__(self, CutPool pool):
        self.pool, self.lp = pool, pool.lp
        self.rows, self.factors = np.zeros((2, pool.lp.bounds.shape[0]), np.int64)

    cdef bint round_sum(self, Int divisor) noexcept nogil:
        """Offer the cut of the listed rows. Returns whether the pool keeps it."""
        cdef Int at, column, remainder, row
        cdef Wide* term
        cdef double magnitude = 0
        for at in range(self.count):
            row = self.rows[at]
            magnitude += (
                (fabs(self.factors[at]) + divisor) * self.lp.weights[row] / self.lp.scales[row]
            )
        if not magnitude * self.lp.widest < 2.0**120:
            return False
        self.pool.clear_row()
        for at in range(self.count):
            self.pool.add_multiple(self.rows[at], self.factors[at])
        cdef Wide bound = self.pool.bound
        for at in range(self.pool.length):
            column = self.pool.support[at]
            bound -= self.pool.term(column)[0] * self.pool.nearer_end(column)
        remainder = <Int>(bound - divisor * floor_of(bound, divisor))
        if not AWAY * divisor < remainder < (1 - AWAY) * divisor:
            return False
        self.pool.bound = rounded(bound, divisor, remainder)
        self.pool.work += 25 * self.pool.length
        for at in range(self.pool.length):
            column = self.pool.support[at]
            term = self.pool.term(column)
            if self.pool.is_high(column):
                term[0] = -rounded(-term[0], divisor, remainder)
            else:
                term[0] = rounded(term[0], divisor, remainder)
            self.pool.bound += term[0] * self.pool.nearer_end(column)
        for at in range(self.count):  # each slack is put back in terms of the columns
            bound = rounded(-self.factors[at], divisor, remainder)
            if bound and not self.lp.equal[self.rows[at]]:
                self.pool.add_multiple(self.rows[at], bound)
        return self.pool.offer()

    cdef bint from_tableau(self, Int column) noexcept nogil:
        """Gomory's cut for a basic column. Whole multiples of a row would change nothing."""
        cdef Int at, row, factor
        cdef double multiplier
        self.lp.compute_pivot_row(column, 1)
        self.count = 0
        for at in range(self.lp.support_size):
            row = self.lp.row_support[at]
            multiplier = self.lp.pivot_row[row] * self.lp.scales[row]
            multiplier -= floor(multiplier + 0.5)
            factor = llround(multiplier * DENOMINATOR) if fabs(multiplier) <= 0.5 else 0
            self.rows[self.count], self.factors[self.count] = row, factor
            self.count += factor != 0
        return self.round_sum(DENOMINATOR)

    cdef bint from_row(self, Int row, Int sign) noexcept nogil:
        """By the best divisor among the coefficients of columns that are not at an end."""
        cdef Int at, divisor, best = 0, tried = 0
        cdef double efficacy, highest = 0
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            divisor = max(self.lp.coefficients[at], -self.lp.coefficients[at])
            if tried < DIVISORS_TRIED and self.pool.distance(self.lp.members[at]) > 1e-6:
                tried += 1
                efficacy = self.efficacy(row, sign, divisor)
                if efficacy > highest:
                    best, highest = divisor, efficacy
        if not best:
            return False
        divisor = best
        for at in range(1, 4):
            efficacy = self.efficacy(row, sign, divisor >> at)
            if efficacy > highest:
                best, highest = divisor >> at, efficacy
        self.rows[0], self.factors[0], self.count = row, sign, 1
        return self.round_sum(best)

    cdef double efficacy(self, Int row, Int sign, Int divisor) noexcept nogil:
        """Of one row's cut, in floats."""
        cdef Int at, column
        cdef double bound = self.lp.bounds[row], squares = 1e-9, term, whole
        if divisor < 2:
            return 0
        self.pool.work += 10 * (self.lp.starts[row + 1] - self.lp.starts[row])
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            bound -= <double>self.lp.coefficients[at] * self.pool.nearer_end(self.lp.members[at])
        bound = sign * bound / divisor
        cdef double part = bound - floor(bound), short = part * (floor(bound) + 1)
        if not AWAY < part < 1 - AWAY:
            return 0
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            column = self.lp.members[at]
            if self.pool.low[column] < self.pool.high[column]:
                term = <double>sign * self.lp.coefficients[at] / divisor
                term = -term if self.pool.is_high(column) else term
                whole = floor(term)
                term = part * whole + min(term - whole, part)
                short -= term * self.pool.distance(column)
                squares += term * term
        return short / sqrt(squares)
