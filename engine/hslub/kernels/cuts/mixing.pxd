cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class Mixing:
    cdef CutPool pool
    cdef DualSimplex lp
    cdef Int rows  # the first so many of the relaxation's may be on a path
    cdef Int start  # the row that the last path began with
    cdef Int previous  # the row that joined the path last
    cdef Int[::1] support  # the first `length` are the columns that have been in the path's sum
    cdef Int length
    # By column, which is measured from its nearer end:
    cdef Int[::1] sums  # its coefficient in the present sum
    cdef Int[::1] caps  # its largest coefficient in any sum that counts; -1 outside `support`
    cdef Int[::1] before  # the demand of the last sum that counts before its cap became positive
    cdef Int bound  # of the present sum
    cdef Int demand  # the largest bound so far
    cdef Word random

    cdef void separate(self, Int work) noexcept nogil
    cdef void follow(self, Int row) noexcept nogil
    cdef bint add(self, Int row, Int factor) noexcept nogil
    cdef bint extend(self) noexcept nogil
    cdef void mix(self) noexcept nogil
    cdef Int switch_of(self, Int column, Int* sign) noexcept nogil
    cdef void put(self, Int column, Int sign, Int coefficient) noexcept nogil
