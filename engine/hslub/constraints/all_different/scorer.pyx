"""An all-different's violation is the number of its equal pairs."""

cimport cython

from hslub.kernels.common cimport Int, Word, below
from hslub.kernels.local_search.scorer cimport Scorer


@cython.final
cdef class EqualPairs(Scorer):
    cdef double violation(self) noexcept nogil:
        cdef Int operand, pairs = 0
        for operand in range(self.size):
            pairs += self.uses(self.values[operand]) - 1
        return pairs // 2

    cdef double share(self, Int operand) noexcept nogil:
        return self.uses(self.values[operand])

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        """The next free value, up or down."""
        cdef Int operand = below(random, self.size), way = 2 * below(random, 2) - 1
        while self.uses(self.values[operand]) == 1:
            operand = (operand + 1) % self.size
        target[0] = self.values[operand]
        while self.uses(target[0]):
            target[0] += way
        return operand

    cdef inline Int uses(self, Int value) noexcept nogil:
        cdef Int operand, count = 0
        for operand in range(self.size):
            count += self.values[operand] == value
        self.work += self.size // 2
        return count
