"""What a local search needs to know of a global constraint."""


cdef class Scorer:
    """Of one constraint. The search fills in its operands' values."""

    def __cinit__(self):
        self.unit = 1

    cdef double violation(self) noexcept nogil:
        """0 if it holds, and otherwise 1 or more."""
        return 0

    cdef double share(self, Int operand) noexcept nogil:
        """The violation, but for any part that does not depend on this operand."""
        return self.violation()

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        """While it is broken: an operand at fault, and as `target` a better value for that."""
        return 0
