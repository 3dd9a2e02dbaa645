cimport cython

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.local_search.scores cimport Scores


cdef struct Move:
    Int variable, value
    double violation  # what it adds to the weighted violation of the hard functions
    double cost  # and to the total


@cython.final
cdef class Moves(Scores):
    cdef Move[::1] moves
    cdef Int count
    cdef Int[::1] frozen  # by variable: it offers no move until `clock` has reached this
    cdef Int clock
    cdef double[::1] violations, costs  # by value, for the variable last rated
    cdef Flag[::1] helps

    cdef void list_changes(self, Int variable) noexcept nogil
    cdef void list_leaps(self, Int variable) noexcept nogil
    cdef void list_repairs(self, Int function) noexcept nogil
    cdef void list_move(self, Int variable, Int value) noexcept nogil
    cdef void rate_values(self, Int variable, Int wanted) noexcept nogil
    cdef Int mending(self, Int variable, Int coefficient, Int shortfall) noexcept nogil

    cdef inline Int leap(self, Int room) noexcept nogil
    cdef void list_values(self, Int variable, Int row) noexcept nogil
    cdef void list_descent(self, Int variable, bint forced) noexcept nogil
    cdef void list_table_repairs(self, Int table) noexcept nogil
    cdef void list_clause_repairs(self, Int clause) noexcept nogil
    cdef void list_row_repairs(self, Int row) noexcept nogil
    cdef void list_native_repairs(self, Int constraint) noexcept nogil
