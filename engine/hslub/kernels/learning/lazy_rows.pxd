cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class LazyRows:
    cdef Int[::1] starts, columns, coefficients, bounds  # the rows: each sum reaches its bound
    cdef double[::1] shortfalls  # by row: by how much the relaxation's point misses it
    cdef Int[::1] uses  # by column: the rows with it that were added in this round
    cdef Word random

    cdef Int separate(self, DualSimplex lp) noexcept nogil
    cdef double measure(self, DualSimplex lp) noexcept nogil
    cdef bint is_crowded(self, Int row) noexcept nogil
