from hslub.kernels.common cimport Int, Word
from hslub.kernels.search.depth_first cimport DepthFirst
from hslub.kernels.search.dual_simplex cimport DualSimplex


cdef class BranchAndCut(DepthFirst):
    cdef DualSimplex lp
    cdef const Int[::1] first, literals, cells, owners
    cdef double[:, ::1] gains, trials
    cdef double[::1] parents, fractions
    cdef Word[::1] known
    cdef Int offset, decided, contradicted, branched, stalls, barren, resting
    cdef double mean_gain, last_round
    cdef bint unfinished, offered

    cdef void fix(self, Int column, Int end) noexcept nogil
    cdef Int separate(self) noexcept nogil
    cdef bint worth_separating(self, double enough) noexcept nogil
    cdef void begin_round(self) noexcept nogil
    cdef bint add_new_row(self, Int count, Int* members, Int* signs, Int bound) noexcept nogil
    cdef Int certified(self, double ray) noexcept nogil
    cdef void learn(self) noexcept nogil
    cdef double estimate(self, Int column, Int way) noexcept nogil
