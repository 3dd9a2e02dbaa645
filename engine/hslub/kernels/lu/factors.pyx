"""A basis as sparse factors, with the update of Forrest and Tomlin (1972).

Each basic variable has a slot, which is its place in the vectors that `solve` returns. After
`factorise` that is its pivot row. An update retires the leaving variable's slot and gives the
entering one the next after the rows. It only appends to the factors, so it can be reverted.
"""

cimport cython

import numpy as np

from libc.math cimport fabs

cdef double NOTHING = 1e-14


@cython.final
cdef class Lists:
    """Numbered sparse vectors, end to end."""

    def __init__(self, count, room):
        self.starts = np.zeros(count + 2, np.int64)
        self.indices, self.values = np.empty(room, np.intc), np.empty(room)

    cdef void fill(self, Int count, const Entry* entries, Int rows, bint by_row) noexcept nogil:
        """With the rows or the columns of a square matrix."""
        cdef Int* starts = &self.starts[0]
        cdef Int at, key
        for at in range(rows + 2):
            starts[at] = 0
        for at in range(count):
            starts[(entries[at].row if by_row else entries[at].column) + 2] += 1
        for at in range(rows):
            starts[at + 2] += starts[at + 1]
        for at in range(count):
            key = (entries[at].row if by_row else entries[at].column) + 1
            self.indices[starts[key]] = entries[at].column if by_row else entries[at].row
            self.values[starts[key]] = entries[at].value
            starts[key] += 1

    cdef Int append(self, Int number, const double* dense, Int width) noexcept nogil:
        """Make a dense vector the last one."""
        cdef Int end = self.starts[number], at
        cdef int* indices = &self.indices[0]
        cdef double* values = &self.values[0]
        for at in range(width):
            if dense[at] != 0:
                indices[end], values[end] = at, dense[at]
                end += fabs(dense[at]) > NOTHING
        self.starts[number + 1] = end
        return width // 2

    cdef Int subtract(self, Int number, double factor, double* dense) noexcept nogil:
        """Returns the work, as `append` does."""
        cdef Int begin = self.starts[number], end = self.starts[number + 1], at
        cdef const int* indices = &self.indices[0]
        cdef const double* values = &self.values[0]
        for at in range(begin, end):
            dense[indices[at]] -= factor * values[at]
        return end - begin + 8

    cdef double dot(self, Int number, const double* dense) noexcept nogil:
        """In two sums, which the processor works on side by side."""
        cdef Int at = self.starts[number], end = self.starts[number + 1]
        cdef const int* indices = &self.indices[0]
        cdef const double* values = &self.values[0]
        cdef double one = 0, other = 0
        while at + 1 < end:
            one += values[at] * dense[indices[at]]
            other += values[at + 1] * dense[indices[at + 1]]
            at += 2
        return one + other + (values[at] * dense[indices[at]] if at < end else 0)


@cython.final
cdef class Factors:
    def __init__(self, rows, columns, entries):
        size, width = min(rows, columns) + 1, rows + MOST_UPDATES + 1
        room = entries + min(size * size, 200 * size + 1_000_000)
        self.elimination = Markowitz(rows + 1, size, room)
        self.lower_columns, self.lower_rows = Lists(rows, room), Lists(rows, room)
        self.upper_columns, self.upper_rows = Lists(rows, room), Lists(rows, room)
        room = min(MOST_UPDATES * width, 4 * width + 1_000_000) + width
        self.etas, self.spikes = Lists(MOST_UPDATES, room), Lists(MOST_UPDATES, room)
        self.reciprocals, self.retired_reciprocals = np.zeros(width), np.zeros(MOST_UPDATES)
        self.retired = np.zeros(MOST_UPDATES, np.int64)

    cdef bint factorise(self, Int rows) noexcept nogil:
        """The columns that `elimination` has been given. False if their factors do not fit."""
        cdef Int at, kept = 0, row
        cdef Entry* upper = &self.elimination.upper[0]
        if not self.elimination.factorise(rows):
            return False
        for at in range(self.elimination.upper_count):
            upper[kept] = upper[at]
            upper[kept].column = self.elimination.pivot_rows[upper[at].column]
            kept += upper[kept].column >= 0
        self.upper_columns.fill(kept, upper, rows, False)
        self.upper_rows.fill(kept, upper, rows, True)
        at = self.elimination.lower_count
        self.lower_columns.fill(at, &self.elimination.lower[0], rows, False)
        self.lower_rows.fill(at, &self.elimination.lower[0], rows, True)
        self.work += self.elimination.work + 8 * (kept + at) + 6 * rows
        self.rows, self.updates, self.update_work, self.elimination.work = rows, 0, 0, 0
        for row in range(rows):
            self.reciprocals[row] = 0
        for at in range(self.elimination.steps):
            row = self.elimination.order[at]
            self.reciprocals[row] = 1 / self.elimination.pivots[row]
        return True

    cdef void solve(self, double* x, bint entering) noexcept nogil:
        """From a column by row, to the basic variables that make it up, by slot.

        For an `entering` column it keeps what `update` needs.
        """
        cdef const Int* order = &self.elimination.order[0]
        cdef const double* reciprocals = &self.reciprocals[0]
        cdef Int steps = self.elimination.steps, work = 2 * steps, at, slot
        cdef Int extra = self.etas.starts[self.updates] + 12 * self.updates
        for at in range(steps if self.elimination.lower_count else 0):
            if fabs(x[order[at]]) > NOTHING:
                work += self.lower_columns.subtract(order[at], x[order[at]], x)
        for at in range(self.updates):
            x[self.rows + at] = self.etas.dot(at, x)
            x[self.retired[at]] = 0
        if entering:
            work += self.spikes.append(self.updates, x, self.rows + self.updates)
        for at in range(self.updates - 1, -1, -1):
            slot = self.rows + at
            x[slot] *= reciprocals[slot]
            if fabs(x[slot]) > NOTHING:
                extra += self.spikes.subtract(at, x[slot], x)
        for at in range(steps - 1, -1, -1):
            slot = order[at]
            if x[slot] != 0:
                x[slot] *= reciprocals[slot]
                if fabs(x[slot]) > NOTHING:
                    work += self.upper_columns.subtract(slot, x[slot], x)
        for at in range(self.updates):
            x[self.retired[at]] = 0
        self.work += work + extra
        self.update_work += extra

    cdef void solve_transposed(self, double* x, Int slot) noexcept nogil:
        """From a row by slot, to the multipliers of the rows that make it up.

        Either `x` is 1 at `slot` alone, and it keeps what `update` needs for that slot to leave;
        or `slot` is -1, and `x` is 0 for every slack.
        """
        cdef const Int* order = &self.elimination.order[0]
        cdef const double* reciprocals = &self.reciprocals[0]
        cdef Int steps = self.elimination.steps, work = 2 * steps, at, row
        cdef Int extra = self.spikes.starts[self.updates] + 12 * self.updates
        if 0 <= slot < self.rows and not reciprocals[slot]:
            work += self.upper_rows.subtract(slot, 1, x)
        for at in range(steps if slot < self.rows else 0):
            row = order[at]
            if x[row] != 0:
                x[row] *= reciprocals[row]
                if fabs(x[row]) > NOTHING:
                    work += self.upper_rows.subtract(row, x[row], x)
        for at in range(max(slot - self.rows, 0), self.updates):
            row = self.rows + at
            if reciprocals[row]:
                x[row] = (x[row] - self.spikes.dot(at, x)) * reciprocals[row]
        if slot >= 0:
            work += self.etas.append(self.updates, x, self.rows + self.updates)
        for at in range(self.updates - 1, -1, -1):
            if fabs(x[self.rows + at]) > NOTHING:
                extra += self.etas.subtract(at, -x[self.rows + at], x)
            x[self.rows + at] = 0
        for at in range(steps - 1 if self.elimination.lower_count else -1, -1, -1):
            if fabs(x[order[at]]) > NOTHING:
                work += self.lower_rows.subtract(order[at], x[order[at]], x)
        self.work += work + extra
        self.update_work += extra

    cdef bint can_update(self) noexcept nogil:
        """Whether there is room for one more update, and for the solves after it."""
        cdef Int used = max(self.etas.starts[self.updates], self.spikes.starts[self.updates])
        used += 2 * (self.rows + MOST_UPDATES + 1)
        return self.updates + 1 < MOST_UPDATES and used <= self.etas.values.shape[0]

    cdef Int update(self, Int slot, double pivot) noexcept nogil:
        """`pivot` is the entering column's entry at the leaving `slot`. Returns its own slot."""
        self.retired[self.updates] = slot
        self.retired_reciprocals[self.updates], self.reciprocals[slot] = self.reciprocals[slot], 0
        self.reciprocals[self.rows + self.updates] = 1 / pivot
        self.updates += 1
        return self.rows + self.updates - 1

    cdef void revert(self, Int updates) noexcept nogil:
        while self.updates > updates:
            self.updates -= 1
            self.reciprocals[self.retired[self.updates]] = self.retired_reciprocals[self.updates]
