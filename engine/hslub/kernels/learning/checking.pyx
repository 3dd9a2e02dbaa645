"""The bounds that a checker may rely on: the root's, a reason, and its inference denied."""

import os

from libc.stdint cimport INT32_MIN
from libc.stdlib cimport free

from hslub.kernels.learning.trail cimport add_literal, add_small, at_least, negated


cdef class Checking(Linear):
    def __cinit__(self):
        self.checking = bool(os.environ.get("HSLUB_CHECKED"))

    def __dealloc__(self):
        free(self.premises.items)
        free(self.granted.items)

    cdef bint held(self, const Literal* reason, Small size, Small event) noexcept nogil:
        """Whether all its literals were true before an event."""
        cdef Small at
        for at in range(size):
            if self.low_before(reason[at].view, event) < reason[at].bound:
                return False
        return True

    cdef int grant(self, const Literal* reason, Small size, Int view, Int bound) except -1 nogil:
        """The reason, and that the view is below its bound. Returns whether those alone clash."""
        cdef Small at
        cdef Literal literal
        cdef bint clash = bound <= self.views.items[view].root
        while self.granted.size < self.views.size:
            add_small(&self.granted, INT32_MIN)
        for at in range(size):
            add_literal(&self.premises, reason[at])
        if not clash and 1 - bound > self.views.items[view ^ 1].root:
            add_literal(&self.premises, at_least(view ^ 1, 1 - bound))
        for at in range(self.premises.size):
            literal = self.premises.items[at]
            self.granted.items[literal.view] = max(self.granted.items[literal.view], literal.bound)
            clash |= self.granted_high(Operand(literal.view, 1, 0)) < literal.bound
        return clash

    cdef void revoke(self) noexcept nogil:
        while self.premises.size:
            self.premises.size -= 1
            self.granted.items[self.premises.items[self.premises.size].view] = INT32_MIN

    cdef Int granted_low(self, Operand operand) noexcept nogil:
        return operand.offset + operand.scale * max(
            self.granted.items[operand.view], self.views.items[operand.view].root
        )

    cdef Int granted_high(self, Operand operand) noexcept nogil:
        return -self.granted_low(negated(operand))
