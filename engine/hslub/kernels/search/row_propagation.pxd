cimport cython

from hslub.kernels.common cimport Int
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class RowPropagation:
    cdef Int[::1] lower, upper  # the simplex's own
    cdef const Int[::1] starts, literals, weights  # each row's items, heaviest first
    cdef const Int[::1] use_starts, use_rows, use_weights  # each literal's items
    cdef Int[::1] rooms, heaviest  # by row
    cdef Int[::1] trail  # the `count` literals that hold; the first `head` are taken off the rooms
    cdef Int count, head, work
    cdef bint failed  # until the next `undo`

    cdef void assign(self, Int column, Int end) noexcept nogil
    cdef void force(self, Int row) noexcept nogil
    cdef bint run(self) noexcept nogil
    cdef void undo(self, Int count) noexcept nogil
