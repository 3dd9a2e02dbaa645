"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), by heat-bath moves.

A move's energy is the cost that it adds, plus a price for the violation that it adds. Each listed
variable in turn draws a value, with odds of exp(-energy / temperature). If it keeps its value, a
compound move is tried, and is kept or undone as a whole:

- An exchange changes the variable, and then others that repair the hard rows which that broke. So
  the search can swap items in a full knapsack, or values under an all-different.
- A cascade changes the variable, and lets each neighbour take its best value in reply.

An integer leaps at random, and then sinks towards its cheap end.
"""

cimport cython

import numpy as np

from libc.math cimport INFINITY, exp

from hslub.kernels.common cimport Flag, Int, Word, below, uniform
from hslub.kernels.local_search.moves cimport Move, Moves
from hslub.kernels.local_search.scores cimport Item, Row

cdef enum:
    CHAIN = 3  # moves in an exchange
    SHORT = 4  # literals; a cascade does not run through longer clauses

cdef Int NO_TOTAL = (<Int>1) << 62


@cython.final
cdef class Annealing:
    cdef Moves scores
    cdef double unit, price  # the energy of a unit of the scores' cost, and of their violation
    cdef Int[::1] best  # since `start`
    cdef Int best_total
    cdef Flag[::1] movable
    cdef Int[::1] free  # the movable variables, which are swept in order
    cdef Int next_free
    # A compound move: its variables, their old values, and the energy that it has added.
    cdef Int[::1] chain, old_values
    cdef Int length
    cdef double added
    cdef Int[::1] last_seen  # by variable: equal to `stamp` once it has replied in this cascade
    cdef Int stamp
    cdef double[::1] energies, cumulative  # by value of one variable; the second adds up the odds
    cdef Word random

    def __init__(self, Moves scores, double unit, double price, seed):
        self.scores, self.unit, self.price, self.random = scores, unit, price, seed
        self.best = np.zeros(scores.variables, np.int64)
        self.energies, self.cumulative = np.zeros((2, scores.helps.shape[0]))
        room = np.zeros((3, scores.variables + CHAIN), np.int64)
        self.chain, self.old_values, self.last_seen = room

    def start(self, values, movable):
        self.movable, self.free = movable, movable.nonzero()[0]
        self.best_total, self.next_free = NO_TOTAL, 0
        self.scores.start(values)

    @property
    def current(self):
        return np.array(self.scores.values)

    def margin(self, Int variable):
        least = np.sort(self.energies[:self.rate(variable)])
        return least[1] - least[0]

    def changes(self):
        result = np.empty(self.scores.unary.shape[0])
        cdef double[::1] cells = result
        cdef Int variable, value
        with nogil:
            for variable in range(self.scores.finite):
                for value in range(self.rate(variable)):
                    cells[self.scores.first[variable] + value] = (
                        self.energies[value] - self.energies[self.scores.values[variable]]
                    )
        return result

    def run(self, const double[::1] temperatures, Int work, bint cascading=False):
        cdef Int sweeps = 0, before = self.best_total, variable
        cdef bint often = cascading or self.scores.rows.shape[0] > 0  # it may soon leave a solution
        if not self.free.shape[0]:
            return len(temperatures), None
        work += self.scores.work
        with nogil:
            while sweeps < temperatures.shape[0] and self.scores.work < work:
                variable, self.next_free = self.free[self.next_free], self.next_free + 1
                if self.next_free == self.free.shape[0]:
                    self.next_free = 0
                if variable < self.scores.finite:
                    self.visit(variable, temperatures[sweeps], cascading)
                else:
                    self.visit_integer(variable, temperatures[sweeps])
                if not self.next_free or often and not self.next_free % 16:
                    self.record_if_best()
                if not self.next_free:
                    self.adapt_weights()
                    sweeps += 1
        return sweeps, np.array(self.best) if self.best_total < before else None

    cdef inline void record_if_best(self) noexcept nogil:
        if not self.scores.broken.size and self.scores.total < self.best_total:
            self.best_total = self.scores.total
            self.scores.work += self.scores.variables // 4
            self.best[:] = self.scores.values

    cdef inline void adapt_weights(self) noexcept nogil:
        """So that each hard row and global constraint mostly holds."""
        cdef Int function
        cdef double* weight
        for function in range(self.scores.first_row,
                              self.scores.first_native + self.scores.natives.weights.shape[0]):
            if function < self.scores.first_native:
                weight = &self.scores.rows[function - self.scores.first_row].weight
            else:
                weight = &self.scores.natives.weights[function - self.scores.first_native]
            weight[0] *= 1.1 if self.scores.broken.places[function] >= 0 else 0.998
            weight[0] = min(max(weight[0], 1e-20), 1e30)

    cdef inline void visit(self, Int variable, double temperature, bint cascading) noexcept nogil:
        cdef Int size = self.rate(variable), old = self.scores.values[variable]
        cdef Int value = self.draw(size, temperature)
        if value != old:
            self.scores.move(variable, value)
        elif cascading or self.scores.item_starts[variable + 1] > self.scores.item_starts[variable]:
            self.length, self.added = 0, 0
            self.extend(variable, (old + 1 + below(&self.random, size - 1)) % size)
            if cascading:
                self.cascade(variable)
            else:
                self.exchange(temperature)
            if self.length == 1 or not self.accepts(self.added, temperature):
                self.undo()

    cdef void visit_integer(self, Int variable, double temperature) noexcept nogil:
        cdef Int sinking
        for sinking in range(2):
            self.scores.count = 0
            if sinking:
                self.scores.list_changes(variable)
            else:
                self.scores.list_leaps(variable)
            if self.scores.count and self.accepts(self.energy(&self.scores.moves[0]), temperature):
                self.scores.move(variable, self.scores.moves[0].value)
        self.scores.work += 10

    cdef inline double energy(self, Move* move) noexcept nogil:
        return self.unit * move.cost + self.price * move.violation

    cdef inline bint accepts(self, double energy, double temperature) noexcept nogil:
        """The Metropolis rule."""
        return uniform(&self.random) < exp(-energy / temperature)

    cdef inline Int rate(self, Int variable) noexcept nogil:
        """Fill `energies`, up to a constant. Returns the number of values."""
        cdef Int size = self.scores.first[variable + 1] - self.scores.first[variable], value
        cdef const Int* own = &self.scores.scores[2 * self.scores.first[variable]]
        cdef double* energies = &self.energies[0]
        if self.scores.has_natives or (
            self.scores.item_starts[variable + 1] > self.scores.item_starts[variable]
        ):
            self.scores.rate_values(variable, -1)
            for value in range(size):
                energies[value] = (
                    self.unit * self.scores.costs[value]
                    + self.price * self.scores.violations[value]
                )
        else:
            for value in range(size):
                energies[value] = self.unit * own[2 * value + 1] + self.price * own[2 * value]
            self.scores.work += 8 + 2 * size
        return size

    cdef Int draw(self, Int size, double temperature) noexcept nogil:
        cdef Int value, cheapest = 0
        cdef double mass = 0, excess
        for value in range(1, size):
            cheapest = value if self.energies[value] < self.energies[cheapest] else cheapest
        for value in range(size):
            excess = self.energies[value] - self.energies[cheapest]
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

    # Compound moves

    cdef inline void extend(self, Int variable, Int value) noexcept nogil:
        """A listed variable must be the last that was rated."""
        cdef Int old = self.scores.values[variable]
        if variable < self.scores.finite:
            self.added += self.energies[value] - self.energies[old]
        else:
            self.scores.count = 0
            self.scores.list_move(variable, value)
            self.added += self.energy(&self.scores.moves[0])
        self.chain[self.length], self.old_values[self.length] = variable, old
        self.length += 1
        self.scores.move(variable, value)

    cdef inline void undo(self) noexcept nogil:
        while self.length:
            self.length -= 1
            self.scores.move(self.chain[self.length], self.old_values[self.length])

    cdef void exchange(self, double temperature) noexcept nogil:
        cdef Int row, variable, size, old, value
        cdef double own
        cdef Item* item
        while self.length < CHAIN:
            row = self.broken_row(self.chain[0])
            item = self.repairer(row) if row >= 0 else NULL
            if not item:
                return
            variable, old = item.owner, self.scores.values[item.owner]
            if item.value < 0:
                value = self.scores.mending(variable, item.coefficient,
                                            self.scores.rows[row].shortfall)
            else:
                size = self.rate(variable)
                own, self.energies[old] = self.energies[old], INFINITY
                value = self.draw(size, temperature)
                self.energies[old] = own
            self.extend(variable, value)

    cdef Int broken_row(self, Int variable) noexcept nogil:
        """One of the variable's, drawn at random; or -1."""
        cdef Int chosen = -1, count = 0, at
        cdef Row* row
        for at in range(self.scores.item_starts[variable], self.scores.item_starts[variable + 1]):
            row = &self.scores.rows[self.scores.variable_items[at].owner]
            if row.shortfall > row.tolerance:
                count += 1
                if not below(&self.random, count):
                    chosen = self.scores.variable_items[at].owner
        return chosen

    cdef Item* repairer(self, Int row) noexcept nogil:
        """An item of the row whose variable could add more to it, and is not in the chain."""
        cdef Int begin = self.scores.row_starts[row], link, _
        cdef Int size = self.scores.row_starts[row + 1] - begin
        cdef Item* item
        for _ in range(min(4 * size, 400)):
            item = &self.scores.row_items[begin + below(&self.random, size)]
            self.scores.work += 3
            if item.value < 0 or (
                (self.scores.values[item.owner] == item.value) == (item.coefficient < 0)
            ):
                link = 0
                while link < self.length and self.chain[link] != item.owner:
                    link += 1
                if link == self.length and self.movable[item.owner]:
                    return item
        return NULL

    cdef void cascade(self, Int variable) noexcept nogil:
        cdef Int use, at, own, begin = 2 * self.scores.first[variable]
        cdef Int end = 2 * self.scores.first[variable + 1]
        self.stamp += 1
        self.last_seen[variable] = self.stamp
        for use in range(self.scores.use_starts[variable], self.scores.use_starts[variable + 1]):
            own = self.scores.use_tables[use]
            for at in range(self.scores.scope_starts[own], self.scores.scope_starts[own + 1]):
                self.reply(self.scores.scopes[at])
        for use in range(self.scores.occurrence_starts[begin], self.scores.occurrence_starts[end]):
            own = self.scores.occurrences[use].clause
            if self.scores.clause_starts[own + 1] - self.scores.clause_starts[own] <= SHORT:
                for at in range(self.scores.clause_starts[own], self.scores.clause_starts[own + 1]):
                    self.reply(self.scores.literals[at].variable)

    cdef void reply(self, Int variable) noexcept nogil:
        """If it has a better value, that is the chain's next move."""
        cdef Int value, best = self.scores.values[variable]
        if self.last_seen[variable] == self.stamp or not self.movable[variable]:
            return
        self.last_seen[variable] = self.stamp
        for value in range(self.rate(variable)):
            best = value if self.energies[value] < self.energies[best] else best
        if best != self.scores.values[variable]:
            self.extend(variable, best)
