cimport cython
from libc.stdint cimport int8_t, int32_t

from hslub.kernels.common cimport Flag, Int, Word
from hslub.kernels.index_set cimport IndexSet


cdef struct Move:
    Int variable, value
    double violation  # what it adds to the weighted violation of the hard functions
    double cost  # and to the total


cdef struct Literal:
    int32_t variable
    int32_t score  # its place in `scores`
    int32_t sign  # -1 if it holds at that cell, and 1 if it holds at all others


cdef struct Occurrence:  # of a cell in a clause
    int32_t clause
    int32_t group  # the first literal that the cell's variable has in the clause


cdef struct Clause:
    Int weight  # its cost if it is soft
    int32_t holding  # how many literals hold
    int32_t critical  # the exclusive or of their groups, which names a sole one


cdef struct Item:  # of a row
    Int coefficient
    int32_t owner  # its variable, where items are listed by row; its row, where by variable
    int32_t value  # -1 for an integer


cdef struct Row:
    Int shortfall  # its bound less its sum
    Int tolerance  # the greatest shortfall that is allowed
    Int reach  # the most that one move can change its sum by
    double unit  # the violation that one unit of shortfall counts as
    double weight


@cython.final
cdef class Scores:
    # The network. Functions are numbered: variables' own costs, tables, clauses, rows.
    cdef Int finite, variables  # the variables with listed values come first, then the integers
    cdef Int first_table, first_clause, first_row
    cdef const Int[::1] first, unary, low, high, slopes
    cdef const Int[::1] scope_starts, scopes, strides, offsets, entries
    cdef const Int[::1] use_starts, uses, use_tables  # by variable, its places in `scopes`
    cdef const Int[::1] clause_starts, clause_costs
    cdef const Int[::1] occurrence_starts  # at 2c, where cell c holds; at 2c + 1, where it fails
    cdef Literal[::1] literals
    cdef Occurrence[::1] occurrences
    cdef const Int[::1] row_starts, item_starts, bounds, step_starts, steps
    cdef Item[::1] row_items, variable_items

    # The assignment, and what follows from it.
    cdef Int[::1] values
    cdef Int[::1] scores  # at 2c, the violation with cell c taken; at 2c + 1, the cost
    cdef Int[::1] positions, table_weights  # by table: its entry, and its weight
    cdef Clause[::1] clauses
    cdef Row[::1] rows
    cdef Int total
    cdef IndexSet broken, paying  # the functions that forbid it, and those that cost something
    cdef IndexSet touched  # variables that may have gained a good move; the search removes them
    cdef object room

    # Moves on offer.
    cdef Move[::1] moves
    cdef Int count
    cdef Int[::1] frozen  # by variable: it offers no move until `clock` has reached this
    cdef Int clock
    cdef double[::1] violations, costs  # by value, for the variable last rated
    cdef Flag[::1] helps
    cdef Word random
    cdef readonly Int work

    cdef void restart(self) noexcept nogil
    cdef void move(self, Int variable, Int new) noexcept nogil
    cdef void weigh(self, Int function) noexcept nogil
    cdef void list_changes(self, Int variable) noexcept nogil
    cdef void list_leaps(self, Int variable) noexcept nogil
    cdef void list_repairs(self, Int function) noexcept nogil

    cdef inline void score_literals(self, Int clause, Int weight) noexcept nogil
    cdef inline void score_group(self, Int clause, Int group, Int weight) noexcept nogil
    cdef inline void gain(self, Int place) noexcept nogil
    cdef inline void lose(self, Int place) noexcept nogil
    cdef inline void note_clause(self, Int clause, bint fails) noexcept nogil
    cdef inline void score_table(self, Int table, Int times) noexcept nogil
    cdef inline void note_table(self, Int table, Int times) noexcept nogil
    cdef inline void shift_table(self, Int table, Int slot, Int shift) noexcept nogil
    cdef inline void shift_row(self, Int row, Int change) noexcept nogil
    cdef inline Int own_cost(self, Int variable, Int value) noexcept nogil
    cdef inline Int row_cost(self, Int row, Int shortfall) noexcept nogil
    cdef inline void list_move(self, Int variable, Int value) noexcept nogil
    cdef inline Int leap(self, Int room) noexcept nogil
    cdef void list_values(self, Int variable, Int row) noexcept nogil
    cdef void list_descent(self, Int variable, bint forced) noexcept nogil
    cdef void list_table_repairs(self, Int table) noexcept nogil
    cdef void list_clause_repairs(self, Int clause) noexcept nogil
    cdef void list_row_repairs(self, Int row) noexcept nogil
