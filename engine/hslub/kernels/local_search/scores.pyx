"""An assignment, and what each change of one variable would do to it. Local searches steer by it.

A move has two scores: what it adds to the total cost, and what it adds to the violation, which is
the weighted sum over the hard functions that are broken. A broken table or clause counts 1, and a
row counts its shortfall in typical coefficients. A global constraint has a `Scorer` of its own.

The share of tables and clauses in those scores is kept for each cell, up to a constant for each
variable. A clause adds to a variable's cells only while no other variable satisfies it. The share
of rows is summed when a move is listed, so that a move costs the same however long its rows are.

Costs come scaled so that no total overflows, with -1 for what is forbidden.
"""

import numpy as np

from hslub.kernels.arrays import lengths, owners, starts, sums
from hslub.kernels.incidence import by_key, strides

from hslub.kernels.common cimport below
from hslub.kernels.index_set cimport add, clear, empty_set, mark

cdef enum:
    NEIGHBOURS = 32  # the items of a row that are touched when it gains slack

cdef Int NEVER = (<Int>1) << 61


def records(count, **fields):
    """An array of C structs."""
    layout = np.dtype([(name, column.dtype) for name, column in fields.items()], align=True)
    made = np.empty(count, layout)
    for name, column in fields.items():
        made[name] = column
    return made


cdef class Scores:
    def __init__(self, domains, unary, tables, clauses, rows, integers, natives, seed):
        self.natives, self.has_natives = natives, len(natives) > 0
        self.low, self.high, self.slopes = integers
        self.finite, self.variables = len(domains), len(domains) + len(self.low)
        self.first, self.unary, self.random = starts(domains), unary, seed
        self.first_table = self.variables
        self.first_clause = self.first_table + len(tables.offsets)
        self.first_row = self.first_clause + len(clauses.weights)
        self._index_tables(tables, domains)
        self._index_clauses(clauses, starts(domains))
        self._index_rows(rows, integers)
        self.first_native = self.first_row + len(rows.bounds)
        functions = self.first_native + len(natives)
        sizes = functions, functions, self.variables
        self.room = [np.full((2, size + 1), -1, np.int32) for size in sizes]
        self.broken, self.paying = empty_set(self.room[0]), empty_set(self.room[1])
        self.touched = empty_set(self.room[2])
        self.values = np.zeros(self.variables, np.int64)
        self.scores = np.zeros(2 * len(unary), np.int64)
        self.set_weights(1, 1, 1)

    def _index_tables(self, tables, domains):
        self.scope_starts, self.scopes, self.offsets, self.entries = tables
        self.strides = strides(tables, domains)
        self.use_starts, order = by_key(tables.variables, self.variables)
        self.uses, self.use_tables = order, owners(tables.starts)[order]
        self.positions, self.table_weights = np.zeros((2, len(tables.offsets)), np.int64)

    def _index_clauses(self, clauses, first):
        self.clause_starts, self.clause_costs = clauses.starts, clauses.weights
        count, cells = len(clauses.values), first[clauses.variables] + clauses.values
        clause = owners(clauses.starts).astype(np.int32)
        self.literals = records(
            count,
            variable=clauses.variables.astype(np.int32),
            score=(2 * cells + (clauses.weights >= 0)[clause]).astype(np.int32),
            sign=1 - 2 * clauses.equal.astype(np.int32),
        )
        groups = np.arange(count, dtype=np.int32)
        groups[1:][(np.diff(clauses.variables) == 0) & (np.diff(clause) == 0)] = 0
        self.occurrence_starts, order = by_key(2 * cells + ~clauses.equal, 2 * len(self.unary))
        self.occurrences = records(
            count, clause=clause[order], group=np.maximum.accumulate(groups)[order]
        )
        zero = np.int32(0)
        self.clauses = records(
            len(clauses.weights), weight=clauses.weights, holding=zero, critical=zero
        )

    def _index_rows(self, rows, integers):
        self.row_starts, self.bounds = rows.starts, rows.bounds
        self.step_starts, self.steps = rows.offsets, rows.costs
        count, row, values = len(rows.values), owners(rows.starts), rows.values.astype(np.int32)
        self.row_items = records(
            count,
            coefficient=rows.coefficients,
            owner=rows.variables.astype(np.int32),
            value=values,
        )
        self.item_starts, order = by_key(rows.variables, self.variables)
        self.variable_items = records(
            count,
            coefficient=rows.coefficients[order],
            owner=row[order].astype(np.int32),
            value=values[order],
        )
        allowed, sizes = sums(rows.costs >= 0, rows.offsets), np.abs(rows.coefficients)
        reach = np.zeros(len(rows.bounds), np.int64)
        np.maximum.at(reach, row, np.where(values < 0, NEVER, sizes))
        typical = sums(sizes, rows.starts) / np.maximum(lengths(rows.starts), 1)
        self.rows = records(
            len(rows.bounds),
            shortfall=rows.bounds,
            tolerance=np.where(allowed < lengths(rows.offsets), allowed, NEVER),
            reach=reach,
            unit=1 / np.maximum(typical, 1),
            weight=np.float64(1),
        )

    def set_weights(self, tables, clauses, others):
        costs = np.asarray(self.clause_costs)
        np.asarray(self.table_weights)[:] = tables
        np.asarray(self.clauses)["weight"] = np.where(costs < 0, clauses, costs)
        np.asarray(self.rows)["weight"] = np.asarray(self.natives.weights)[:] = others

    def start(self, const Int[::1] values):
        self.values[:] = values
        with nogil:
            self.restart()

    def change(self, Int variable, Int value):
        self.move(variable, value)

    @property
    def state(self):
        return np.array(self.values), self.broken.size, self.total

    cdef void restart(self) noexcept nogil:
        """Work everything out from `values` and the weights."""
        cdef Int variable, cell = 0, function, at, cost
        cdef Literal* literal
        cdef Clause* clause
        cdef Item* item
        clear(&self.broken)
        clear(&self.paying)
        self.total = 0
        for cell in range(self.unary.shape[0]):
            self.scores[2 * cell] = NEVER if self.unary[cell] < 0 else 0
            self.scores[2 * cell + 1] = max(self.unary[cell], 0)
        for variable in range(self.variables):
            cost = self.own_cost(variable, self.values[variable])
            self.total += max(cost, 0)
            mark(&self.broken, variable, cost < 0)
            mark(&self.paying, variable, cost > 0)
            add(&self.touched, variable)
        for function in range(self.positions.shape[0]):
            self.positions[function] = self.offsets[function]
            for at in range(self.scope_starts[function], self.scope_starts[function + 1]):
                self.positions[function] += self.values[self.scopes[at]] * self.strides[at]
            self.score_table(function, self.table_weights[function], 1)
            self.note_table(function, 1)
        for function in range(self.clauses.shape[0]):
            clause, variable = &self.clauses[function], -1
            clause.holding = clause.critical = 0
            for at in range(self.clause_starts[function], self.clause_starts[function + 1]):
                literal = &self.literals[at]
                if literal.variable != variable:
                    variable, cell = literal.variable, at
                if (self.first[variable] + self.values[variable] == literal.score >> 1) == (
                    literal.sign < 0
                ):
                    clause.holding += 1
                    clause.critical ^= cell
            if not clause.holding:
                self.score_literals(function, clause.weight)
                self.note_clause(function, True)
            elif clause.holding == 1:
                self.score_group(function, clause.critical, clause.weight)
        for function in range(self.rows.shape[0]):
            self.rows[function].shortfall = 0
            cost = self.bounds[function]
            for at in range(self.row_starts[function], self.row_starts[function + 1]):
                item = &self.row_items[at]
                cell = self.values[item.owner]
                cost -= item.coefficient * (cell if item.value < 0 else <Int>(cell == item.value))
            self.shift_row(function, -cost)
        if self.has_natives:
            self.natives.restart(&self.values[0], &self.broken, self.first_native)
        self.work += self.unary.shape[0] + self.literals.shape[0] + self.row_items.shape[0]

    # Changing a value or a weight

    cdef void move(self, Int variable, Int new) noexcept nogil:
        cdef Int old = self.values[variable], cost = self.own_cost(variable, new), at, end, row
        cdef Int change, cell
        cdef Item* item
        self.total += max(cost, 0) - max(self.own_cost(variable, old), 0)
        mark(&self.broken, variable, cost < 0)
        mark(&self.paying, variable, cost > 0)
        self.values[variable] = new
        self.work += 20
        if variable < self.finite:
            for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
                change = (new - old) * self.strides[self.uses[at]]
                self.shift_table(self.use_tables[at], self.uses[at], change)
            cell = self.first[variable]
            self.gain(2 * (cell + new))
            self.gain(2 * (cell + old) + 1)
            self.lose(2 * (cell + old))
            self.lose(2 * (cell + new) + 1)
        at, end = self.item_starts[variable], self.item_starts[variable + 1]
        self.work += 3 * (end - at)
        while at < end:
            row, change = self.variable_items[at].owner, 0
            while at < end and self.variable_items[at].owner == row:
                item = &self.variable_items[at]
                change += item.coefficient * (
                    new - old if item.value < 0 else (item.value == new) - (item.value == old)
                )
                at += 1
            if change:
                self.shift_row(row, change)
        if self.has_natives:
            self.natives.move(variable, old, new, &self.broken, self.first_native)
            self.work, self.natives.work = self.work + self.natives.work, 0

    cdef void weigh(self, Int function) noexcept nogil:
        """Add 1 to the weight of a function that is broken."""
        if function >= self.first_native:
            self.natives.weights[function - self.first_native] += 1
        elif function >= self.first_row:
            self.rows[function - self.first_row].weight += 1
        elif function >= self.first_clause:
            self.clauses[function - self.first_clause].weight += 1
            self.score_literals(function - self.first_clause, 1)
        elif function >= self.first_table:
            self.table_weights[function - self.first_table] += 1
            self.score_table(function - self.first_table, 1, 0)
        self.work += 2

    cdef inline void score_literals(self, Int clause, Int weight) noexcept nogil:
        cdef Int at, begin = self.clause_starts[clause], end = self.clause_starts[clause + 1]
        cdef Literal* literal
        for at in range(begin, end):
            literal = &self.literals[at]
            self.scores[literal.score] += literal.sign * weight
            if weight > 0:
                add(&self.touched, literal.variable)
        self.work += 4 + 2 * (end - begin)

    cdef inline void score_group(self, Int clause, Int group, Int weight) noexcept nogil:
        cdef Int variable = self.literals[group].variable, end = self.clause_starts[clause + 1]
        while group < end and self.literals[group].variable == variable:
            self.scores[self.literals[group].score] += self.literals[group].sign * weight
            group += 1
            self.work += 4
        if weight < 0:
            add(&self.touched, variable)

    cdef inline void gain(self, Int place) noexcept nogil:
        """The literals listed at this place of `occurrence_starts` have come to hold."""
        cdef Int at, begin = self.occurrence_starts[place], end = self.occurrence_starts[place + 1]
        cdef Occurrence found
        cdef Clause* clause
        self.work += 2 * (end - begin)
        for at in range(begin, end):
            found = self.occurrences[at]
            clause = &self.clauses[found.clause]
            if clause.holding == 0:
                self.score_literals(found.clause, -clause.weight)
                self.score_group(found.clause, found.group, clause.weight)
                self.note_clause(found.clause, False)
            elif clause.holding == 1:
                self.score_group(found.clause, clause.critical, -clause.weight)
            clause.holding += 1
            clause.critical ^= found.group

    cdef inline void lose(self, Int place) noexcept nogil:
        cdef Int at, begin = self.occurrence_starts[place], end = self.occurrence_starts[place + 1]
        cdef Occurrence found
        cdef Clause* clause
        self.work += 2 * (end - begin)
        for at in range(begin, end):
            found = self.occurrences[at]
            clause = &self.clauses[found.clause]
            clause.holding -= 1
            clause.critical ^= found.group
            if clause.holding == 0:
                self.score_group(found.clause, found.group, -clause.weight)
                self.score_literals(found.clause, clause.weight)
                self.note_clause(found.clause, True)
            elif clause.holding == 1:
                self.score_group(found.clause, clause.critical, clause.weight)

    cdef inline void note_clause(self, Int clause, bint fails) noexcept nogil:
        cdef Int cost = self.clause_costs[clause]
        mark(&self.broken if cost < 0 else &self.paying, self.first_clause + clause, fails)
        if cost > 0:
            self.total += cost if fails else -cost

    cdef inline void score_table(self, Int table, Int weight, Int times) noexcept nogil:
        """Add to its variables' cells a weight where it forbids, and so many times its costs."""
        cdef Int slot, variable, entry, cell
        for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
            variable = self.scopes[slot]
            entry = self.positions[table] - self.values[variable] * self.strides[slot]
            for cell in range(self.first[variable], self.first[variable + 1]):
                if self.entries[entry] < 0:
                    self.scores[2 * cell] += weight
                else:
                    self.scores[2 * cell + 1] += times * self.entries[entry]
                entry += self.strides[slot]
            add(&self.touched, variable)
            self.work += 4 + 2 * (self.first[variable + 1] - self.first[variable])

    cdef inline void note_table(self, Int table, Int times) noexcept nogil:
        cdef Int cost = self.entries[self.positions[table]]
        if cost:
            mark(&self.broken if cost < 0 else &self.paying, self.first_table + table, times > 0)
            self.total += times * max(cost, 0)

    cdef inline void shift_table(self, Int table, Int moved, Int shift) noexcept nogil:
        cdef Int slot, variable, entry, cell, before, after, weight = self.table_weights[table]
        for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
            if slot == moved:
                continue
            variable = self.scopes[slot]
            entry = self.positions[table] - self.values[variable] * self.strides[slot]
            for cell in range(self.first[variable], self.first[variable + 1]):
                before, after = self.entries[entry], self.entries[entry + shift]
                self.scores[2 * cell] += weight * ((after < 0) - (before < 0))
                self.scores[2 * cell + 1] += max(after, 0) - max(before, 0)
                entry += self.strides[slot]
            add(&self.touched, variable)
            self.work += 6 + 2 * (self.first[variable + 1] - self.first[variable])
        self.note_table(table, -1)
        self.positions[table] += shift
        self.note_table(table, 1)

    cdef inline void shift_row(self, Int row, Int change) noexcept nogil:
        """Add to its sum. If that gives a tight row slack, its variables may now give some up."""
        cdef Row* state = &self.rows[row]
        cdef Int before = state.shortfall, begin, size, at, cost, _
        cdef Item* item
        state.shortfall -= change
        if before > 0 or state.shortfall > 0:
            cost = self.row_cost(row, state.shortfall)
            self.total += cost - self.row_cost(row, before)
            mark(&self.paying, self.first_row + row, cost > 0)
            mark(&self.broken, self.first_row + row, state.shortfall > state.tolerance)
        if change > 0 and state.shortfall < 0 and before + state.reach > 0:
            begin, size = self.row_starts[row], self.row_starts[row + 1] - self.row_starts[row]
            at = below(&self.random, size) if size > NEIGHBOURS else 0
            for _ in range(min(size, NEIGHBOURS)):
                item = &self.row_items[begin + at]
                at = at + 1 if at + 1 < size else 0
                if self.paying.places[item.owner] >= 0:
                    add(&self.touched, item.owner)
            self.work += min(size, NEIGHBOURS)
