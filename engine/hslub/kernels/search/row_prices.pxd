cimport cython

from hslub.kernels.common cimport Int, Wide

ctypedef struct Tangent:  # to the bound, as a function of one row's price
    double price
    double gain  # over the bound at the present price
    double slope


@cython.final
cdef class Backoff:
    cdef Int[::1] failures, rests  # by row: tries since one gained, and chances left to skip

    cdef bint is_due(self, Int row) noexcept nogil

    cdef inline void succeeded(self, Int row) noexcept nogil:
        self.failures[row] = self.rests[row] = 0


@cython.final
cdef class RowPrices:
    cdef Int count, work
    # The search's own arrays: each variable's first cell, its live values, and their costs.
    cdef const Int[::1] first, sizes, live, unary
    # By row. A price counts in units of 2 ** -shift for each unit of loss.
    cdef Int[::1] prices  # the search changes these, and restores them on backtracking
    cdef const Int[::1] rooms, shifts, highest, starts
    cdef Backoff backoff  # for the rows that have no price
    # A member is one variable of one row. Its values' losses begin at its base.
    cdef const Int[::1] variables, rows, bases, losses
    cdef const Int[::1] use_starts, uses  # each variable's members

    cdef Int better_price(self, Int row, Int gap) noexcept nogil
    cdef Tangent tangent(self, Int row, double price, bint rising) noexcept nogil
    cdef Wide gain(self, Int row, Int price) noexcept nogil
    cdef Int least_change(self, Int member, Int price) noexcept nogil
    cdef Int charged(self, Int variable, Int value) noexcept nogil

    cdef inline Int charge(self, Int member, Int value, Int price) noexcept nogil:
        cdef Wide exact = <Wide>price * self.losses[self.bases[member] + value]
        return <Int>(exact >> self.shifts[self.rows[member]])

    cdef inline Int change(self, Int member, Int value, Int price) noexcept nogil:
        """In the value's cost, if its row gets this price."""
        cdef Int present = self.prices[self.rows[member]]
        return self.charge(member, value, price) - self.charge(member, value, present)
