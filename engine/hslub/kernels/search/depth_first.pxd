from hslub.kernels.common cimport Flag, Int

cdef enum:
    # A decision's last two bits. Flipping the lowest gives its opposite.
    TAKES = 0
    REFUSES = 1
    AT_MOST = 2
    ABOVE = 3

ctypedef struct Change:
    Int* place
    Int before


cdef inline Int decision(Int variable, Int value, Int kind) noexcept nogil:
    return variable << 32 | value << 2 | kind


cdef inline Int variable_of(Int decision) noexcept nogil:
    return decision >> 32


cdef inline Int value_of(Int decision) noexcept nogil:
    return (decision & 0xFFFFFFFFLL) >> 2


cdef class DepthFirst:
    cdef Int[::1] path, bounds, marks, values
    cdef Flag[::1] untried
    cdef double[::1] portions
    cdef double portion
    cdef Change* trail
    cdef Int trailed, room, entry, began
    cdef Int ceiling, cutoff, floor, root_cutoff, root_bound
    cdef bint found, entered, starved
    cdef object constant, numerator, denominator
    cdef readonly Int work, nodes, depth, backtracks
    cdef readonly bint exhausted

    cdef inline void put(self, Int* place, Int value) noexcept nogil:
        """Change a number until the search backs out of this node."""
        if self.trailed == self.room:
            self.grow()
        self.trail[self.trailed].place, self.trail[self.trailed].before = place, place[0]
        self.trailed += 1
        place[0] = value

    cdef void grow(self) noexcept nogil
    cdef void undo(self, Int mark) noexcept nogil
    cdef void step(self) noexcept nogil
    cdef void decide(self, Int decision) noexcept nogil
    cdef Int evaluate(self) noexcept nogil
    cdef Int choose(self) noexcept nogil
