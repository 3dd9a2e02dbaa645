"""Mixing inequalities along paths of rows (Günlük and Pochet 2001), as in lot sizing.

A path adds up rows, each of which cancels a wide column that the sum so far subtracts, such as the
stock that a week hands on. Measure each column from its nearer end, so that it is a whole number
from 0. Count only the sums whose bounds rise, b(1) < ... < b(k), and let b(0) = 0.

A column that is first positive in sum i gets the coefficient b(k) - b(i - 1), or its largest in any
sum if that is less. The terms then add up to b(k) or more: of the columns that are not 0 and have
the first kind of coefficient, take the earliest. Sum i - 1 holds without it, and it pays the rest.

The same holds if a column's switch takes that first coefficient in its place. A switch is a column
that cannot be at its end unless this one is, as y in `x <= 100 y`.
"""

cimport cython

import numpy as np

from libc.math cimport fabs, llround

from hslub.kernels.common cimport Wide, uniform

cdef double TIGHT = 1e-4
cdef double LARGEST = 1e15  # of a sum's terms together, so that no integer here overflows

cdef enum:
    STEPS = 12
    LONGEST = 60  # row on a path


@cython.final
cdef class Mixing:
    def __init__(self, CutPool pool, seed=0):
        self.pool, self.lp, self.random = pool, pool.lp, seed
        self.support, self.sums, self.before = np.zeros((3, self.lp.columns), np.int64)
        self.caps = np.full(self.lp.columns, -1)
        self.rows = self.lp.rows if self.lp.widest > 1 else 0

    cdef void separate(self, Int work) noexcept nogil:
        cdef Int _, row
        work += self.pool.work
        for _ in range(self.rows):
            if self.pool.work > work:
                return
            row = self.start = (self.start + 1) % self.rows
            self.pool.work += 4
            if (self.lp.slacks[row] < TIGHT
                    and self.lp.starts[row + 1] - self.lp.starts[row] <= LONGEST):
                self.follow(row)

    cdef void follow(self, Int row) noexcept nogil:
        cdef Int _, at
        self.length = self.bound = self.demand = 0
        for _ in range(STEPS if self.add(row, 1) else 0):
            if self.bound > self.demand:
                self.mix()
            if not self.extend():
                break
        for at in range(self.length):
            self.sums[self.support[at]], self.caps[self.support[at]] = 0, -1

    cdef bint add(self, Int row, Int factor) noexcept nogil:
        """A positive multiple of a row, unless that is too large."""
        cdef Int at, column, coefficient
        if not factor * self.lp.weights[row] / self.lp.scales[row] < LARGEST:
            return False
        self.bound, self.previous = self.bound + factor * self.lp.bounds[row], row
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            column, coefficient = self.lp.members[at], factor * self.lp.coefficients[at]
            self.bound -= coefficient * self.pool.nearer_end(column)
            self.sums[column] += -coefficient if self.pool.is_high(column) else coefficient
            if self.caps[column] < 0:
                self.caps[column], self.support[self.length] = 0, column
                self.length += 1
        self.pool.work += 8 * (self.lp.starts[row + 1] - self.lp.starts[row])
        return True

    cdef bint extend(self) noexcept nogil:
        """Cancel the column that takes most from the sum, by a short row that is tight."""
        cdef Int at, column, row, size, coefficient, wanted = -1, best = -1, factor = 0
        cdef double most = TIGHT, least = 2 * LONGEST, luck
        for at in range(self.length):
            column = self.support[at]
            if (-self.sums[column] * self.pool.distance(column) > most
                    and self.pool.high[column] - self.pool.low[column] > 1):
                wanted, most = column, -self.sums[column] * self.pool.distance(column)
        if wanted < 0:
            return False
        for at in range(self.lp.column_starts[wanted], self.lp.column_starts[wanted + 1]):
            row = self.lp.column_rows[at]
            if row >= self.rows:
                break
            self.pool.work += 8
            coefficient = llround(self.lp.column_entries[at] / self.lp.scales[row])
            coefficient = -coefficient if self.pool.is_high(wanted) else coefficient
            size = self.lp.starts[row + 1] - self.lp.starts[row]
            luck = size * (1 + uniform(&self.random))
            if (coefficient > 0 and not self.sums[wanted] % coefficient and luck < least
                    and self.lp.slacks[row] < TIGHT and not are_twins(self.lp, row, self.previous)):
                best, least, factor = row, luck, -self.sums[wanted] // coefficient
        return best >= 0 and self.add(best, factor)

    cdef void mix(self) noexcept nogil:
        """Count the present sum, and offer the cut of those that count."""
        cdef Int at, column, reach, own, switch, sign = 1
        cdef double distance
        self.pool.clear_row()
        self.pool.work += 12 * self.length
        for at in range(self.length):
            column = self.support[at]
            if not self.caps[column]:
                self.before[column] = self.demand
            self.caps[column] = max(self.caps[column], self.sums[column])
            if not self.caps[column]:
                continue
            reach = self.bound - self.before[column]
            own, switch = min(self.caps[column], reach), self.switch_of(column, &sign)
            if switch >= 0:
                distance = fabs(self.lp.x[switch] - end_of(self.pool, switch, sign))
                if reach * distance < own * self.pool.distance(column) + TIGHT:
                    self.put(switch, sign, reach)
                    continue
            self.put(column, -1 if self.pool.is_high(column) else 1, own)
        self.demand = self.bound
        self.pool.bound += self.bound
        self.pool.offer()

    cdef Int switch_of(self, Int column, Int* sign) noexcept nogil:
        """Or -1. It is measured from its lower end if `sign` is 1, and otherwise from its upper."""
        cdef Int at, row, own, other, step = -1 if self.pool.is_high(column) else 1
        if self.pool.high[column] - self.pool.low[column] < 2:
            return -1
        for at in range(self.lp.column_starts[column], self.lp.column_starts[column + 1]):
            row = self.lp.column_rows[at]
            if row >= self.rows:
                break
            self.pool.work += 4
            own = self.lp.starts[row]
            if (self.lp.starts[row + 1] - own != 2
                    or not self.lp.weights[row] / self.lp.scales[row] < LARGEST):
                continue
            other = own + (self.lp.members[own] == column)
            own += self.lp.members[own] != column
            sign[0] = 1 if self.lp.coefficients[other] > 0 else -1
            if self.lp.members[other] != column and step * self.lp.coefficients[own] < 0 and (
                self.lp.coefficients[own] * (self.pool.nearer_end(column) + step)
                + self.lp.coefficients[other] * end_of(self.pool, self.lp.members[other], sign[0])
                < self.lp.bounds[row]
            ):
                return self.lp.members[other]
        return -1

    cdef void put(self, Int column, Int sign, Int coefficient) noexcept nogil:
        """Add a term on a column's distance from one of its ends to the cut."""
        self.pool.add(column, sign * coefficient)
        self.pool.bound += <Wide>(sign * coefficient) * end_of(self.pool, column, sign)


cdef inline Int end_of(CutPool pool, Int column, Int sign) noexcept nogil:
    return pool.low[column] if sign > 0 else pool.high[column]


cdef inline bint are_twins(DualSimplex lp, Int row, Int other) noexcept nogil:
    """Whether two rows are the same, or look like the two halves of an equation."""
    cdef Int size = lp.starts[row + 1] - lp.starts[row]
    cdef const Int* ours = &lp.members[lp.starts[row]]
    cdef const Int* theirs = &lp.members[lp.starts[other]]
    return (lp.starts[other + 1] - lp.starts[other] == size
            and ours[0] == theirs[0] and ours[size - 1] == theirs[size - 1])
