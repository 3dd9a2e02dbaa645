cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.learning.core_search cimport CoreSearch
from hslub.kernels.learning.solver cimport Solver
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class CoreSeparator(CoreSearch):
    cdef DualSimplex lp
    cdef const Int[::1] columns  # by candidate: the relaxation's
    cdef const double[::1] floors  # by candidate: what its term costs just below it
    cdef Word[::1] hashes  # of the cores added in this round
    cdef Int[::1] members, coefficients  # of the row being made
    cdef Word random
    cdef public bint follows  # whether some rounds lean to the engine's best solution
    cdef Int rounds  # at this node
    cdef Int stalls  # rounds at the root since its bound last rose by much
    cdef double risen  # the root's objective then
    cdef Int node_work  # done below the root
    # Quick and thorough rounds: their work, and their recent gain for each unit of work.
    cdef Int efforts[2]
    cdef double rates[2]
    cdef int pending  # the kind of the round whose gain is not known yet, or -1
    cdef double objective_before  # that round
    cdef Int work_before

    cdef int separate(self, Solver engine, double gap) except -1 nogil
    cdef bint is_due(self, Solver engine, double gap) noexcept nogil
    cdef bint choose_thorough(self) noexcept nogil
    cdef void weigh(self, Solver engine, bint leaning) noexcept nogil
    cdef Int add_violated(self, bint thorough) except -1 nogil
    cdef bint add_row(self) noexcept nogil
