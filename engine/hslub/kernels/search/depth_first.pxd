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
    # By depth, along the path from the node that was entered.
    cdef Int[::1] path  # the decision taken
    cdef Flag[::1] untried  # whether its opposite is still to be searched
    cdef Int[::1] bounds, marks  # the node's bound and the trail's size, before that decision
    cdef double[::1] portions  # the decision's estimated share of the node's tree
    cdef double portion  # the same, for the decision that `choose` is about to return
    # The numbers that have been changed, with their old values.
    cdef Change* trail
    cdef Int trail_size, trail_room
    cdef bint out_of_memory  # the trail could not grow, so nothing further is believed
    # Costs, in the subclass's units.
    cdef object constant, numerator, denominator
    cdef Int ceiling  # the best solution's cost
    cdef Int cutoff  # only solutions below it are sought: the ceiling, or a lower target
    cdef Int node_bound
    cdef Int root_bound, root_cutoff  # the root's bound, and the cutoff that it was found under
    cdef bint entered  # false while the root is evaluated for all later searches
    cdef bint found  # whether `values` holds a new solution
    cdef Int[::1] values
    cdef Int entry_work, first_branch  # the work done as of `enter`, and as of the first branch
    cdef readonly Int work, nodes, depth, backtracks
    cdef readonly bint exhausted  # nothing is left below the node that was entered

    cdef inline void put(self, Int* place, Int value) noexcept nogil:
        """Change a number until the search backs out of this node."""
        if self.trail_size == self.trail_room:
            self.grow()
        self.trail[self.trail_size].place, self.trail[self.trail_size].before = place, place[0]
        self.trail_size += 1
        place[0] = value

    cdef void grow(self) noexcept nogil
    cdef void undo(self, Int mark) noexcept nogil
    cdef void step(self) noexcept nogil
    cdef void decide(self, Int decision) noexcept nogil
    cdef Int evaluate(self) noexcept nogil
    cdef Int choose(self) noexcept nogil
