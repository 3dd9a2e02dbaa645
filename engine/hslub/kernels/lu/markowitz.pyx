"""Sparse Gaussian elimination of a simplex basis (Markowitz 1957; Suhl and Suhl 1990).

A row whose slack is basic is its own pivot, so its entries go straight to U. Among the other rows,
each step takes a singleton if there is one. Otherwise it looks through a few of the shortest
columns for a large enough entry whose row and column are short, which keeps the fill small.
"""

cimport cython

import numpy as np

from libc.math cimport fabs

cdef double THRESHOLD = 0.1  # of the largest entry in a pivot's column
cdef double SMALLEST_PIVOT = 1e-10
cdef double NOTHING = 1e-14

cdef enum:
    COLUMNS_SEARCHED = 4

ENTRY = np.dtype([("row", np.intc), ("column", np.intc), ("value", float)])
RUN = np.dtype([(name, np.int64) for name in ("begin", "length", "room")])


@cython.final
cdef class Markowitz:
    def __init__(self, rows, size, room):
        """For up to so many rows and columns, and `room` entries in each factor."""
        self.order, self.pivot_rows, self.following, self.preceding = np.zeros((4, size), np.int64)
        self.pivots, self.multipliers = np.zeros((2, rows))
        self.row_counts, self.stamps, self.heads = np.zeros((3, rows + 1), np.int64)
        self.lower, self.upper = np.empty((2, room), ENTRY)
        self.columns, self.rows = np.zeros(size, RUN), np.zeros(rows, RUN)
        self.entry_rows, self.entry_columns = np.empty((2, 4 * room), np.intc)
        self.values, self.singletons = np.empty(4 * room), np.zeros(rows, np.int64)

    cdef void clear(self, Int rows) noexcept nogil:
        cdef Int row
        self.size = self.steps = self.lower_count = self.upper_count = 0
        self.column_end = self.row_end = self.stacked = self.shortest = 0
        for row in range(rows + 1):
            self.row_counts[row] = self.stamps[row] = 0
            self.heads[row] = -1
        self.work += rows

    cdef void add_column(self, Int count, const Int* rows, const double* values,
                         const Int* slots) noexcept nogil:
        """The negative of these entries. A row's slack is basic if its slot is not -1."""
        cdef Int at, begin = self.column_end
        for at in range(count):
            if slots[rows[at]] >= 0:
                self.upper[self.upper_count] = Entry(rows[at], self.size, -values[at])
                self.upper_count += 1
            else:
                self.entry_rows[self.column_end] = rows[at]
                self.values[self.column_end] = -values[at]
                self.row_counts[rows[at]] += 1
                self.column_end += 1
        self.columns[self.size] = Run(begin, self.column_end - begin, self.column_end - begin)
        self.pivot_rows[self.size] = -1
        self.link(self.size)
        self.size += 1
        self.work += 3 * count + 10

    cdef bint factorise(self, Int rows) noexcept nogil:
        """False if the factors do not fit."""
        cdef Int row, column, at, _
        cdef Run* run
        for row in range(rows):
            self.rows[row] = Run(self.row_end, 0, self.row_counts[row])
            self.row_end += self.row_counts[row]
            if self.row_counts[row] == 1:
                self.singletons[self.stacked] = row
                self.stacked += 1
        for column in range(self.size):
            run = &self.columns[column]
            for at in range(run.begin, run.begin + run.length):
                self.append_to_row(self.entry_rows[at], column)
        self.work += rows + 4 * self.row_end
        for _ in range(self.size):
            column = self.choose(&row)
            self.unlink(column)
            if not self.eliminate(row, column):
                return False
        return True

    cdef void link(self, Int column) noexcept nogil:
        cdef Int length = self.columns[column].length, head = self.heads[length]
        self.following[column], self.preceding[column], self.heads[length] = head, -1, column
        if head >= 0:
            self.preceding[head] = column
        self.shortest = min(self.shortest, length)

    cdef void unlink(self, Int column) noexcept nogil:
        cdef Int following = self.following[column], preceding = self.preceding[column]
        if following >= 0:
            self.preceding[following] = preceding
        if preceding >= 0:
            self.following[preceding] = following
        else:
            self.heads[self.columns[column].length] = following

    cdef Int choose(self, Int* row) noexcept nogil:
        """The next pivot's column. Its `row` is -1 if nothing is left of that column."""
        cdef Int column, at, best = -1, least = 1 << 62, searched = 0, length, fill
        cdef double largest, size, best_size = 0
        cdef Run* run
        while self.heads[self.shortest] < 0:
            self.shortest += 1
        while self.stacked and self.shortest > 1:
            self.stacked -= 1
            row[0] = self.singletons[self.stacked]
            run = &self.rows[row[0]]
            for at in range(run.begin, run.begin + run.length * (self.row_counts[row[0]] == 1)):
                if self.columns[self.entry_columns[at]].length:
                    return self.entry_columns[at]
        length, column = self.shortest, self.heads[self.shortest]
        while searched < min(COLUMNS_SEARCHED, self.size - self.steps) and least >= length - 1:
            run, largest = &self.columns[column], 0
            for at in range(run.begin, run.begin + length):
                largest = max(largest, fabs(self.values[at]))
            if not largest > SMALLEST_PIVOT:
                row[0] = -1
                return column
            for at in range(run.begin, run.begin + length):
                size = fabs(self.values[at]) / largest
                fill = (length - 1) * (self.row_counts[self.entry_rows[at]] - 1)
                if size >= THRESHOLD and (fill < least or fill == least and size > best_size):
                    best, row[0], least, best_size = column, self.entry_rows[at], fill, size
            self.work += 4 * length + 10
            searched, column = searched + 1, self.following[column]
            if column < 0 and length + 1 < self.heads.shape[0] and length < self.size:
                length, column = length + 1, self.heads[length + 1]
            if column < 0 or not least:
                break
        return best

    cdef bint eliminate(self, Int row, Int column) noexcept nogil:
        """Without a `row`, or with too small a pivot, the column is only left out."""
        cdef Run* run = &self.columns[column]
        cdef Int first = self.lower_count, at, other
        cdef double pivot = self.take(column, row) if row >= 0 else 0
        cdef bint usable = fabs(pivot) > SMALLEST_PIVOT
        if first + run.length > self.lower.shape[0]:
            return False
        if row >= 0:
            self.row_counts[row] = 0 if usable else self.row_counts[row] - 1
        for at in range(run.begin, run.begin + run.length):
            other = self.entry_rows[at]
            self.row_counts[other] -= 1
            if usable:
                self.multipliers[other], self.stamps[other] = self.values[at] / pivot, -1
                self.lower[self.lower_count] = Entry(other, row, self.multipliers[other])
                self.lower_count += 1
        run.length = 0
        if not usable:
            return True
        self.order[self.steps], self.pivot_rows[column], self.pivots[row] = row, row, pivot
        self.steps += 1
        for at in range(self.rows[row].begin, self.rows[row].begin + self.rows[row].length):
            other = self.entry_columns[at]
            if self.columns[other].length and not self.update(other, row, first):
                return False
        for at in range(first, self.lower_count):
            other = self.lower[at].row
            self.stamps[other] = 0
            if self.row_counts[other] == 1 and self.stacked < self.singletons.shape[0]:
                self.singletons[self.stacked] = other
                self.stacked += 1
        self.work += 8 * (self.lower_count - first) + 30
        return True

    cdef bint update(self, Int column, Int row, Int first) noexcept nogil:
        """Take the pivot column, which is `lower` from `first` on, off another in its row."""
        cdef Run* run = &self.columns[column]
        cdef Int at, other, missing = self.lower_count - first
        if self.upper_count == self.upper.shape[0]:
            return False
        self.unlink(column)
        cdef double value = self.take(column, row)
        self.work += 3 * (run.length + missing) + 15
        if fabs(value) > NOTHING:
            self.upper[self.upper_count] = Entry(row, column, value)
            self.upper_count += 1
        else:
            missing = 0
        for at in range(run.begin, run.begin + run.length if missing else 0):
            other = self.entry_rows[at]
            if self.stamps[other]:
                self.values[at] -= value * self.multipliers[other]
                self.stamps[other] = column + 1
                missing -= 1
        if run.length + missing > run.room:
            run.room = 2 * (run.length + missing)
            if self.column_end + run.room > self.values.shape[0]:
                return False
            for at in range(run.length):
                self.entry_rows[self.column_end + at] = self.entry_rows[run.begin + at]
                self.values[self.column_end + at] = self.values[run.begin + at]
            run.begin = self.column_end
            self.column_end += run.room
        for at in range(first, self.lower_count if missing else 0):
            other = self.lower[at].row
            if self.stamps[other] != column + 1:
                self.entry_rows[run.begin + run.length] = other
                self.values[run.begin + run.length] = -value * self.multipliers[other]
                run.length += 1
                self.row_counts[other] += 1
                if not self.append_to_row(other, column):
                    return False
        self.link(column)
        return True

    cdef double take(self, Int column, Int row) noexcept nogil:
        """Remove an entry from its column, and return it."""
        cdef Run* run = &self.columns[column]
        cdef Int at = run.begin, last = run.begin + run.length - 1
        while self.entry_rows[at] != row:
            at += 1
        cdef double value = self.values[at]
        self.entry_rows[at], self.values[at] = self.entry_rows[last], self.values[last]
        run.length -= 1
        return value

    cdef bint append_to_row(self, Int row, Int column) noexcept nogil:
        cdef Run* run = &self.rows[row]
        cdef Int at
        if run.length == run.room:
            run.room = 2 * run.length + 4
            if self.row_end + run.room > self.entry_columns.shape[0]:
                return False
            for at in range(run.length):
                self.entry_columns[self.row_end + at] = self.entry_columns[run.begin + at]
            run.begin = self.row_end
            self.row_end += run.room
        self.entry_columns[run.begin + run.length] = column
        run.length += 1
        return True
