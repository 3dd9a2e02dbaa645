"""The violation of boxes is the number of pairs that overlap."""

cimport cython

from hslub.kernels.common cimport Int, Word, below
from hslub.kernels.local_search.scorer cimport Scorer

cdef enum:
    PRESENT = 4  # after a box's x, width, y and height
    OPERANDS = 5


@cython.final
cdef class Overlaps(Scorer):
    cdef double violation(self) noexcept nogil:
        cdef Int box
        cdef double pairs = 0
        for box in range(self.size // OPERANDS):
            pairs += self.share(OPERANDS * box)
        return pairs / 2

    cdef double share(self, Int operand) noexcept nogil:
        cdef Int other, count = 0
        for other in range(self.size // OPERANDS):
            count += self.overlap(operand // OPERANDS, other)
        self.work += self.size // 2
        return count

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        """A box goes to one side of another, shrinks until it ends there, or is left out."""
        cdef Int count = self.size // OPERANDS, box = below(random, count)
        cdef Int other = below(random, count), axis = 2 * below(random, 2), way = below(random, 6)
        while not self.share(OPERANDS * box):
            box = (box + 1) % count
        while not self.overlap(box, other):
            other = (other + 1) % count
        cdef const Int* own = &self.values[OPERANDS * box + axis]
        cdef const Int* fixed = &self.values[OPERANDS * other + axis]
        if way < 4:
            target[0] = fixed[0] + fixed[1] if way % 2 else fixed[0] - own[1]
            return OPERANDS * box + axis
        target[0] = max(fixed[0] - own[0], 0) if way == 4 else 0
        return OPERANDS * box + (axis + 1 if way == 4 else PRESENT)

    cdef inline bint overlap(self, Int box, Int other) noexcept nogil:
        cdef const Int* a = &self.values[OPERANDS * box]
        cdef const Int* b = &self.values[OPERANDS * other]
        return (max(a[0], b[0]) < min(a[0] + a[1], b[0] + b[1])
                and max(a[2], b[2]) < min(a[2] + a[3], b[2] + b[3])
                and a[PRESENT] > 0 and b[PRESENT] > 0 and box != other)
