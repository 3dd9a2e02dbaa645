"""Simulated annealing by heat-bath moves. Its floats only steer: results are evaluated exactly.

A move that breaks a hard row is also tried together with others that mend it, so that the search
can swap items in a full knapsack, or values under an all-different. In a cascade, each neighbour of
the variable that moves takes its best value in reply, and all of that is kept or undone.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import lengths, owners, starts
from hslub.kernels.incidence import by_key, strides

from libc.math cimport INFINITY, exp, fabs

from hslub.kernels.common cimport Flag, Int, Word, below, uniform

cdef enum:
    CHAIN = 3  # moves in an exchange
    SHORT = 4  # literals; a cascade does not run through longer clauses


@cython.final
cdef class Annealing:
    cdef const Int[::1] first, scope_starts, scopes, steps, offsets, use_starts, uses, use_tables
    cdef const Int[::1] literal_starts, literal_clauses, literal_values
    cdef const Int[::1] clause_starts, clause_variables
    cdef const Flag[::1] literal_equal
    cdef const Int[::1] row_starts, row_variables, row_values, coefficients, bounds, row_steps
    cdef const Int[::1] item_starts, items, item_rows, tolerances
    cdef const float[::1] unary, entries, weights, penalties
    cdef Int[::1] values, positions, holding, shortfalls, best, free, chain, olds, met
    cdef Flag[::1] movable
    cdef double[::1] local, scores, odds, prices
    cdef double total, strain, record
    cdef Int broken, turn, stamp
    cdef Word random
    cdef readonly Int work

    def __init__(self, network, unary, entries, weights, penalties, prices, seed):
        domains, tables = network.domains, network.tables
        clauses, rows = network.clauses, network.rows
        count, self.random = len(domains), seed
        self.unary, self.entries, self.weights, self.penalties = unary, entries, weights, penalties
        self.first, self.prices = starts(domains), prices
        self.scope_starts, self.scopes, self.offsets, _ = tables
        self.use_starts, order = by_key(tables.variables, count)
        self.steps = strides(tables, domains)
        self.uses, self.use_tables = order, owners(tables.starts)[order]
        self.literal_starts, order = by_key(clauses.variables, count)
        self.literal_clauses = owners(clauses.starts)[order]
        self.literal_values, self.literal_equal = clauses.values[order], clauses.equal[order]
        self.row_starts, self.row_variables, self.row_values = rows[:3]
        self.coefficients, self.bounds, self.row_steps = rows[3:6]
        self.item_starts, order = by_key(rows.variables, count)
        self.items, self.item_rows = order, owners(rows.starts)[order]
        allowed = np.bincount(owners(rows.offsets)[penalties >= 0], minlength=len(rows.bounds))
        self.tolerances = np.where(allowed < lengths(rows.offsets), allowed, 1 << 62)
        self.positions = np.zeros(len(tables.offsets), np.int64)
        self.holding = np.zeros(len(weights), np.int64)
        self.shortfalls, self.best = np.zeros(len(rows.bounds), np.int64), np.zeros(count, np.int64)
        self.local = np.zeros(len(unary))
        self.scores, self.odds = np.zeros((2, domains.max()))
        self.chain, self.olds, self.met = np.zeros((3, count + CHAIN), np.int64)
        self.clause_starts, self.clause_variables = clauses.starts, clauses.variables

    def start(self, values, movable):
        cdef Int variable, cell, table, slot, entry, at
        self.values, self.movable, self.free = values.copy(), movable, movable.nonzero()[0]
        with nogil:
            self.total, self.record, self.broken, self.turn = 0, INFINITY, 0, 0
            self.holding[:] = 0
            for at in range(self.bounds.shape[0]):
                self.shortfalls[at] = self.bounds[at]
            for variable in range(self.values.shape[0]):
                for cell in range(self.first[variable], self.first[variable + 1]):
                    self.local[cell] = fabs(self.unary[cell])
                self.broken += self.unary[self.first[variable] + self.values[variable]] < 0
                for at in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
                    self.holding[self.literal_clauses[at]] += self.holds(at, self.values[variable])
                for at in range(self.item_starts[variable], self.item_starts[variable + 1]):
                    if self.row_values[self.items[at]] == self.values[variable]:
                        self.shortfalls[self.item_rows[at]] -= self.coefficients[self.items[at]]
            for table in range(self.positions.shape[0]):
                entry = self.offsets[table]
                for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                    entry += self.values[self.scopes[slot]] * self.steps[slot]
                self.positions[table] = entry
                self.broken += self.entries[entry] < 0
                for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                    variable = self.scopes[slot]
                    entry = self.positions[table] - self.values[variable] * self.steps[slot]
                    for cell in range(self.first[variable], self.first[variable + 1]):
                        self.local[cell] += fabs(self.entries[entry])
                        entry += self.steps[slot]
            for at in range(self.holding.shape[0]):
                self.broken += not self.holding[at] and self.weights[at] < 0
            for at in range(self.shortfalls.shape[0]):
                self.broken += self.shortfalls[at] > self.tolerances[at]

    @property
    def current(self):
        return np.array(self.values)

    def margin(self, Int variable):
        self.rate(variable)
        scores = np.sort(self.scores[:self.first[variable + 1] - self.first[variable]])
        return scores[1] - scores[0]

    def changes(self):
        result = np.empty(self.unary.shape[0])
        cdef double[::1] cells = result
        cdef Int variable, value
        with nogil:
            for variable in range(self.values.shape[0]):
                self.rate(variable)
                for value in range(self.first[variable + 1] - self.first[variable]):
                    cells[self.first[variable] + value] = (
                        self.scores[value] - self.scores[self.values[variable]]
                    )
        return result

    def run(self, const double[::1] temperatures, Int work, bint cascading=False):
        cdef Int sweeps = 0, at, variable, value
        cdef double before = self.record
        if not self.free.shape[0]:
            return len(temperatures), None
        work += self.work
        with nogil:
            while sweeps < temperatures.shape[0] and self.work < work:
                variable = self.free[self.turn]
                self.turn = (self.turn + 1) % self.free.shape[0]
                self.rate(variable)
                value = self.draw(variable, temperatures[sweeps])
                if value != self.values[variable]:
                    self.move(variable, value)
                elif cascading:
                    self.cascade(variable, temperatures[sweeps])
                elif self.item_starts[variable + 1] > self.item_starts[variable]:
                    self.exchange(variable, temperatures[sweeps])
                if not self.turn or (cascading or self.bounds.shape[0]) and not self.turn % 16:
                    self.keep()
                if self.turn:
                    continue
                for at in range(self.prices.shape[0]):  # so that each hard row mostly holds
                    if self.shortfalls[at] > self.tolerances[at]:
                        self.prices[at] = min(1.1 * self.prices[at], 1e30)
                    else:
                        self.prices[at] = max(0.998 * self.prices[at], 1e-30)
                sweeps += 1
        return sweeps, np.array(self.best) if self.record < before else None

    cdef inline void keep(self) noexcept nogil:
        cdef Int variable
        if not self.broken and self.total < self.record:
            self.record = self.total
            self.work += self.values.shape[0] // 4
            for variable in range(self.values.shape[0]):
                self.best[variable] = self.values[variable]

    cdef inline bint holds(self, Int literal, Int value) noexcept nogil:
        return (value == self.literal_values[literal]) == self.literal_equal[literal]

    cdef inline double soft(self, Int row, Int shortfall) noexcept nogil:
        shortfall = min(shortfall, self.tolerances[row])
        if shortfall <= 0:
            return 0
        return self.penalties[min(self.row_steps[row] + shortfall, self.row_steps[row + 1]) - 1]

    cdef inline double hard(self, Int row, Int shortfall) noexcept nogil:
        return self.prices[row] * max(shortfall - self.tolerances[row], 0)

    cdef void rate(self, Int variable) noexcept nogil:
        """Set `scores` to what each value would cost, up to a constant."""
        cdef Int cell = self.first[variable], size = self.first[variable + 1] - cell
        cdef Int old = self.values[variable], at, end, clause, held, row, without, begin, item
        cdef double base
        for at in range(size):
            self.scores[at] = self.local[cell + at]
        at, end = self.literal_starts[variable], self.literal_starts[variable + 1]
        self.work += 8 + 2 * size + end - at
        while at < end:
            clause, begin, held = self.literal_clauses[at], at, 0
            while at < end and self.literal_clauses[at] == clause:
                held += self.holds(at, old)
                at += 1
            if self.holding[clause] == held:
                for item in range(begin, at):
                    base = fabs(self.weights[clause]) * (1 - 2 * self.literal_equal[item])
                    self.scores[self.literal_values[item]] += base
        at, end = self.item_starts[variable], self.item_starts[variable + 1]
        self.work += 4 * (end - at)
        while at < end:
            row, begin = self.item_rows[at], at
            without = self.shortfalls[row]
            while at < end and self.item_rows[at] == row:
                if self.row_values[self.items[at]] == old:
                    without += self.coefficients[self.items[at]]
                at += 1
            base = self.soft(row, without) + self.hard(row, without)
            for item in range(begin, at):
                held = without - self.coefficients[self.items[item]]
                self.scores[self.row_values[self.items[item]]] += (
                    self.soft(row, held) + self.hard(row, held) - base
                )

    cdef Int draw(self, Int variable, double temperature) noexcept nogil:
        cdef Int size = self.first[variable + 1] - self.first[variable], value, cheapest = 0
        cdef double mass = 0, excess
        for value in range(1, size):
            cheapest = value if self.scores[value] < self.scores[cheapest] else cheapest
        for value in range(size):
            excess = self.scores[value] - self.scores[cheapest]
            if excess < 10 * temperature:
                mass += exp(-excess / temperature) if excess else 1
            self.odds[value] = mass
        if mass <= 1:
            return cheapest
        mass *= uniform(&self.random)
        value = 0
        while value < size - 1 and self.odds[value] <= mass:
            value += 1
        return value

    cdef void move(self, Int variable, Int new) noexcept nogil:
        cdef Int old = self.values[variable], cell = self.first[variable]
        cdef Int at, table, shift, slot, other, entry, change, clause, row, before
        self.total += self.local[cell + new] - self.local[cell + old]
        self.broken += (self.unary[cell + new] < 0) - (self.unary[cell + old] < 0)
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            table, shift = self.use_tables[at], (new - old) * self.steps[self.uses[at]]
            for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                other = self.scopes[slot]
                if other != variable:
                    entry = self.positions[table] - self.values[other] * self.steps[slot]
                    self.work += 2 + self.first[other + 1] - self.first[other]
                    for cell in range(self.first[other], self.first[other + 1]):
                        self.local[cell] += fabs(self.entries[entry + shift])
                        self.local[cell] -= fabs(self.entries[entry])
                        entry += self.steps[slot]
            self.broken -= self.entries[self.positions[table]] < 0
            self.positions[table] += shift
            self.broken += self.entries[self.positions[table]] < 0
        for at in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
            clause, change = self.literal_clauses[at], self.holds(at, new) - self.holds(at, old)
            before = not self.holding[clause]
            self.holding[clause] += change
            change = (not self.holding[clause]) - before
            if change:
                self.total += change * fabs(self.weights[clause])
                self.broken += change * (self.weights[clause] < 0)
        for at in range(self.item_starts[variable], self.item_starts[variable + 1]):
            entry = self.row_values[self.items[at]]
            if entry == old or entry == new:
                row, change = self.item_rows[at], self.coefficients[self.items[at]]
                before = self.shortfalls[row]
                self.shortfalls[row] += change if entry == old else -change
                self.total += self.soft(row, self.shortfalls[row]) - self.soft(row, before)
                self.strain += self.hard(row, self.shortfalls[row]) - self.hard(row, before)
                self.broken += self.shortfalls[row] > self.tolerances[row]
                self.broken -= before > self.tolerances[row]
        self.values[variable] = new

    cdef void exchange(self, Int variable, double temperature) noexcept nogil:
        """Change a variable, then others that mend the rows so broken. Keep all of it or none."""
        cdef Int size = self.first[variable + 1] - self.first[variable], length = 0
        cdef Int value = (self.values[variable] + 1 + below(&self.random, size - 1)) % size
        cdef double total = self.total
        self.strain = 0
        while variable >= 0:
            self.chain[length], self.olds[length] = variable, self.values[variable]
            length += 1
            self.move(variable, value)
            variable = self.mender(length) if length < CHAIN else -1
            if variable >= 0:
                self.rate(variable)
                self.scores[self.values[variable]] = INFINITY
                value = self.draw(variable, temperature)
        self.judge(length, total, temperature)

    cdef void cascade(self, Int variable, double temperature) noexcept nogil:
        cdef Int size = self.first[variable + 1] - self.first[variable], length = 1, use, at, own
        cdef Int value = (self.values[variable] + 1 + below(&self.random, size - 1)) % size
        cdef double total = self.total
        self.strain, self.stamp = 0, self.stamp + 1
        self.chain[0], self.olds[0] = variable, self.values[variable]
        self.met[variable] = self.stamp
        self.move(variable, value)
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = self.use_tables[use]
            for at in range(self.scope_starts[own], self.scope_starts[own + 1]):
                length += self.reply(self.scopes[at], length)
        for use in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
            own = self.literal_clauses[use]
            if self.clause_starts[own + 1] - self.clause_starts[own] <= SHORT:
                for at in range(self.clause_starts[own], self.clause_starts[own + 1]):
                    length += self.reply(self.clause_variables[at], length)
        self.judge(length, total, temperature)

    cdef bint reply(self, Int variable, Int length) noexcept nogil:
        """Whether it has a better value, which it then takes as the chain's next move."""
        cdef Int value, best = self.values[variable]
        if self.met[variable] == self.stamp or not self.movable[variable]:
            return False
        self.met[variable] = self.stamp
        self.rate(variable)
        for value in range(self.first[variable + 1] - self.first[variable]):
            best = value if self.scores[value] < self.scores[best] else best
        if best == self.values[variable]:
            return False
        self.chain[length], self.olds[length] = variable, self.values[variable]
        self.move(variable, best)
        return True

    cdef void judge(self, Int length, double total, double temperature) noexcept nogil:
        """Keep a chain of moves by the Metropolis rule, or go back to where `total` held."""
        cdef double gain = total - self.total - self.strain
        if length > 1 and uniform(&self.random) < exp(gain / temperature):
            return
        while length:
            length -= 1
            self.move(self.chain[length], self.olds[length])
        self.total = total

    cdef Int mender(self, Int length) noexcept nogil:
        """A variable that could add more to a hard row that the chain's first move has broken."""
        cdef Int variable = self.chain[0], row = -1, count = 0, at, begin, size, item, link, _
        for at in range(self.item_starts[variable], self.item_starts[variable + 1]):
            if self.shortfalls[self.item_rows[at]] > self.tolerances[self.item_rows[at]]:
                count += 1
                row = row if below(&self.random, count) else self.item_rows[at]
        if row < 0:
            return -1
        begin, size = self.row_starts[row], self.row_starts[row + 1] - self.row_starts[row]
        for _ in range(min(4 * size, 400)):
            item = begin + below(&self.random, size)
            variable = self.row_variables[item]
            self.work += 3
            if (self.values[variable] == self.row_values[item]) == (self.coefficients[item] < 0):
                link = 0
                while link < length and self.chain[link] != variable:
                    link += 1
                if link == length and self.movable[variable]:
                    return variable
        return -1
