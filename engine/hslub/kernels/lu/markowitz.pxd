cimport cython

from hslub.kernels.common cimport Int

ctypedef struct Entry:
    int row
    int column
    double value

ctypedef struct Run:  # a list in an arena, which moves to the arena's end when it outgrows its room
    Int begin
    Int length
    Int room


@cython.final
cdef class Markowitz:
    cdef Int size, work  # `size` columns have been given
    # The outcome.
    cdef Int steps, lower_count, upper_count
    cdef Int[::1] order  # the pivot rows, one for each step
    cdef Int[::1] pivot_rows  # by column; -1 if it depends on the others
    cdef double[::1] pivots  # by row
    cdef Entry[::1] lower  # `value` times the pivot row `column` was taken off `row`
    cdef Entry[::1] upper  # off the diagonal
    # The active submatrix. A row's list keeps eliminated columns, and its count leaves them out.
    cdef Run[::1] columns, rows
    cdef int[::1] entry_rows, entry_columns
    cdef double[::1] values
    cdef Int column_end, row_end
    cdef Int[::1] row_counts
    # The active columns in a linked list for each length, and a stack of rows with one entry.
    cdef Int[::1] heads, following, preceding, singletons
    cdef Int shortest, stacked
    # The pivot column, scattered. `stamps` is 0 for a row outside it.
    cdef double[::1] multipliers
    cdef Int[::1] stamps

    cdef void clear(self, Int rows) noexcept nogil
    cdef void add_column(self, Int count, const Int* rows, const double* values,
                         const Int* slots) noexcept nogil
    cdef bint factorise(self, Int rows) noexcept nogil
    cdef void link(self, Int column) noexcept nogil
    cdef void unlink(self, Int column) noexcept nogil
    cdef Int choose(self, Int* row) noexcept nogil
    cdef bint eliminate(self, Int row, Int column) noexcept nogil
    cdef bint update(self, Int column, Int row, Int first) noexcept nogil
    cdef double take(self, Int column, Int row) noexcept nogil
    cdef bint append_to_row(self, Int row, Int column) noexcept nogil
