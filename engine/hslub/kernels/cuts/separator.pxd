cimport cython

from hslub.kernels.common cimport Int, Word
from hslub.kernels.cuts.covers cimport Covers
from hslub.kernels.cuts.mixing cimport Mixing
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.cuts.rounding cimport Rounding
from hslub.kernels.cuts.zero_half cimport ZeroHalf
from hslub.kernels.heap cimport Heap
from hslub.kernels.search.dual_simplex cimport DualSimplex

cdef enum:
    # The kinds of cut, as bits.
    KNAPSACKS = 1  # lifted covers, and roundings of single rows
    GOMORY = 2
    ZERO_HALF = 4
    MIXING = 8  # only where some columns are wide
    EVERY_KIND = 15


@cython.final
cdef class Separator:
    cdef DualSimplex lp
    cdef CutPool pool
    cdef Rounding rounding
    cdef Covers covers
    cdef ZeroHalf zero_half
    cdef Mixing mixing
    cdef Heap heap
    cdef Word random
    cdef Int[::1] knapsacks  # the first rows whose coefficients are not all 1 or -1
    cdef Int first_entries  # how many the relaxation began with
    cdef Int next_knapsack

    cdef void adopt_bounds(self) noexcept nogil
    cdef void find(self, Int kinds, Int work) noexcept nogil
    cdef Int add_found(self) noexcept nogil
    cdef void from_knapsacks(self, Int work) noexcept nogil
    cdef void from_tableau(self, Int work) noexcept nogil
