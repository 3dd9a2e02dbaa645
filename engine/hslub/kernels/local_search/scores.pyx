"""An assignment, and what each change of one variable would do to it. Local searches steer by it.

A move has two scores: what it adds to the total cost, and what it adds to the violation, which is
the weighted sum over the hard functions that are broken. A broken table or clause counts 1, and a
row counts its shortfall in typical coefficients.

The share of tables and clauses in those scores is kept for each cell, up to a constant for each
variable. A clause adds to a variable's cells only while no other variable satisfies it. The share
of rows is summed when a move is listed, so that a move costs the same however long its rows are.

Costs come scaled so that no total overflows, with -1 for what is forbidden.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import lengths, owners, starts, sums
from hslub.kernels.incidence import by_key, strides

from libc.math cimport pow

from hslub.kernels.common cimport below, uniform
from hslub.kernels.index_set cimport add, clear, empty_set, mark

cdef enum:
    SAMPLE = 64  # the moves listed for one function, unless one variable has more
    SCAN = 2048  # the items of a row that are read to find them
    NEIGHBOURS = 32  # the items of a row that are touched when it gains slack

cdef Int NEVER = (<Int>1) << 61


def _records(count, **fields):
    """An array of C structs."""
    layout = np.dtype([(name, column.dtype) for name, column in fields.items()], align=True)
    made = np.empty(count, layout)
    for name, column in fields.items():
        made[name] = column
    return made


cdef inline double violation_of(Row* row, Int shortfall) noexcept nogil:
    if shortfall <= row.tolerance:
        return 0
    return row.weight * (0.25 + (shortfall - row.tolerance - 0.25) * row.unit)


@cython.final
cdef class Scores:
    def __init__(self, domains, unary, tables, clauses, rows, integers, seed):
        self.low, self.high, self.slopes = integers
        self.finite, self.variables = len(domains), len(domains) + len(self.low)
        self.first, self.unary, self.random = starts(domains), unary, seed
        self.first_table = self.variables
        self.first_clause = self.first_table + len(tables.offsets)
        self.first_row = self.first_clause + len(clauses.weights)
        self._index_tables(tables, domains)
        self._index_clauses(clauses, starts(domains))
        self._index_rows(rows, integers)
        functions, widest = self.first_row + len(rows.bounds), domains.max(initial=2)
        sizes = functions, functions, self.variables
        self.room = [np.full((2, size + 1), -1, np.int32) for size in sizes]
        self.broken, self.paying = empty_set(self.room[0]), empty_set(self.room[1])
        self.touched = empty_set(self.room[2])
        self.values, self.frozen = np.zeros((2, self.variables), np.int64)
        self.scores = np.zeros(2 * len(unary), np.int64)
        self.violations, self.costs = np.zeros((2, widest))
        self.helps = np.zeros(widest, bool)
        whole, real = np.int64(0), np.float64(0)
        self.moves = _records(
            2 * (SAMPLE + widest), variable=whole, value=whole, violation=real, cost=real
        )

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
        self.literals = _records(
            count,
            variable=clauses.variables.astype(np.int32),
            score=(2 * cells + (clauses.weights >= 0)[clause]).astype(np.int32),
            sign=1 - 2 * clauses.equal.astype(np.int32),
        )
        groups = np.arange(count, dtype=np.int32)
        groups[1:][(np.diff(clauses.variables) == 0) & (np.diff(clause) == 0)] = 0
        self.occurrence_starts, order = by_key(2 * cells + ~clauses.equal, 2 * len(self.unary))
        self.occurrences = _records(
            count, clause=clause[order], group=np.maximum.accumulate(groups)[order]
        )
        zero = np.int32(0)
        self.clauses = _records(
            len(clauses.weights), weight=clauses.weights, holding=zero, critical=zero
        )

    def _index_rows(self, rows, integers):
        self.row_starts, self.bounds = rows.starts, rows.bounds
        self.step_starts, self.steps = rows.offsets, rows.costs
        count, row, values = len(rows.values), owners(rows.starts), rows.values.astype(np.int32)
        self.row_items = _records(
            count,
            coefficient=rows.coefficients,
            owner=rows.variables.astype(np.int32),
            value=values,
        )
        self.item_starts, order = by_key(rows.variables, self.variables)
        self.variable_items = _records(
            count,
            coefficient=rows.coefficients[order],
            owner=row[order].astype(np.int32),
            value=values[order],
        )
        allowed, sizes = sums(rows.costs >= 0, rows.offsets), np.abs(rows.coefficients)
        reach = np.zeros(len(rows.bounds), np.int64)
        np.maximum.at(reach, row, np.where(values < 0, NEVER, sizes))
        typical = sums(sizes, rows.starts) / np.maximum(lengths(rows.starts), 1)
        self.rows = _records(
            len(rows.bounds),
            shortfall=rows.bounds,
            tolerance=np.where(allowed < lengths(rows.offsets), allowed, NEVER),
            reach=reach,
            unit=1 / np.maximum(typical, 1),
            weight=np.float64(1),
        )

    def start(self, const Int[::1] values):
        self.values[:] = values
        with nogil:
            self.restart()

    def change(self, Int variable, Int value):
        self.move(variable, value)

    def changes(self, Int variable):
        self.count = 0
        self.list_changes(variable)
        return [self.moves[at] for at in range(self.count)]

    @property
    def state(self):
        return np.array(self.values), self.broken.size, self.total

    cdef void restart(self) noexcept nogil:
        """Work everything out from `values`, with each weight at 1."""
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
            self.positions[function], self.table_weights[function] = self.offsets[function], 1
            for at in range(self.scope_starts[function], self.scope_starts[function + 1]):
                self.positions[function] += self.values[self.scopes[at]] * self.strides[at]
            self.score_table(function, 1)
            self.note_table(function, 1)
        for function in range(self.clauses.shape[0]):
            clause, cost = &self.clauses[function], self.clause_costs[function]
            clause.weight, clause.holding, clause.critical = 1 if cost < 0 else cost, 0, 0
            variable = -1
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
            self.rows[function].shortfall, self.rows[function].weight = 0, 1
            cost = self.bounds[function]
            for at in range(self.row_starts[function], self.row_starts[function + 1]):
                item = &self.row_items[at]
                cell = self.values[item.owner]
                cost -= item.coefficient * (cell if item.value < 0 else <Int>(cell == item.value))
            self.shift_row(function, -cost)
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

    cdef void weigh(self, Int function) noexcept nogil:
        """Add 1 to the weight of a function that is broken."""
        if function >= self.first_row:
            self.rows[function - self.first_row].weight += 1
        elif function >= self.first_clause:
            self.clauses[function - self.first_clause].weight += 1
            self.score_literals(function - self.first_clause, 1)
        elif function >= self.first_table:
            self.table_weights[function - self.first_table] += 1
            self.score_table(function - self.first_table, 0)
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

    cdef inline void score_table(self, Int table, Int times) noexcept nogil:
        """Add to its variables' cells 1 where it forbids, and so many times its costs."""
        cdef Int slot, variable, entry, cell
        for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
            variable = self.scopes[slot]
            entry = self.positions[table] - self.values[variable] * self.strides[slot]
            for cell in range(self.first[variable], self.first[variable + 1]):
                if self.entries[entry] < 0:
                    self.scores[2 * cell] += 1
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

    # Listing moves. Each of these appends to `moves`, and leaves frozen variables out.

    cdef inline void list_move(self, Int variable, Int value) noexcept nogil:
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
        move.variable, move.value, move.violation, move.cost = variable, value, violation, cost
        self.count += 1
        self.work += 8 + 3 * (end - begin)

    cdef void list_values(self, Int variable, Int wanted) noexcept nogil:
        """The values marked in `helps`; or if a row is `wanted`, those that add to its sum."""
        cdef Int cell = self.first[variable], size = self.first[variable + 1] - cell
        cdef Int old = self.values[variable], value, at, begin, end, row, without, after, own
        cdef double violation, cost
        cdef Item* item
        cdef Move* move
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
        for value in range(size):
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
        if function >= self.first_row:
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
        """An integer goes just far enough to satisfy the row, or to the end of its range."""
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
                value = max(item.coefficient, -item.coefficient)
                value = 1 + (self.rows[row].shortfall - 1) // value
                value = old + value if item.coefficient > 0 else old - value
                value = max(value, self.low[variable - self.finite])
                value = min(value, self.high[variable - self.finite])
                if value != old:
                    self.list_move(variable, value)
            elif self.first[variable + 1] - self.first[variable] == 2:
                self.list_move(variable, 1 - old)
            else:
                self.list_values(variable, row)
            if self.count >= SAMPLE:
                break
