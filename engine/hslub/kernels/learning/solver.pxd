from hslub.kernels.common cimport Int
from hslub.kernels.learning.deciding cimport Deciding
from hslub.kernels.learning.propagation cimport Propagator
from hslub.kernels.learning.trail cimport Literal, Literals, Row, Small, Smalls, Terms

cdef enum:
    UNKNOWN = 0
    SOLVED = 1
    REFUTED = 2


cdef class Solver(Deciding):
    cdef Small reduced_size  # of the arena, after the last reduction
    cdef Literals assumptions
    cdef Smalls failed_levels
    cdef Literals incoming  # as `outgoing`, from other solvers
    cdef Small settled  # the events before this one are in the views' root bounds
    cdef Small objective  # its row, or -1
    cdef Int objective_offset  # the terms that were left out of that row as fixed
    cdef Int outer_least  # `least`, as last seen outside a subproblem
    cdef Row outer_row  # the objective's, outside the subproblem
    cdef Terms outer_terms  # of that row
    cdef Int outer_offset
    cdef Int fixed, simplified  # root bounds that have risen: so far, and as of `simplify`
    cdef Small outer_clauses, outer_first_learned  # the arena, as the subproblem was entered
    cdef Int next_reduction, reductions
    cdef Propagator relaxation  # it is run at each fixed point, and may choose the decisions
    cdef bint has_relaxation
    cdef bint unfinished  # the relaxation has more to do at this node
    cdef bint sorted  # the watches have been, once
    cdef bint outer_refuted
    cdef readonly bint refuted  # whatever the assumptions
    cdef readonly Int solutions  # found by `descend`

    cdef inline Int most(self) noexcept nogil:
        """The objective's limit."""
        return self.rows.items[self.objective].bound + self.objective_offset

    cdef int lower_limit(self, Int most) except -1 nogil
    cdef int to_root(self) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef void drop_fixed_terms(self, Small index) noexcept nogil
    cdef bint is_entailed(self, Small index) noexcept nogil
    cdef int simplify(self) except -1 nogil
    cdef int add_clause(self, Small glue) except -1 nogil
    cdef int add_incoming(self) except -1 nogil
    cdef Int guarded(self, Int bound) except? -1 nogil
    cdef int add_row_or_clauses(self, Small index) except -1 nogil
    cdef Small add_row(self, Small row) except -1 nogil
    cdef inline bint is_swollen(self) noexcept nogil
    cdef int run(self, Int work, Int conflicts) except -1 nogil
