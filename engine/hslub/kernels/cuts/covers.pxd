cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.heap cimport Heap
from hslub.kernels.search.dual_simplex cimport DualSimplex

ctypedef struct Item:  # packed if its column is at the end where it adds less to the row
    Int column
    Int weight
    Int profit  # its coefficient in the cut
    double packed  # to what degree, in the relaxation
    bint at_high


@cython.final
cdef class Covers:
    cdef CutPool pool
    cdef DualSimplex lp
    cdef Item[::1] items
    cdef Int count, capacity  # `capacity` is what the items that are still held packed leave
    cdef Int[::1] order
    cdef Int[::1] lightest  # by profit up to `most_profit`: the least weight that has it or more
    cdef Int most_profit
    cdef Heap heap
    cdef Word random

    cdef bint read(self, Int row, Int sign) noexcept nogil
    cdef bint from_row(self, Int row, Int sign, Int style) noexcept nogil
    cdef Int find_cover(self, Int fractional) noexcept nogil
    cdef bint enter(self, Item* item, Int profit) noexcept nogil
    cdef Int best_profit(self, Int capacity) noexcept nogil
