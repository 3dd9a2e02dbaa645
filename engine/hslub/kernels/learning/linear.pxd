from hslub.kernels.common cimport Int
from hslub.kernels.learning.trail cimport Literals, Small, Smalls
from hslub.kernels.learning.watching cimport Watching

cdef enum:
    CREEPING = 40  # rises of one bound at one level, after which its rows are summed instead

ctypedef struct Sums:
    Int* items
    Small size, room


cdef class Linear(Watching):
    cdef Sums sum  # of the row being built: each variable's coefficient
    cdef Smalls summed  # and the variables that have one
    cdef Small kept_rows, kept_terms  # those after them are only reasons

    cdef int add_term(self, Small view, Int coefficient) except -1 nogil
    cdef Small finish_row(self, Int bound) except -1 nogil
    cdef int keep(self, Small row) except -1 nogil
    cdef int visit_row(self, Small row, bint patient) except -1 nogil
    cdef int visit_count(self, Small row) except -1 nogil
    cdef int impose(self, Int bound) except -1 nogil
    cdef int shortcut(self, Small view) except -1 nogil
    cdef int explain_row(self, Small row, Small event, Small view, Int bound,
                         Literals* into) except -1 nogil
