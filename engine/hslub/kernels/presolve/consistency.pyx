"""Arc consistency on hard tables, and bounds consistency on hard rows (Mackworth's AC-3).

A value is removed only if some function cannot hold with it, so no solution is lost. Every function
that may still remove a value is in the queue.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import owners, starts
from hslub.kernels.incidence import by_key

from hslub.kernels.common cimport Flag, Int


@cython.final
cdef class Propagation:
    cdef const Int[::1] first  # each variable's first cell
    cdef Flag[::1] live  # by cell; `alive` is the same array, for Python
    cdef Int[::1] sizes  # by variable: how many of its cells are live
    # The functions: `tables` tables, and then the rows.
    cdef Int tables
    cdef const Int[::1] scope_starts, scopes, offsets
    cdef const Flag[::1] allowed  # by entry of a table
    cdef const Int[::1] row_starts, variables, values, coefficients, bounds
    cdef const Int[::1] use_starts, uses  # each variable's hard functions
    cdef Int[::1] queue  # a ring of the `pending` functions to revise, from `head`
    cdef Flag[::1] queued  # by function
    cdef Int head, pending, work
    cdef Flag[::1] supported  # by cell, during one revision
    cdef Int[::1] digits  # a tuple of the table being revised
    cdef readonly bint wiped_out  # some variable has no value left
    cdef readonly object alive

    def __init__(self, domains, alive, tables, allowed, rows):
        first = starts(domains)
        self.first, self.alive, self.live, self.allowed = first, alive, alive, allowed
        self.sizes = sizes = np.add.reduceat(alive, first[:len(domains)], dtype=np.int64)
        self.wiped_out = not sizes.all()
        self.scope_starts, self.scopes, self.offsets, _ = tables
        self.row_starts, self.variables, self.values, self.coefficients, self.bounds = rows[:5]
        self.tables = len(tables.offsets)
        hard = np.ones(self.tables + len(rows.bounds), bool)
        if self.tables:
            hard[:self.tables] = ~np.logical_and.reduceat(allowed, tables.offsets)
        functions = np.concatenate((owners(tables.starts), self.tables + owners(rows.starts)))
        used = hard[functions]
        members = np.concatenate((tables.variables, rows.variables))[used]
        self.use_starts, order = by_key(members, len(domains))
        self.uses, self.queued = functions[used][order], hard
        self.queue = queue = np.append(hard.nonzero()[0], 0)
        self.pending = len(queue) - 1
        self.supported, self.digits = np.zeros(len(alive), bool), np.zeros(64, np.int64)

    def run(self, Int work):
        cdef Int function
        self.work = work
        with nogil:
            while self.pending and self.work > 0 and not self.wiped_out:
                function = self.queue[self.head]
                self.head = (self.head + 1) % self.queue.shape[0]
                self.pending -= 1
                if function < self.tables:
                    self.revise_table(function)
                else:
                    self.revise_row(function - self.tables)
                self.queued[function] = False
        return self.wiped_out or not self.pending

    cdef void remove(self, Int variable, Int cell) noexcept nogil:
        self.live[cell] = False
        self.sizes[variable] -= 1
        self.wiped_out |= not self.sizes[variable]

    cdef void keep_supported(self, Int variable) noexcept nogil:
        cdef Int cell
        for cell in range(self.first[variable], self.first[variable + 1]):
            if self.live[cell] and not self.supported[cell]:
                self.remove(variable, cell)
            self.supported[cell] = False

    cdef void queue_functions(self, Int variable) noexcept nogil:
        cdef Int use
        self.work -= self.use_starts[variable + 1] - self.use_starts[variable]
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            if not self.queued[self.uses[use]]:
                self.queued[self.uses[use]] = True
                self.queue[(self.head + self.pending) % self.queue.shape[0]] = self.uses[use]
                self.pending += 1

    cdef void revise_table(self, Int table) noexcept nogil:
        cdef Int begin = self.scope_starts[table], last = self.scope_starts[table + 1] - 1
        cdef Int cells = self.first[self.scopes[last]], entry = self.offsets[table]
        cdef Int width = self.first[self.scopes[last] + 1] - cells
        cdef Int slot = begin, value, variable, size
        cdef Flag usable, some
        while slot >= begin:  # over the tuples of all variables but the last
            usable, some = True, False
            for slot in range(begin, last):
                usable &= self.live[self.first[self.scopes[slot]] + self.digits[slot - begin]]
            if usable:
                for value in range(width):
                    usable = self.allowed[entry + value] & self.live[cells + value]
                    self.supported[cells + value] |= usable
                    some |= usable
            for slot in range(begin, last):
                self.supported[self.first[self.scopes[slot]] + self.digits[slot - begin]] |= some
            entry += width
            slot = last - 1
            while slot >= begin:
                variable = self.scopes[slot]
                self.digits[slot - begin] += 1
                if self.digits[slot - begin] < self.first[variable + 1] - self.first[variable]:
                    break
                self.digits[slot - begin] = 0
                slot -= 1
        self.work -= entry - self.offsets[table]
        for slot in range(begin, last + 1):
            variable = self.scopes[slot]
            size = self.sizes[variable]
            self.keep_supported(variable)
            if self.sizes[variable] < size:
                self.queue_functions(variable)

    cdef Int largest_term(self, Int* at, Int end) noexcept nogil:
        """The most that the variable at `at` can add to its row. Moves on to the next one."""
        cdef Int variable = self.variables[at[0]], listed = 0, most = 0
        while at[0] < end and self.variables[at[0]] == variable:
            if self.live[self.first[variable] + self.values[at[0]]]:
                most = max(most, self.coefficients[at[0]]) if listed else self.coefficients[at[0]]
                listed += 1
            at[0] += 1
        return max(most, 0) if listed < self.sizes[variable] else most

    cdef void revise_row(self, Int row) noexcept nogil:
        cdef Int at = self.row_starts[row], end = self.row_starts[row + 1]
        cdef Int slack = -self.bounds[row], begin, needed, variable, size, item, cell
        self.work -= end - at
        while at < end:
            slack += self.largest_term(&at, end)
        if slack < 0:
            self.wiped_out = True
            return
        at = self.row_starts[row]
        while at < end:
            begin, variable = at, self.variables[at]
            needed, size = self.largest_term(&at, end) - slack, self.sizes[variable]
            for item in range(begin, at):
                cell = self.first[variable] + self.values[item]
                if self.live[cell] and self.coefficients[item] < needed:
                    self.remove(variable, cell)
                self.supported[cell] = needed > 0
            if needed > 0:  # which the values that are not listed fall short of
                self.keep_supported(variable)
            if self.sizes[variable] < size:
                self.queue_functions(variable)
