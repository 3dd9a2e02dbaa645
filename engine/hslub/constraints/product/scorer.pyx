"""A product's violation grows with the logarithm of the target's distance from it."""

cimport cython

from libc.math cimport log
from libc.stdlib cimport llabs

from hslub.kernels.common cimport Int, Word, below
from hslub.kernels.local_search.scorer cimport Scorer


@cython.final
cdef class Distance(Scorer):
    cdef double violation(self) noexcept nogil:
        cdef Int distance = llabs(self.values[0] - self.values[1] * self.values[2])
        return 1 + log(distance) if distance else 0

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        cdef Int operand = below(random, 3)
        if not operand:
            target[0] = self.values[1] * self.values[2]
        elif self.values[1] == self.values[2] or not self.values[3 - operand]:
            target[0] = self.values[operand] + 2 * below(random, 2) - 1
        else:
            target[0] = self.values[0] // self.values[3 - operand]
        return operand
