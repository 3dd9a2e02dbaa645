from hslub.kernels.common cimport Int
from hslub.kernels.learning.solver cimport Solver
from hslub.kernels.learning.trail cimport Literal, Small, Smalls

cdef enum:
    MOST_CORES = 4000  # in one round

ctypedef struct Ranked:  # something to sort, the least key first
    double key
    Small item


cdef class CoreSearch:
    cdef Solver oracle
    # By candidate.
    cdef const Int[::1] literals  # the oracle's, true if the candidate is reached
    cdef const Int[::1] terms  # a core within one term says nothing new
    cdef double[::1] weights  # how far the hitting vector reaches it, from 0 to 1
    cdef Small[::1] places  # in `order`
    # One round.
    cdef Ranked* order  # the candidates that are not fixed, in the order of assuming them
    cdef Small ordered
    cdef Smalls assumed  # by decision level, from 1: the candidate that is assumed unreached
    cdef Smalls found  # cores end to end, each after its size
    cdef Ranked* ranking  # the places of those cores, the lightest first
    cdef Small cores
    cdef Smalls core  # the one being shrunk
    cdef Smalls traced  # the decision levels behind a conflict, or a copy of `core`
    cdef Int[::1] solution  # the oracle's last
    cdef bint solved  # whether that has not been taken yet

    cdef int copy_root(self, Solver engine) except -1 nogil
    cdef int find(self, bint thorough, Int work) except -1 nogil
    cdef int assume_in_order(self, bint thorough, Int work) except -1 nogil
    cdef int complete(self, Int work) except -1 nogil
    cdef int assume(self, Small candidate) except -1 nogil
    cdef int record(self, Small extra) except -1 nogil
    cdef int shrink(self, Small rank) except -1 nogil
    cdef Small keep_needed(self, Small begin, Small end) except -1 nogil
    cdef int conflicts_with(self, Small begin, Small end) except -1 nogil
    cdef int shrink_by_search(self, Int work) except -1 nogil

    cdef inline int release(self) except -1 nogil:
        """Drop all assumptions."""
        self.oracle.assumptions.size = self.oracle.assumed = 0
        return self.oracle.to_root()

    cdef inline Literal unreached(self, Small candidate) noexcept nogil:
        cdef Literal literal
        cdef Int signed = self.literals[candidate]
        literal.view, literal.bound = 2 * signed + 1 if signed > 0 else -2 * signed, signed < 0
        return literal
