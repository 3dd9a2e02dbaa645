cimport cython

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class Subtours:
    cdef DualSimplex lp
    cdef const Int[::1] starts, nodes  # by circuit
    cdef const Int[::1] tails, heads, literals  # by arc; +c is column c - 1, and 0 is always true
    cdef double[:, ::1] weights  # between two groups of nodes: the arcs' values, both ways
    cdef double[::1] pull  # by group: its weight to those reached in this phase
    cdef Int[::1] groups  # by node
    cdef Flag[::1] reached
    cdef Int[::1] members, coefficients  # of the row being made

    cdef Int separate(self) noexcept nogil
    cdef Int cut_circuit(self, Int circuit) noexcept nogil
    cdef bint add_cut(self, Int circuit, Int group) noexcept nogil
