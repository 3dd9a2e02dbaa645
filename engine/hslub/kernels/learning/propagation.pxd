from cpython.object cimport PyObject

from hslub.kernels.common cimport Int
from hslub.kernels.learning.trail cimport Literal, Literals, Small, Smalls, Trail

cdef enum:
    HEADER = 2  # places in the arena before a clause's literals

ctypedef struct Clause:
    Small size
    Small glue  # decision levels that it spanned; 0 for a clause that was given; -1 once dropped
    Small used  # the reductions that it will survive, for having taken part in conflicts
    Small resume  # where the search for a literal to watch last ended

ctypedef struct Sums:
    Int* items
    Small size, room

ctypedef struct Objects:
    PyObject** items
    Small size, room


cdef class Propagation(Trail):
    cdef Literals arena  # clauses, end to end
    cdef Literals conflict  # true literals that cannot hold together
    cdef Sums sum  # of the row being built: each variable's coefficient
    cdef Smalls summed  # and the variables that have one
    cdef Small kept_rows, kept_terms  # those after them are only reasons
    cdef Objects propagators
    cdef list owned  # keeps the propagators alive

    cdef Small attach(self, const Literal* literals, Small size, Small glue) except -1 nogil
    cdef int watch(self, Small place) except -1 nogil
    cdef int add_term(self, Small view, Int coefficient) except -1 nogil
    cdef Small finish_row(self, Int bound) except -1 nogil
    cdef int keep(self, Small row) except -1 nogil
    cdef int propagate(self) except -1 nogil
    cdef int visit_clauses(self, Small event) except -1 nogil
    cdef int visit_row(self, Small row, bint patient) except -1 nogil
    cdef int visit_count(self, Small row) except -1 nogil
    cdef int impose(self, Int bound) except -1 nogil
    cdef int shortcut(self, Small view) except -1 nogil
    cdef int explain(self, Small event, Small bound, Literals* into) except -1 nogil
    cdef int explain_row(self, Small row, Small event, Small view, Int bound,
                         Literals* into) except -1 nogil
    cdef Small begin_reason(self) except -1 nogil
    cdef int because(self, Int view, Int bound) except -1 nogil
    cdef int infer(self, Int view, Int bound, Small reason) except -1 nogil
    cdef int refute(self, Small reason) except -1 nogil
    cdef int subscribe(self, Propagator propagator, const Int[::1] views) except -1

    cdef inline Clause* clause(self, Small place) noexcept nogil:
        return <Clause*>&self.arena.items[place]


cdef class Propagator:
    cdef int run(self, Propagation engine) except -1 nogil
    cdef bint suggest(self, Propagation engine, Literal* decision) noexcept nogil
