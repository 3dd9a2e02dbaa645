from hslub.kernels.common cimport Int
from hslub.kernels.learning.propagation cimport Propagation
from hslub.kernels.learning.trail cimport Literal, Literals, Small, Smalls


cdef class Analysis(Propagation):
    cdef Int enough  # the work at which it stops shortening a clause
    cdef Small base  # the decision levels that count as the root: 1 in a subproblem, otherwise 0
    cdef Small assumed  # the levels up to this one hold assumptions
    cdef Literals learned, antecedents
    cdef Smalls earlier  # marked events from below the conflict's level
    cdef Smalls marks  # all the events that have a mark
    cdef Smalls stamps  # by level: the last conflict whose clause had it
    cdef Smalls wanted  # by event, in the search for a dominator: as its `needed`
    cdef Small pending  # marked events at the conflict's level, not yet explained
    cdef Small glue  # of the clause last learned
    cdef Small first_learned  # in the arena; -1 if there is none
    cdef double increment  # of an activity
    cdef public double decay
    cdef public bint branches_on_bounds  # whether integers gain activity, as Booleans do
    cdef public bint sharing  # whether it keeps its best clauses for other solvers
    cdef Literals outgoing  # those clauses, each ended by a literal on view 0
    cdef readonly Int conflicts

    cdef int learn(self) except -1 nogil
    cdef int mark(self, Literal literal) except -1 nogil
    cdef void bump(self, Literal literal) noexcept nogil
    cdef Small drop_weaker(self) noexcept nogil
    cdef int shorten(self, Small first, Small last) except -1 nogil
    cdef Small dominator(self, Small first, Small last) except -2 nogil
    cdef int is_implied(self, Literal literal, Small event, Small depth) except -1 nogil
    cdef int redundant(self, Small event, Small bound, Small depth) except -1 nogil
    cdef void clear_marks(self) noexcept nogil
    cdef int trace_decisions(self, Smalls* levels) except -1 nogil
    cdef int reduce(self) except -1 nogil
