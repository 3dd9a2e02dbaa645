"""A look-up's violation grows with the logarithm of the target's distance from its entry."""

cimport cython

from libc.math cimport log
from libc.stdlib cimport llabs

from hslub.kernels.common cimport Int, Word, below
from hslub.kernels.local_search.scorer cimport Scorer


@cython.final
cdef class Miss(Scorer):
    cdef Int rows

    def __init__(self, rows):
        self.rows = rows

    cdef double violation(self) noexcept nogil:
        cdef Int distance = llabs(self.values[0] - self.entry())
        return 1 + log(distance) if distance else 0

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        """Mostly the target follows. Otherwise some switch changes."""
        cdef Int switch = 1 + below(random, self.rows + self.size // (self.rows + 1) - 1)
        if below(random, 4):
            target[0] = self.entry()
            return 0
        target[0] = 1 - self.values[switch]
        return switch

    cdef Int entry(self) noexcept nogil:
        cdef Int columns = self.size // (self.rows + 1) - 1, row = 0, column = 0
        while row < self.rows - 1 and not self.values[1 + row]:
            row += 1
        while column < columns - 1 and not self.values[1 + self.rows + column]:
            column += 1
        self.work += row + column
        return self.values[1 + self.rows + columns + row * columns + column]
