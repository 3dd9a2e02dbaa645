cimport cython

from hslub.kernels.common cimport Int
from hslub.kernels.lu.markowitz cimport Entry, Markowitz

cdef enum:
    MOST_UPDATES = 160


@cython.final
cdef class Lists:
    cdef Int[::1] starts
    cdef int[::1] indices
    cdef double[::1] values

    cdef void fill(self, Int count, const Entry* entries, Int rows, bint by_row) noexcept nogil
    cdef Int append(self, Int number, const double* dense, Int width) noexcept nogil
    cdef Int subtract(self, Int number, double factor, double* dense) noexcept nogil
    cdef double dot(self, Int number, const double* dense) noexcept nogil


@cython.final
cdef class Factors:
    cdef Markowitz elimination
    cdef Int rows, updates, work
    cdef Int update_work  # the part of `work` that the updates have caused, since `factorise`
    cdef Lists lower_columns, lower_rows, upper_columns, upper_rows
    cdef Lists etas, spikes  # each update's row of R and column of U
    cdef double[::1] reciprocals  # of the pivots, by slot; 0 for a retired slot
    cdef Int[::1] retired  # by update
    cdef double[::1] retired_reciprocals

    cdef bint factorise(self, Int rows) noexcept nogil
    cdef void solve(self, double* x, bint entering) noexcept nogil
    cdef void solve_transposed(self, double* x, Int slot) noexcept nogil
    cdef bint can_update(self) noexcept nogil
    cdef Int update(self, Int slot, double pivot) noexcept nogil
    cdef void revert(self, Int updates) noexcept nogil
