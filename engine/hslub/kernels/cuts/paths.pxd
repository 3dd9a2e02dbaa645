cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.cuts.rounding cimport Rounding
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class Paths:
    cdef Rounding rounding  # its `rows` and `factors` are the path
    cdef CutPool pool
    cdef DualSimplex lp
    cdef Int rows  # the first so many of the relaxation's may be on a path
    cdef Int start  # the row that the last path began with
    cdef Int[::1] sums  # by column: its coefficient in the path's sum
    cdef Int[::1] support  # the first `length` are the columns that have been in that sum
    cdef Int[::1] states  # by column
    cdef Int length
    cdef Word random

    cdef void separate(self, Int work) noexcept nogil
    cdef void follow(self, Int row) noexcept nogil
    cdef bint extend(self) noexcept nogil
    cdef bint cancel(self, Int column, Int longest) noexcept nogil
    cdef bint is_used(self, Int row) noexcept nogil
    cdef void add(self, Int row, Int factor) noexcept nogil
    cdef void round_by_each_divisor(self) noexcept nogil
