cimport cython
from cpython.ref cimport PyObject

from hslub.kernels.common cimport Int, Word
from hslub.kernels.index_set cimport IndexSet


@cython.final
cdef class NativeScores:
    cdef list owned  # keeps `scorers` alive
    cdef PyObject** scorers  # by constraint
    cdef const Int[::1] operand_starts, constraints  # by constraint; by operand
    cdef const Int[::1] starts, variables, values, coefficients, bounds  # the operands
    cdef const Int[::1] use_starts, uses, use_operands  # by variable, its items
    cdef Int[::1] sums  # by operand
    cdef double[::1] violations, weights  # by constraint
    cdef Int work

    cdef void restart(self, const Int* assignment, IndexSet* broken, Int first) noexcept nogil
    cdef void move(self, Int variable, Int old, Int new, IndexSet* broken, Int first) noexcept nogil
    cdef double change(self, Int variable, Int old, Int new) noexcept nogil
    cdef Int remedy(self, Int constraint, Word* random, Int* rise) noexcept nogil
    cdef double shift(self, Int operand, Int rise) noexcept nogil
    cdef inline Int rise(self, Int item, Int old, Int new) noexcept nogil
