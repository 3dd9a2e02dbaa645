cimport cython

from hslub.kernels.common cimport Flag, Int, Word
from hslub.kernels.cuts.pool cimport CutPool
from hslub.kernels.cuts.rounding cimport Rounding
from hslub.kernels.heap cimport Heap
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class ZeroHalf:
    cdef CutPool pool
    cdef DualSimplex lp
    cdef Rounding rounding
    cdef Heap heap
    cdef Word random
    # The columns that are not at an end, furthest first, each with a bit.
    cdef Int[::1] bit_of  # by column; -1 for none
    cdef double[::1] distances  # by bit
    cdef Int column_bits, column_words
    # Each sum is a set of bits: its odd columns, and then the rows that it adds up.
    cdef Word[::1] table
    cdef Int sums, words
    cdef Int[::1] rows  # the row that each sum began as
    cdef Flag[::1] odd, pivoted  # whether its bound is odd; whether it has been a pivot
    cdef double[::1] slacks  # at least those of its rows
    cdef Word[::1] tried  # hashes of the sums that have been rounded in this round

    cdef void separate(self, Int work) noexcept nogil
    cdef void number_columns(self) noexcept nogil
    cdef void read_rows(self) noexcept nogil
    cdef void eliminate(self, Int bit) noexcept nogil
    cdef void check(self, Int sum) noexcept nogil
