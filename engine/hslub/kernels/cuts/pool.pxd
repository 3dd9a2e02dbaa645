cimport cython

from hslub.kernels.common cimport Flag, Int, Wide
from hslub.kernels.heap cimport Heap
from hslub.kernels.search.dual_simplex cimport DualSimplex


@cython.final
cdef class CutPool:
    cdef DualSimplex lp
    cdef Int[::1] low, high  # by column: bounds that hold for every solution that is wanted
    cdef Int work
    cdef Int longest  # a cut with more entries is not kept
    cdef double largest  # nor does it have a larger coefficient
    # The row being built: the terms of the columns in `support` add up to `bound` or more.
    cdef Int[::1] terms, support
    cdef Flag[::1] listed
    cdef Int length
    cdef Wide bound
    # The cuts of this round.
    cdef Int count
    cdef Int[::1] starts, members, coefficients, bounds, chosen
    cdef double[::1] norms, scattered
    cdef Heap ranking

    cdef void clear_row(self) noexcept nogil
    cdef void add_multiple(self, Int row, Wide factor) noexcept nogil
    cdef bint offer(self) noexcept nogil
    cdef bint shrink(self) noexcept nogil
    cdef Int add_best(self, Int most, Int entries) noexcept nogil
    cdef bint is_parallel(self, Int cut, Int chosen) noexcept nogil

    cdef inline Wide* term(self, Int column) noexcept nogil:
        return <Wide*>&self.terms[2 * column]

    cdef inline void add(self, Int column, Wide coefficient) noexcept nogil:
        self.term(column)[0] += coefficient
        self.support[self.length] = column
        self.length += not self.listed[column]
        self.listed[column] = True

    cdef inline bint is_high(self, Int column) noexcept nogil:
        """Whether the relaxation has it nearer to `high` than to `low`."""
        return 2 * self.lp.x[column] > self.low[column] + self.high[column]

    cdef inline Int nearer_end(self, Int column) noexcept nogil:
        return self.high[column] if self.is_high(column) else self.low[column]

    cdef inline double distance(self, Int column) noexcept nogil:
        """From its nearer end."""
        return min(self.lp.x[column] - self.low[column], self.high[column] - self.lp.x[column])


cdef inline Wide floor_of(Wide number, Wide divisor) noexcept nogil:
    """The divisor is positive."""
    cdef Wide quotient = number // divisor
    return quotient - (quotient * divisor > number)


cdef inline Wide size_of(Wide number) noexcept nogil:
    return -number if number < 0 else number
