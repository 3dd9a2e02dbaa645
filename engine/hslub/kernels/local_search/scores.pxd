from libc.stdint cimport int32_t

from hslub.kernels.common cimport Int, Word
from hslub.kernels.index_set cimport IndexSet
from hslub.kernels.local_search.native_scores cimport NativeScores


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


cdef class Scores:
    # The network. Functions are numbered: variables' own costs, tables, clauses, rows, natives.
    cdef Int finite, variables  # the variables with listed values come first, then the integers
    cdef Int first_table, first_clause, first_row, first_native
    cdef const Int[::1] first, unary, low, high, slopes
    cdef const Int[::1] scope_starts, scopes, strides, offsets, entries
    cdef const Int[::1] use_starts, uses, use_tables  # by variable, its places in `scopes`
    cdef const Int[::1] clause_starts, clause_costs
    cdef const Int[::1] occurrence_starts  # at 2c, where cell c holds; at 2c + 1, where it fails
    cdef Literal[::1] literals
    cdef Occurrence[::1] occurrences
    cdef const Int[::1] row_starts, item_starts, bounds, step_starts, steps
    cdef Item[::1] row_items, variable_items
    cdef NativeScores natives
    cdef bint has_natives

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

    cdef Word random
    cdef readonly Int work

    cdef void restart(self) noexcept nogil
    cdef void move(self, Int variable, Int new) noexcept nogil
    cdef void weigh(self, Int function) noexcept nogil

    cdef inline void score_literals(self, Int clause, Int weight) noexcept nogil
    cdef inline void score_group(self, Int clause, Int group, Int weight) noexcept nogil
    cdef inline void gain(self, Int place) noexcept nogil
    cdef inline void lose(self, Int place) noexcept nogil
    cdef inline void note_clause(self, Int clause, bint fails) noexcept nogil
    cdef inline void score_table(self, Int table, Int weight, Int times) noexcept nogil
    cdef inline void note_table(self, Int table, Int times) noexcept nogil
    cdef inline void shift_table(self, Int table, Int slot, Int shift) noexcept nogil
    cdef inline void shift_row(self, Int row, Int change) noexcept nogil

    cdef inline Int own_cost(self, Int variable, Int value) noexcept nogil:
        cdef Int integer = variable - self.finite
        if integer < 0:
            return self.unary[self.first[variable] + value]
        return self.slopes[integer] * (
            value - (self.low[integer] if self.slopes[integer] > 0 else self.high[integer])
        )

    cdef inline Int row_cost(self, Int row, Int shortfall) noexcept nogil:
        """Past its tolerance a row costs what it does there."""
        shortfall = min(shortfall, self.rows[row].tolerance)
        if shortfall <= 0:
            return 0
        return self.steps[min(self.step_starts[row] + shortfall, self.step_starts[row + 1]) - 1]
