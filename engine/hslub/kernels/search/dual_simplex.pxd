cimport cython

from hslub.kernels.common cimport Flag, Int, Wide
from hslub.kernels.lu.factors cimport Factors

cdef enum:
    OPTIMAL = 0
    UNFINISHED = 1
    HIGH_ENOUGH = 2
    INFEASIBLE = 3
    STUCK = 4

ctypedef struct Breakpoint:  # a variable that could enter
    Int variable
    double pace  # at which it brings the leaving variable within its bounds
    double price  # of moving it by one


@cython.final
cdef class DualSimplex:
    cdef Int columns, rows, work
    cdef Int kept_rows  # the first so many rows are never dropped
    # The program, in integers.
    cdef Int[::1] costs, lower, upper, starts, members, coefficients, bounds
    cdef Flag[::1] equal  # whether a row must also not pass its bound
    cdef double[::1] max_upper  # by column: the most that `upper` may ever be, and at least 1
    # The program in floats: each row times its scale, by row and by column, and nudged costs.
    cdef double[::1] scales, entries, column_entries, prices
    cdef Int[::1] column_starts, column_rows
    cdef double[::1] weights  # by row: the most that its scaled terms and bound add up to in size
    cdef Int[::1] ages  # by row: for how long it has had slack
    cdef double tolerance, feasible  # for a reduced cost, and for a variable's bounds
    cdef double widest, cost_weight, largest_cost  # sizes, which keep `certify` from overflowing
    # By variable. `slacks` and `duals` are the ends of `x` and `reduced`, by row.
    cdef double[::1] x, reduced, slacks, duals, lows, highs
    cdef double[::1] sides  # 1 at its lower end and -1 at its upper; 0 if it is basic or fixed
    cdef double[::1] norms  # of a basic one: the squared length of its row of the inverse
    cdef Int[::1] slots  # in the factors; -1 if it is not basic
    cdef double objective
    # The basis.
    cdef Factors factors
    cdef Int[::1] owners, basic  # the variable in each slot; the basic columns at the last rebuild
    cdef Int size, pivots, rebuild_work  # `size` columns are basic
    cdef bint stale  # whether the factors must be made again
    # Every basic variable that is out of bounds is among the first `infeasible_count` of these.
    cdef Int[::1] infeasible
    cdef Flag[::1] in_infeasible  # by variable
    cdef Int infeasible_count
    # The pivot row: how fast each row's slack, and in `alphas` each column, moves the leaving
    # variable. `row_support` and `touched` list the rows and columns where it may not be 0.
    cdef double[::1] pivot_row, alphas
    cdef Int[::1] row_support, touched
    cdef Flag[::1] listed
    cdef Int support_size, touched_count
    cdef Breakpoint[::1] breakpoints
    cdef double ray  # how far along the pivot row the duals can go, for `certify`
    # Vectors for the factors, which are 0 between pivots. `pending` is what moved columns add.
    cdef double[::1] direction, overlaps, pending
    cdef bint shifted
    # The state before `begin_trial`.
    cdef double[:, ::1] saved
    cdef Int[::1] saved_slots
    cdef Int saved_updates, saved_size
    cdef double saved_objective
    cdef bint trying
    # The certificate.
    cdef Int[::1] exact  # each column's reduced cost, as a 128-bit integer in two words
    cdef Int shift_bits  # those and `total` count in units of 2 ** -shift_bits
    cdef Wide total  # the bound

    cdef bint add_row(self, Int count, Int* members, Int* coefficients, Int bound) noexcept nogil
    cdef void scale_row(self, Int row) noexcept nogil
    cdef void drop_idle_rows(self, Int patience=*) noexcept nogil
    cdef void index_columns(self) noexcept nogil
    cdef void restart(self) noexcept nogil
    cdef bint factorise(self) noexcept nogil
    cdef void price_all(self) noexcept nogil
    cdef void rebuild(self) noexcept nogil
    cdef void refresh(self) noexcept nogil
    cdef void place(self, Int column) noexcept nogil
    cdef void shift(self, Int column, double change) noexcept nogil
    cdef void repair(self) noexcept nogil
    cdef Int solve(self, double enough, Int work) noexcept nogil
    cdef Int most_violated(self) noexcept nogil
    cdef double compute_pivot_row(self, Int variable, double way) noexcept nogil
    cdef Int find_breakpoints(self) noexcept nogil
    cdef Int ratio_test(self, double slope, double enough) noexcept nogil
    cdef void pivot(self, Int leaving, Int entering, double way) noexcept nogil
    cdef void begin_trial(self) noexcept nogil
    cdef void end_trial(self) noexcept nogil
    cdef void certify(self, double ray) noexcept nogil
    cdef bint certify_infeasible(self) noexcept nogil
    cdef void combine(self, bint priced, double ray) noexcept nogil

    cdef inline bint is_fixed(self, Int column) noexcept nogil:
        return self.lower[column] == self.upper[column]

    cdef inline Int span(self, Int column) noexcept nogil:
        return self.upper[column] - self.lower[column]

    cdef inline bint is_basic(self, Int variable) noexcept nogil:
        return self.slots[variable] >= 0

    cdef inline double violation(self, Int variable) noexcept nogil:
        """By how much it must rise, or if negative fall."""
        if self.x[variable] < self.lows[variable]:
            return self.lows[variable] - self.x[variable]
        return min(self.highs[variable] - self.x[variable], 0)

    cdef inline void check_bounds(self, Int variable) noexcept nogil:
        if not self.in_infeasible[variable] and self.violation(variable):
            self.in_infeasible[variable], self.infeasible[self.infeasible_count] = True, variable
            self.infeasible_count += 1

    cdef inline void move(self, Int variable, double change) noexcept nogil:
        """A basic variable."""
        self.x[variable] += change
        if variable < self.columns:
            self.objective += change * self.prices[variable]
        self.check_bounds(variable)
        self.work += 8

    cdef inline void choose_side(self, Int column) noexcept nogil:
        cdef double slope = self.reduced[column]
        if -10 * self.tolerance <= slope <= 10 * self.tolerance:  # either will do: take the nearer
            slope = self.lower[column] + self.upper[column] - 2 * self.x[column]
        self.sides[column] = 0 if self.is_fixed(column) else -1 if slope < 0 else 1

    cdef inline Int end(self, Int column) noexcept nogil:
        """Where a column that is not basic stands."""
        return self.upper[column] if self.sides[column] < 0 else self.lower[column]

    cdef inline bint has_worn_factors(self) noexcept nogil:
        """Whether the updates have cost as much as new factors would."""
        return self.factors.update_work > self.rebuild_work or not self.factors.can_update()

    cdef inline double multiplier(self, Int row, bint priced, double ray) noexcept nogil:
        return (self.duals[row] if priced else 0) - (ray * self.pivot_row[row] if ray else 0)

    cdef inline Wide* exact_reduced(self, Int column) noexcept nogil:
        """As of `certify`, times 2 ** shift_bits."""
        return <Wide*>&self.exact[2 * column]
