"""The moves on offer from an assignment, each with its scores.

Each method that lists moves appends to `moves`, and leaves frozen variables out.
"""

cimport cython

import numpy as np

from hslub.kernels.local_search.scores import records

from libc.math cimport pow
from libc.stdlib cimport llabs

from hslub.kernels.common cimport Word, below, uniform
from hslub.kernels.local_search.scores cimport Item, Row

cdef enum:
    SAMPLE = 64  # the moves listed for one function, unless one variable has more
    SCAN = 2048  # the items of a row that are read to find them
    REMEDIES = 8  # that a global constraint is asked for


cdef inline double violation_of(Row* row, Int shortfall) noexcept nogil:
    if shortfall <= row.tolerance:
        return 0
    return row.weight * (0.25 + (shortfall - row.tolerance - 0.25) * row.unit)


@cython.final
cdef class Moves(Scores):
    def __init__(self, domains, *others):
        super().__init__(domains, *others)
        widest, whole, real = domains.max(initial=2), np.int64(0), np.float64(0)
        self.frozen = np.zeros(self.variables, np.int64)
        self.violations, self.costs = np.zeros((2, widest))
        self.helps = np.zeros(widest, bool)
        self.moves = records(
            2 * (SAMPLE + widest), variable=whole, value=whole, violation=real, cost=real
        )

    def changes(self, Int variable):
        self.count = 0
        self.list_changes(variable)
        return [self.moves[at] for at in range(self.count)]

    cdef void list_move(self, Int variable, Int value) noexcept nogil:
        """Only for an integer or a two-valued variable, which has one item in each row."""
        cdef Int old = self.values[variable], at, cell, after
        cdef Int begin = self.item_starts[variable], end = self.item_starts[variable + 1]
        cdef Move* move = &self.moves[self.count]
        cdef Item* item
        cdef Row* row
        cdef double violation = 0, cost
        if variable < self.finite:
            cell = self.first[variable]
            violation = self.scores[2 * (cell + value)] - self.scores[2 * (cell + old)]
            cost = self.scores[2 * (cell + value) + 1] - self.scores[2 * (cell + old) + 1]
        else:
            cost = self.slopes[variable - self.finite] * (value - old)
        for at in range(begin, end):
            item = &self.variable_items[at]
            row = &self.rows[item.owner]
            after = row.shortfall - item.coefficient * (
                value - old if item.value < 0 else 2 * (item.value == value) - 1
            )
            if after > 0 or row.shortfall > 0:
                violation += violation_of(row, after) - violation_of(row, row.shortfall)
                if row.tolerance:
                    cost += self.row_cost(item.owner, after)
                    cost -= self.row_cost(item.owner, row.shortfall)
        if self.has_natives:
            violation += self.natives.change(variable, old, value)
        move.variable, move.value, move.violation, move.cost = variable, value, violation, cost
        self.count += 1
        self.work += 8 + 3 * (end - begin)

    cdef void rate_values(self, Int variable, Int wanted) noexcept nogil:
        """Fill `violations` and `costs`, up to a constant each. If a row is `wanted`, mark in
        `helps` the values that add to its sum."""
        cdef Int cell = self.first[variable], size = self.first[variable + 1] - cell
        cdef Int old = self.values[variable], value, at, begin, end, row, without, after, own
        cdef double violation, cost
        cdef Item* item
        for value in range(size):
            self.violations[value] = self.scores[2 * (cell + value)]
            self.costs[value] = self.scores[2 * (cell + value) + 1]
        at, end = self.item_starts[variable], self.item_starts[variable + 1]
        self.work += 8 + 4 * size + 6 * (end - at)
        while at < end:
            row, begin, own = self.variable_items[at].owner, at, 0
            while at < end and self.variable_items[at].owner == row:
                if self.variable_items[at].value == old:
                    own = self.variable_items[at].coefficient
                at += 1
            without = self.rows[row].shortfall + own
            violation, cost = violation_of(&self.rows[row], without), self.row_cost(row, without)
            if row == wanted:
                for value in range(size):
                    self.helps[value] = own < 0
            for value in range(begin, at):
                item = &self.variable_items[value]
                after = without - item.coefficient
                self.violations[item.value] += violation_of(&self.rows[row], after) - violation
                self.costs[item.value] += self.row_cost(row, after) - cost
                if row == wanted:
                    self.helps[item.value] = item.coefficient > own
        for value in range(size if self.has_natives else 0):
            self.violations[value] += self.natives.change(variable, old, value)

    cdef void list_values(self, Int variable, Int wanted) noexcept nogil:
        """The values marked in `helps`; or if a row is `wanted`, those that add to its sum."""
        cdef Int cell = self.first[variable], old = self.values[variable], value
        cdef Move* move
        self.rate_values(variable, wanted)
        for value in range(self.first[variable + 1] - cell):
            if self.helps[value] and value != old and self.unary[cell + value] >= 0:
                move = &self.moves[self.count]
                move.variable, move.value = variable, value
                move.violation = self.violations[value] - self.violations[old]
                move.cost = self.costs[value] - self.costs[old]
                self.count += 1

    cdef void list_changes(self, Int variable) noexcept nogil:
        """Each other value; for an integer, the cheapest that harms no row."""
        cdef Int value, size
        if self.frozen[variable] > self.clock:
            return
        if variable >= self.finite:
            self.list_descent(variable, False)
        elif (size := self.first[variable + 1] - self.first[variable]) == 2:
            self.list_move(variable, 1 - self.values[variable])
        else:
            for value in range(size):
                self.helps[value] = True
            self.list_values(variable, -1)

    cdef void list_descent(self, Int variable, bint forced) noexcept nogil:
        """Move an integer towards its cheap end, as far as its rows have slack. If none has and it
        is `forced`, go a random distance."""
        cdef Int integer = variable - self.finite, old = self.values[variable], at, loss
        cdef Int way = -1 if self.slopes[integer] > 0 else 1
        cdef Int room = old - self.low[integer] if way < 0 else self.high[integer] - old
        cdef Int distance = room
        cdef Row* row
        if not self.slopes[integer] or not room:
            return
        for at in range(self.item_starts[variable], self.item_starts[variable + 1]):
            row = &self.rows[self.variable_items[at].owner]
            loss = -way * self.variable_items[at].coefficient
            if loss > 0:
                distance = min(distance, max(-row.shortfall, 0) // loss)
        if not distance and forced:
            distance = self.leap(room)
        if distance:
            self.list_move(variable, old + way * distance)

    cdef void list_leaps(self, Int variable) noexcept nogil:
        """As `list_changes`, but an integer goes either way, by a distance drawn at random."""
        cdef Int integer = variable - self.finite, old = self.values[variable], room, distance
        if integer < 0:
            self.list_changes(variable)
            return
        room = (self.low[integer] if below(&self.random, 2) else self.high[integer]) - old
        if room:
            distance = self.leap(max(room, -room))
            self.list_move(variable, old + distance if room > 0 else old - distance)

    cdef inline Int leap(self, Int room) noexcept nogil:
        """From 1 to `room`, with a uniform logarithm."""
        return min(<Int>pow(room + 1, uniform(&self.random)), room)

    cdef void list_repairs(self, Int function) noexcept nogil:
        """Moves that make a function less broken, or cheaper. A wide one gives a sample."""
        cdef Int value, cell, cost
        if function >= self.first_native:
            self.list_native_repairs(function - self.first_native)
        elif function >= self.first_row:
            self.list_row_repairs(function - self.first_row)
        elif function >= self.first_clause:
            self.list_clause_repairs(function - self.first_clause)
        elif function >= self.first_table:
            self.list_table_repairs(function - self.first_table)
        elif self.frozen[function] > self.clock:
            self.work += 2
        elif function >= self.finite:
            self.list_descent(function, True)
        elif self.first[function + 1] - self.first[function] == 2:
            self.list_move(function, 1 - self.values[function])
        else:
            cell, cost = self.first[function], self.own_cost(function, self.values[function])
            for value in range(self.first[function + 1] - cell):
                self.helps[value] = <Word>self.unary[cell + value] < <Word>cost
            self.list_values(function, -1)

    cdef void list_table_repairs(self, Int table) noexcept nogil:
        """If no single change helps, every change is listed. As unsigned, -1 is the dearest."""
        cdef Int slot, variable, size, entry, value, before = self.count
        cdef Word cost = self.entries[self.positions[table]]
        cdef bint some
        for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
            variable = self.scopes[slot]
            if self.frozen[variable] > self.clock or self.count > SAMPLE + self.helps.shape[0]:
                continue
            size, some = self.first[variable + 1] - self.first[variable], False
            entry = self.positions[table] - self.values[variable] * self.strides[slot]
            for value in range(size):
                self.helps[value] = <Word>self.entries[entry + value * self.strides[slot]] < cost
                some |= self.helps[value]
            self.work += 4 + size
            if some and size == 2:
                self.list_move(variable, 1 - self.values[variable])
            elif some:
                self.list_values(variable, -1)
        if self.count == before:
            for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                if self.count <= SAMPLE + self.helps.shape[0]:
                    self.list_changes(self.scopes[slot])

    cdef void list_clause_repairs(self, Int clause) noexcept nogil:
        cdef Int begin = self.clause_starts[clause], end = self.clause_starts[clause + 1]
        cdef Int at = begin + below(&self.random, end - begin), left = end - begin
        cdef Int variable, cell, size, value
        while left > 0 and self.count < SAMPLE:
            variable = self.literals[at].variable
            cell, size = self.first[variable], self.first[variable + 1] - self.first[variable]
            if size == 2 or self.frozen[variable] > self.clock:
                if self.frozen[variable] <= self.clock:
                    self.list_move(variable, 1 - self.values[variable])
                at, left = at + 1, left - 1
            else:
                for value in range(size):
                    self.helps[value] = self.literals[at].sign > 0
                while at < end and self.literals[at].variable == variable:
                    self.helps[(self.literals[at].score >> 1) - cell] = self.literals[at].sign < 0
                    at, left = at + 1, left - 1
                self.list_values(variable, -1)
            at = at if at < end else begin

    cdef void list_row_repairs(self, Int row) noexcept nogil:
        cdef Int begin = self.row_starts[row], end = self.row_starts[row + 1], last = -1
        cdef Int at = begin + below(&self.random, end - begin), variable, old, value, _
        cdef Item* item
        for _ in range(min(end - begin, SCAN)):
            item = &self.row_items[at]
            at = at + 1 if at + 1 < end else begin
            variable, old = item.owner, self.values[item.owner]
            self.work += 2
            if item.value >= 0 and (old == item.value) != (item.coefficient < 0):
                continue
            if variable == last or self.frozen[variable] > self.clock:
                continue
            last = variable
            if item.value < 0:
                value = self.mending(variable, item.coefficient, self.rows[row].shortfall)
                if value != old:
                    self.list_move(variable, value)
            elif self.first[variable + 1] - self.first[variable] == 2:
                self.list_move(variable, 1 - old)
            else:
                self.list_values(variable, row)
            if self.count >= SAMPLE:
                break

    cdef void list_native_repairs(self, Int constraint) noexcept nogil:
        """Each remedy moves one variable of its operand."""
        cdef Int operand, rise, at, count, variable, coefficient, value, _
        for _ in range(REMEDIES):
            operand = self.natives.remedy(constraint, &self.random, &rise)
            count = self.natives.starts[operand + 1] - self.natives.starts[operand]
            if not count or not rise or self.count >= SAMPLE:
                continue
            at = self.natives.starts[operand] + below(&self.random, count)
            variable, coefficient = self.natives.variables[at], self.natives.coefficients[at]
            if variable < self.finite:
                self.list_changes(variable)
            elif coefficient and self.frozen[variable] <= self.clock:
                coefficient *= 1 if rise > 0 else -1
                value = self.mending(variable, coefficient, llabs(rise))
                if value != self.values[variable]:
                    self.list_move(variable, value)
        self.work, self.natives.work = self.work + 10 + self.natives.work, 0

    cdef Int mending(self, Int variable, Int coefficient, Int shortfall) noexcept nogil:
        """An integer goes just far enough to make up a shortfall, or to the end of its range."""
        cdef Int distance = 1 + (shortfall - 1) // llabs(coefficient)
        cdef Int value = self.values[variable] + (distance if coefficient > 0 else -distance)
        return min(max(value, self.low[variable - self.finite]), self.high[variable - self.finite])
