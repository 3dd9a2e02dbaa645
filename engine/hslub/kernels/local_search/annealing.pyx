"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), by heat-bath moves.

Each variable in turn draws a value, with odds of exp(-cost / temperature). If it keeps its value,
a compound move is tried, and is kept or undone as a whole:

- An exchange changes the variable, and then others that repair the hard rows which that broke. So
  the search can swap items in a full knapsack, or values under an all-different.
- A cascade changes the variable, and lets each neighbour take its best value in reply.

The floats only steer the search. The caller evaluates each result exactly.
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
    # The network. Its costs are floats, and a negative one marks what is forbidden.
    cdef const Int[::1] first  # each variable's first cell
    cdef const float[::1] unary, entries, weights, row_costs  # of cells, tables, clauses and rows
    cdef const Int[::1] scope_starts, scopes, strides, offsets  # the tables
    cdef const Int[::1] use_starts, uses, use_tables  # each variable's places in their scopes
    cdef const Int[::1] clause_starts, clause_variables
    cdef const Int[::1] literal_starts, literal_clauses, literal_values  # each variable's literals
    cdef const Flag[::1] literal_equal
    cdef const Int[::1] row_starts, row_variables, row_values, coefficients, bounds, cost_starts
    cdef const Int[::1] item_starts, items, item_rows  # each variable's items in rows
    cdef const Int[::1] tolerances  # by row: the largest shortfall that is allowed
    # The assignment, and what `move` keeps in step with it.
    cdef Int[::1] values
    cdef Int[::1] positions  # by table: the entry that is selected
    cdef Int[::1] true_counts  # by clause: how many of its literals hold
    cdef Int[::1] shortfalls  # by row
    cdef double[::1] table_costs  # by cell: its unary cost and its tables', if it were taken
    cdef double total  # the cost, relative to that at `start`
    cdef Int broken  # how many hard functions are
    cdef double[::1] prices  # by row: the penalty for each unit beyond its tolerance
    # The best solution since `start`.
    cdef Int[::1] best
    cdef double best_total
    # The variables that may move, as a mask and as a list that is swept in order.
    cdef Flag[::1] movable
    cdef Int[::1] free
    cdef Int next_free
    # A compound move: its variables, their old values, and the penalties that it has added.
    cdef Int[::1] chain, old_values
    cdef double violation
    cdef Int[::1] last_seen  # by variable: equal to `stamp` once it has replied in this cascade
    cdef Int stamp
    cdef double[::1] scores, cumulative  # by value of one variable: its cost, and odds added up
    cdef Word random
    cdef readonly Int work

    def __init__(self, network, unary, entries, weights, penalties, prices, seed):
        domains, tables = network.domains, network.tables
        clauses, rows = network.clauses, network.rows
        count, self.random = len(domains), seed
        self.unary, self.entries, self.weights, self.row_costs = unary, entries, weights, penalties
        self.first, self.prices = starts(domains), prices
        self.scope_starts, self.scopes, self.offsets, _ = tables
        self.use_starts, order = by_key(tables.variables, count)
        self.strides = strides(tables, domains)
        self.uses, self.use_tables = order, owners(tables.starts)[order]
        self.literal_starts, order = by_key(clauses.variables, count)
        self.literal_clauses = owners(clauses.starts)[order]
        self.literal_values, self.literal_equal = clauses.values[order], clauses.equal[order]
        self.row_starts, self.row_variables, self.row_values = rows[:3]
        self.coefficients, self.bounds, self.cost_starts = rows[3:6]
        self.item_starts, order = by_key(rows.variables, count)
        self.items, self.item_rows = order, owners(rows.starts)[order]
        allowed = np.bincount(owners(rows.offsets)[penalties >= 0], minlength=len(rows.bounds))
        self.tolerances = np.where(allowed < lengths(rows.offsets), allowed, 1 << 62)
        self.positions = np.zeros(len(tables.offsets), np.int64)
        self.true_counts = np.zeros(len(weights), np.int64)
        self.shortfalls, self.best = np.zeros(len(rows.bounds), np.int64), np.zeros(count, np.int64)
        self.table_costs = np.zeros(len(unary))
        self.scores, self.cumulative = np.zeros((2, domains.max()))
        self.chain, self.old_values, self.last_seen = np.zeros((3, count + CHAIN), np.int64)
        self.clause_starts, self.clause_variables = clauses.starts, clauses.variables

    def start(self, values, movable):
        cdef Int variable, cell, table, slot, entry, at
        self.values, self.movable, self.free = values.copy(), movable, movable.nonzero()[0]
        with nogil:
            self.total, self.best_total, self.broken, self.next_free = 0, INFINITY, 0, 0
            self.true_counts[:] = 0
            for at in range(self.bounds.shape[0]):
                self.shortfalls[at] = self.bounds[at]
            for variable in range(self.values.shape[0]):
                for cell in range(self.first[variable], self.first[variable + 1]):
                    self.table_costs[cell] = fabs(self.unary[cell])
                self.broken += self.unary[self.first[variable] + self.values[variable]] < 0
                for at in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
                    if self.holds(at, self.values[variable]):
                        self.true_counts[self.literal_clauses[at]] += 1
                for at in range(self.item_starts[variable], self.item_starts[variable + 1]):
                    if self.row_values[self.items[at]] == self.values[variable]:
                        self.shortfalls[self.item_rows[at]] -= self.coefficients[self.items[at]]
            for table in range(self.positions.shape[0]):
                entry = self.offsets[table]
                for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                    entry += self.values[self.scopes[slot]] * self.strides[slot]
                self.positions[table] = entry
                self.broken += self.entries[entry] < 0
                for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                    variable = self.scopes[slot]
                    entry = self.positions[table] - self.values[variable] * self.strides[slot]
                    for cell in range(self.first[variable], self.first[variable + 1]):
                        self.table_costs[cell] += fabs(self.entries[entry])
                        entry += self.strides[slot]
            for at in range(self.true_counts.shape[0]):
                self.broken += not self.true_counts[at] and self.weights[at] < 0
            for at in range(self.shortfalls.shape[0]):
                self.broken += self.shortfalls[at] > self.tolerances[at]

    @property
    def current(self):
        return np.array(self.values)

    def margin(self, Int variable):
        self.score_values(variable)
        scores = np.sort(self.scores[:self.first[variable + 1] - self.first[variable]])
        return scores[1] - scores[0]

    def changes(self):
        result = np.empty(self.unary.shape[0])
        cdef double[::1] cells = result
        cdef Int variable, value
        with nogil:
            for variable in range(self.values.shape[0]):
                self.score_values(variable)
                for value in range(self.first[variable + 1] - self.first[variable]):
                    cells[self.first[variable] + value] = (
                        self.scores[value] - self.scores[self.values[variable]]
                    )
        return result

    def run(self, const double[::1] temperatures, Int work, bint cascading=False):
        cdef Int sweeps = 0, at, variable, value
        cdef double before = self.best_total
        cdef bint often = cascading or self.bounds.shape[0] > 0  # a solution may soon be left again
        if not self.free.shape[0]:
            return len(temperatures), None
        work += self.work
        with nogil:
            while sweeps < temperatures.shape[0] and self.work < work:
                variable = self.free[self.next_free]
                self.next_free = (self.next_free + 1) % self.free.shape[0]
                self.score_values(variable)
                value = self.draw(variable, temperatures[sweeps])
                if value != self.values[variable]:
                    self.move(variable, value)
                elif cascading:
                    self.cascade(variable, temperatures[sweeps])
                elif self.item_starts[variable + 1] > self.item_starts[variable]:
                    self.exchange(variable, temperatures[sweeps])
                if not self.next_free or often and not self.next_free % 16:
                    self.record_if_best()
                if self.next_free:
                    continue
                for at in range(self.prices.shape[0]):  # so that each hard row mostly holds
                    if self.shortfalls[at] > self.tolerances[at]:
                        self.prices[at] = min(1.1 * self.prices[at], 1e30)
                    else:
                        self.prices[at] = max(0.998 * self.prices[at], 1e-30)
                sweeps += 1
        return sweeps, np.array(self.best) if self.best_total < before else None

    cdef inline void record_if_best(self) noexcept nogil:
        cdef Int variable
        if not self.broken and self.total < self.best_total:
            self.best_total = self.total
            self.work += self.values.shape[0] // 4
            for variable in range(self.values.shape[0]):
                self.best[variable] = self.values[variable]

    cdef inline bint holds(self, Int literal, Int value) noexcept nogil:
        return (value == self.literal_values[literal]) == self.literal_equal[literal]

    cdef inline double soft(self, Int row, Int shortfall) noexcept nogil:
        shortfall = min(shortfall, self.tolerances[row])
        if shortfall <= 0:
            return 0
        return self.row_costs[min(self.cost_starts[row] + shortfall, self.cost_starts[row + 1]) - 1]

    cdef inline double hard(self, Int row, Int shortfall) noexcept nogil:
        return self.prices[row] * max(shortfall - self.tolerances[row], 0)

    cdef void score_values(self, Int variable) noexcept nogil:
        """Set `scores` to what each value would cost, up to a constant."""
        cdef Int cell = self.first[variable], size = self.first[variable + 1] - cell
        cdef Int old = self.values[variable], at, end, clause, held, row, without, begin, item
        cdef double base
        for at in range(size):
            self.scores[at] = self.table_costs[cell + at]
        at, end = self.literal_starts[variable], self.literal_starts[variable + 1]
        self.work += 8 + 2 * size + end - at
        while at < end:
            clause, begin, held = self.literal_clauses[at], at, 0
            while at < end and self.literal_clauses[at] == clause:
                held += self.holds(at, old)
                at += 1
            if self.true_counts[clause] == held:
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
            self.cumulative[value] = mass
        if mass <= 1:
            return cheapest
        mass *= uniform(&self.random)
        value = 0
        while value < size - 1 and self.cumulative[value] <= mass:
            value += 1
        return value

    cdef void move(self, Int variable, Int new) noexcept nogil:
        cdef Int old = self.values[variable], cell = self.first[variable]
        cdef Int at, table, shift, slot, other, entry, change, clause, row, before
        self.total += self.table_costs[cell + new] - self.table_costs[cell + old]
        self.broken += (self.unary[cell + new] < 0) - (self.unary[cell + old] < 0)
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            table, shift = self.use_tables[at], (new - old) * self.strides[self.uses[at]]
            for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                other = self.scopes[slot]
                if other != variable:
                    entry = self.positions[table] - self.values[other] * self.strides[slot]
                    self.work += 2 + self.first[other + 1] - self.first[other]
                    for cell in range(self.first[other], self.first[other + 1]):
                        self.table_costs[cell] += fabs(self.entries[entry + shift])
                        self.table_costs[cell] -= fabs(self.entries[entry])
                        entry += self.strides[slot]
            self.broken -= self.entries[self.positions[table]] < 0
            self.positions[table] += shift
            self.broken += self.entries[self.positions[table]] < 0
        for at in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
            clause, change = self.literal_clauses[at], self.holds(at, new) - self.holds(at, old)
            before = not self.true_counts[clause]
            self.true_counts[clause] += change
            change = (not self.true_counts[clause]) - before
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
                self.violation += self.hard(row, self.shortfalls[row]) - self.hard(row, before)
                self.broken += self.shortfalls[row] > self.tolerances[row]
                self.broken -= before > self.tolerances[row]
        self.values[variable] = new

    cdef void exchange(self, Int variable, double temperature) noexcept nogil:
        """Change a variable, then others that mend the rows so broken. Keep all of it or none."""
        cdef Int size = self.first[variable + 1] - self.first[variable], length = 0
        cdef Int value = (self.values[variable] + 1 + below(&self.random, size - 1)) % size
        cdef double total = self.total
        self.violation = 0
        while variable >= 0:
            self.chain[length], self.old_values[length] = variable, self.values[variable]
            length += 1
            self.move(variable, value)
            variable = self.repairer(length) if length < CHAIN else -1
            if variable >= 0:
                self.score_values(variable)
                self.scores[self.values[variable]] = INFINITY
                value = self.draw(variable, temperature)
        self.accept_or_undo(length, total, temperature)

    cdef void cascade(self, Int variable, double temperature) noexcept nogil:
        cdef Int size = self.first[variable + 1] - self.first[variable], length = 1, use, at, own
        cdef Int value = (self.values[variable] + 1 + below(&self.random, size - 1)) % size
        cdef double total = self.total
        self.violation, self.stamp = 0, self.stamp + 1
        self.chain[0], self.old_values[0] = variable, self.values[variable]
        self.last_seen[variable] = self.stamp
        self.move(variable, value)
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = self.use_tables[use]
            for at in range(self.scope_starts[own], self.scope_starts[own + 1]):
                length += self.best_reply(self.scopes[at], length)
        for use in range(self.literal_starts[variable], self.literal_starts[variable + 1]):
            own = self.literal_clauses[use]
            if self.clause_starts[own + 1] - self.clause_starts[own] <= SHORT:
                for at in range(self.clause_starts[own], self.clause_starts[own + 1]):
                    length += self.best_reply(self.clause_variables[at], length)
        self.accept_or_undo(length, total, temperature)

    cdef bint best_reply(self, Int variable, Int length) noexcept nogil:
        """Whether it has a better value, which it then takes as the chain's next move."""
        cdef Int value, best = self.values[variable]
        if self.last_seen[variable] == self.stamp or not self.movable[variable]:
            return False
        self.last_seen[variable] = self.stamp
        self.score_values(variable)
        for value in range(self.first[variable + 1] - self.first[variable]):
            best = value if self.scores[value] < self.scores[best] else best
        if best == self.values[variable]:
            return False
        self.chain[length], self.old_values[length] = variable, self.values[variable]
        self.move(variable, best)
        return True

    cdef void accept_or_undo(self, Int length, double total, double temperature) noexcept nogil:
        """Keep a chain of moves by the Metropolis rule, or go back to where `total` held."""
        cdef double gain = total - self.total - self.violation
        if length > 1 and uniform(&self.random) < exp(gain / temperature):
            return
        while length:
            length -= 1
            self.move(self.chain[length], self.old_values[length])
        self.total = total

    cdef Int repairer(self, Int length) noexcept nogil:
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
