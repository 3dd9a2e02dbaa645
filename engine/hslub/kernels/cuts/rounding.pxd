cimport cython

from hslub.kernels.common cimport Int
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class Rounding:
    cdef CutPool pool
    cdef DualSimplex lp
    cdef Int count
    cdef Int[::1] rows, factors  # the first `count` are the rows to add up, and their multipliers

    cdef bint round_sum(self, Int divisor) noexcept nogil
    cdef bint from_tableau(self, Int column) noexcept nogil
    cdef bint from_row(self, Int row, Int sign) noexcept nogil
    cdef double efficacy(self, Int row, Int sign, Int divisor) noexcept nogil
