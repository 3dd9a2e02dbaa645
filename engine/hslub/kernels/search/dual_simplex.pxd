from hslub.kernels.common cimport Flag, Int, Wide

cdef enum:
    OPTIMAL = 0
    UNFINISHED = 1
    HIGH_ENOUGH = 2
    INFEASIBLE = 3
    STUCK = 4


cdef class DualSimplex:
    cdef Int columns, rows, kept_rows, size, pivots, work
    cdef Int[::1] costs, fixed
    cdef double[::1] prices, x, reduced
    cdef Int[::1] starts, members, coefficients, bounds, column_starts, column_rows, ages
    cdef double[::1] entries, column_entries, scales, norms, weights, slacks
    cdef Int[::1] basic, positions, tight, spots
    cdef double[:, ::1] inverse, moves
    cdef double[::1] duals, through, direction, alphas, basic_norms
    cdef Int[::1] touched, candidates, nonzero, exact
    cdef Flag[::1] listed
    cdef Int touches, leaving, shift_bits
    cdef double objective, tolerance, ray, length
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
    cdef bint add_row(self, Int count, Int* members, Int* coefficients, Int bound) noexcept nogil
    cdef void scale_row(self, Int row) noexcept nogil
    cdef void drop_idle_rows(self) noexcept nogil
    cdef void index_columns(self) noexcept nogil

    cdef inline double pace(self, Int item) noexcept nogil:
        """How fast a column, or the slack of a tight row, mends what is leaving."""
        if item < 0:
            return self.through[~item]
        return self.alphas[item] * (1 - 2 * self.x[item])

    cdef inline double price(self, Int item) noexcept nogil:
        return self.duals[~item] if item < 0 else self.reduced[item] * (1 - 2 * self.x[item])

    cdef inline Wide* exact_reduced(self, Int column) noexcept nogil:
        """As of `certify`, times 2 ** shift_bits."""
        return <Wide*>&self.exact[2 * column]
