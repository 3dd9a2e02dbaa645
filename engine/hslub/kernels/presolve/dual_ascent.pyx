"""A lower bound from a linear program, in passes that each take linear time.

The program is to minimise `costs . x` with `0 <= x <= ranges`, under rows that reach their bounds.
Each row has a multiplier between a floor and a ceiling. An inequality's floor is 0, an equality has
none, and a ceiling is what a unit of shortfall costs. Any such multipliers y give the bound

    y . bounds + the sum over the columns of min(0, reduced cost) * range.

Raising one multiplier at a time soon stalls at a corner of that function. So the ascent is on a
smoothed function, in which moving x away from a centre has a quadratic price, and after each pass
the centre moves towards x (the proximal method of multipliers, Rockafellar 1976). Pass by pass the
smoothing gets less and the centre moves more slowly, which stops the two from oscillating.

The multipliers are floats, but `bound` rounds them and evaluates the formula in 128-bit integers.
"""

cimport cython

import numpy as np

from libc.math cimport fabs, ldexp
from libc.stdint cimport int32_t

from hslub.kernels.common cimport Int, Wide, Word

cdef double FIRST_STEP = 1.5  # over the mean cost
cdef double SETTLING = 5  # the passes in which the step grows by its first size


cdef inline double clipped(double value, double most) noexcept nogil:
    return min(max(value, 0.0), most)


@cython.final
cdef class DualAscent:
    cdef const Int[::1] starts, coefficients, bounds, floors, ceilings  # of the rows
    cdef const int32_t[::1] columns
    cdef const Int[::1] costs, ranges
    cdef double[::1] multipliers
    cdef double[::1] centre  # by column
    cdef double[::1] point  # by column: centre - step * reduced cost. x is this, clipped.
    cdef double step
    cdef Int row  # the next to visit in this pass
    cdef readonly double estimate
    cdef readonly Int work, passes

    def __init__(self, costs, ranges, rows, floors, ceilings):
        self.starts, _, self.coefficients, self.bounds = rows
        self.columns, self.floors, self.ceilings = rows.columns.astype(np.int32), floors, ceilings
        self.costs, self.ranges = costs, ranges
        mean = (1 + np.abs(costs).sum(dtype=float)) / (1 + np.count_nonzero(costs))
        self.step = FIRST_STEP / mean
        self.multipliers = np.zeros(len(floors))
        self.centre = centre = np.where(costs < 0, ranges, 0).astype(float)
        self.point = centre - self.step * costs

    @property
    def primal(self):
        return np.array(self.centre)

    def run(self, Int work):
        work += self.work
        with nogil:
            while self.row < self.bounds.shape[0] and self.work < work:
                self.visit(self.row)
                self.row += 1
        if self.row < self.bounds.shape[0]:
            return False
        with nogil:
            self.recentre()
        return True

    cdef inline void visit(self, Int row) noexcept nogil:
        """A Newton step on the row's multiplier, cut back by a secant step if it overshoots."""
        cdef Int at, begin = self.starts[row], end = self.starts[row + 1], column
        cdef double shortfall = self.bounds[row], after = shortfall, curvature = 0, largest = 1
        cdef double coefficient, value, change, old = self.multipliers[row]
        for at in range(begin, end):
            column, coefficient = self.columns[at], self.coefficients[at]
            value = clipped(self.point[column], self.ranges[column])
            shortfall -= coefficient * value
            curvature += coefficient * coefficient * (value == self.point[column])
            largest = max(largest, coefficient * coefficient)
        self.work += 4 + end - begin
        change = old + shortfall / (max(curvature, largest) * self.step)
        change = min(max(change, <double>self.floors[row]), <double>self.ceilings[row]) - old
        if not change:
            return
        for at in range(begin, end):
            column, coefficient = self.columns[at], self.coefficients[at]
            value = self.point[column] + self.step * change * coefficient
            after -= coefficient * clipped(value, self.ranges[column])
        if after * shortfall < 0:
            change *= shortfall / (shortfall - after)
        for at in range(begin, end):
            self.point[self.columns[at]] += self.step * change * self.coefficients[at]
        self.multipliers[row] += change
        self.work += 2 * (end - begin)

    cdef void recentre(self) noexcept nogil:
        cdef Int at
        cdef double pull = SETTLING / (SETTLING + self.passes), reduced
        cdef double step = self.step * (SETTLING + self.passes + 1) / (SETTLING + self.passes)
        self.estimate = 0
        for at in range(self.bounds.shape[0]):
            self.estimate += self.multipliers[at] * self.bounds[at]
        for at in range(self.costs.shape[0]):
            reduced = (self.centre[at] - self.point[at]) / self.step
            self.estimate += min(reduced, 0.0) * self.ranges[at]
            self.centre[at] += pull * (clipped(self.point[at], self.ranges[at]) - self.centre[at])
            self.point[at] = self.centre[at] - step * reduced
        self.step, self.row, self.passes = step, 0, self.passes + 1
        self.work += self.costs.shape[0] + self.bounds.shape[0]

    def bound(self):
        cdef Int row, at, bits = self.fraction_bits()
        if bits < 0:
            return None
        cdef Int[:, ::1] room = np.empty((self.costs.shape[0] + 1, 2), np.int64)
        cdef Wide* reduced = <Wide*>((<size_t>&room[0, 0] + 15) & ~<size_t>15)  # aligned
        cdef Wide exact = 0, one = (<Wide>1) << bits, multiplier
        with nogil:
            for at in range(self.costs.shape[0]):
                reduced[at] = self.costs[at] * one
            for row in range(self.bounds.shape[0]):
                multiplier = <Wide>ldexp(self.multipliers[row], bits)
                multiplier = min(max(multiplier, self.floors[row] * one), self.ceilings[row] * one)
                if multiplier:
                    exact += multiplier * self.bounds[row]
                    for at in range(self.starts[row], self.starts[row + 1]):
                        reduced[self.columns[at]] -= multiplier * self.coefficients[at]
            for at in range(self.costs.shape[0]):
                if reduced[at] < 0:
                    exact += reduced[at] * self.ranges[at]
        self.work += self.columns.shape[0] + self.costs.shape[0]
        high, low = <object><Int>(exact >> 64), <object><Word>exact
        return -(-((high << 64) + low) >> <object>bits)

    cdef Int fraction_bits(self) noexcept nogil:
        """How many the multipliers can keep with no sum overflowing; -1 if even 0 is too many."""
        cdef Int row, at, bits = 40
        cdef double size = 0, reach
        for at in range(self.costs.shape[0]):
            size += fabs(self.costs[at]) * (1 + self.ranges[at])
        for row in range(self.bounds.shape[0]):
            if self.multipliers[row]:
                reach = 1 + fabs(self.bounds[row])
                for at in range(self.starts[row], self.starts[row + 1]):
                    reach += fabs(self.coefficients[at]) * (1 + self.ranges[self.columns[at]])
                size += fabs(self.multipliers[row]) * reach
        while bits >= 0 and not size < ldexp(1, 124 - bits):  # which a NaN never is
            bits -= 1
        return bits
