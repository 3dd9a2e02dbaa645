from hslub.kernels.common cimport Flag, Int, Wide

cdef enum:
    OPTIMAL = 0
    UNFINISHED = 1
    HIGH_ENOUGH = 2
    INFEASIBLE = 3
    STUCK = 4


cdef class DualSimplex:
    cdef Int columns, rows, kept_rows, size, pivots, work
    cdef Int[::1] costs, lower, upper
    cdef double[::1] reach  # the most that `upper` may ever be, and at least 1
    cdef double[::1] sides  # of a column that is not basic: 1 at its lower end, -1 at its upper
    cdef double[::1] prices, x, reduced
    cdef Int[::1] starts, members, coefficients, bounds, column_starts, column_rows, ages
    cdef double[::1] entries, column_entries, scales, norms, weights, slacks
    cdef Int[::1] basic, positions, tight, spots
    cdef double[:, ::1] inverse, moves
    cdef double[::1] duals, through, direction, alphas, basic_norms
    cdef Int[::1] touched, candidates, nonzero, exact
    cdef Flag[::1] listed
    cdef Int touches, leaving, shift_bits
    cdef double objective, tolerance, feasible, ray, length, widest, cost_weight
    cdef Wide total

    cdef void restart(self) noexcept nogil
    cdef void shift(self, Int column, double change) noexcept nogil
    cdef void repair(self) noexcept nogil
    cdef void refresh(self) noexcept nogil
    cdef Int solve(self, double enough, Int work) noexcept nogil
    cdef double express(self, Int leaving) noexcept nogil
    cdef Int most_violated(self) noexcept nogil
    cdef double violation(self, Int leaving) noexcept nogil
    cdef Int ratio_test(self, double slope, double enough) noexcept nogil
    cdef void pivot(self, Int entering) noexcept nogil
    cdef void eliminate(self, Int entering, Int place, Int size, Int count,
                        double length) noexcept nogil
    cdef void certify(self, double ray) noexcept nogil
    cdef bint certify_infeasible(self) noexcept nogil
    cdef void combine(self, bint priced, double ray) noexcept nogil
    cdef bint add_row(self, Int count, Int* members, Int* coefficients, Int bound) noexcept nogil
    cdef void scale_row(self, Int row) noexcept nogil
    cdef void drop_idle_rows(self) noexcept nogil
    cdef void index_columns(self) noexcept nogil

    cdef inline bint is_fixed(self, Int column) noexcept nogil:
        return self.lower[column] == self.upper[column]

    cdef inline Int span(self, Int column) noexcept nogil:
        return self.upper[column] - self.lower[column]

    cdef inline Int end(self, Int column) noexcept nogil:
        """Where a column that is not basic stands."""
        return self.lower[column] if self.sides[column] > 0 else self.upper[column]

    cdef inline double multiplier(self, Int spot, bint priced, double ray) noexcept nogil:
        """Of a tight row, or at spot -1 of the leaving one."""
        if spot < 0:
            return ray
        return (self.duals[spot] if priced else 0) - (ray * self.through[spot] if ray else 0)

    cdef inline double pace(self, Int item) noexcept nogil:
        """How fast a column, or the slack of a tight row, mends what is leaving."""
        if item < 0:
            return self.through[~item]
        return self.alphas[item] * self.sides[item]

    cdef inline double price(self, Int item) noexcept nogil:
        return self.duals[~item] if item < 0 else self.reduced[item] * self.sides[item]

    cdef inline Wide* exact_reduced(self, Int column) noexcept nogil:
        """As of `certify`, times 2 ** shift_bits."""
        return <Wide*>&self.exact[2 * column]
