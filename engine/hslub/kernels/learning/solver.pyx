"""Conflict-driven search over Booleans and integers, under assumptions or in a subproblem.

In a subproblem, some variables are fixed and the objective has a limit of its own. Those count as
facts, so clauses stay short, and all that was learned is forgotten on leaving.
"""

import numpy as np

from libc.stdlib cimport free
from libc.string cimport memcpy

from hslub.kernels.learning.trail cimport (DECISION, LATE, Event, Row, Term, Use, Uses,
                                           add_literal, add_small, at_least, floor_of,
                                           from_signed, opposite, reserve)
from hslub.kernels.learning.watching cimport HEADER, Clause

cdef Int NO_LIMIT = (<Int>1) << 61, LARGEST_SUM = (<Int>1) << 60

cdef enum:
    FIRST_REDUCTION = 2000  # conflicts
    LATER_REDUCTIONS = 300  # and so many more each time
    LITERALS_BETWEEN = 1 << 21  # two reductions, at most
    SHARED_GLUE = 3  # so that another solver's clause stays only while it helps


cdef class Solver(Deciding):
    def __init__(self, const Int[::1] low, const Int[::1] high):
        self.objective, self.next_reduction = -1, FIRST_REDUCTION
        self.add_variables(1)
        self.lower.items[1] = self.views.items[1].root = 0  # no literal names variable 0
        self.add_columns(low, high)

    def __dealloc__(self):
        free(self.assumptions.items)
        free(self.failed_levels.items)
        free(self.incoming.items)
        free(self.outer_terms.items)

    def add_columns(self, const Int[::1] low, const Int[::1] high):
        cdef Small first = self.variables.size, at, view
        self.to_root()
        self.add_variables(first + low.shape[0])
        for at in range(low.shape[0]):
            view = 2 * (first + at)
            self.lower.items[view] = self.views.items[view].root = low[at]
            self.lower.items[view + 1] = self.views.items[view + 1].root = -high[at]
            self.refuted |= low[at] > high[at]
            if high[at] > 1:
                self.variables.items[first + at].boolean = False
                add_small(&self.integers, first + at)
        return first - 1

    def add_clauses(self, const Small[::1] literals, const Int[::1] sizes,
                    const Int[::1] bounds=None):
        cdef Int clause, at = 0, _
        cdef bint bounded = bounds is not None
        with nogil:
            self.to_root()
            for clause in range(sizes.shape[0]):
                self.learned.size = 0
                for _ in range(sizes[clause]):
                    self.add_variables(max(literals[at], -literals[at]) + 1)
                    add_literal(&self.learned,
                                from_signed(literals[at], bounds[at] if bounded else 1))
                    at += 1
                self.add_clause(0)

    def add(self, list literals):
        self.to_root()
        self.learned.size = 0
        for literal in literals:
            self.add_variables(abs(literal) + 1)
            add_literal(&self.learned, from_signed(literal, 1))
        self.add_clause(0)

    def add_rows(self, rows):
        cdef const Int[::1] starts = rows.starts, columns = rows.columns
        cdef const Int[::1] coefficients = rows.coefficients, bounds = rows.bounds
        cdef Int row, at
        with nogil:
            for row in range(bounds.shape[0]):
                self.to_root()
                for at in range(starts[row], starts[row + 1]):
                    self.add_term(2 * columns[at] + 3, coefficients[at])
                self.add_row_or_clauses(self.finish_row(self.guarded(-bounds[row])))

    def minimise(self, const Int[::1] costs):
        cdef Small column
        cdef Int waiver
        self.to_root()
        for column in range(self.variables.size):
            self.variables.items[column].priced = False
        for column in range(costs.shape[0]):
            if costs[column]:
                self.add_term(2 * column + 2, costs[column])
                self.variables.items[column + 1].priced = True
                self.variables.items[column + 1].prefers_high = costs[column] < 0
                self.variables.items[column + 1].phase = (
                    self.high(2 * column + 2) if costs[column] < 0 else 0
                )
        waiver = self.guarded(-LARGEST_SUM - 1) + LARGEST_SUM + 1  # enough for any limit
        self.objective = self.add_row(self.finish_row(NO_LIMIT))
        self.objective_offset = NO_LIMIT - self.rows.items[self.objective].bound - waiver
        self.rows.items[self.objective].priority, self.outer_least = LATE, -NO_LIMIT

    def limit(self, Int most):
        with nogil:
            self.lower_limit(most)

    @property
    def count(self):
        return self.variables.size - 1

    @property
    def least(self):
        cdef Row* row = &self.rows.items[self.objective]
        cdef Term* terms = &self.terms.items[row.start]
        cdef Int at
        if not self.base:
            self.outer_least = self.objective_offset
            for at in range(row.size):
                self.outer_least += terms[at].coefficient * self.views.items[terms[at].view].root
        return self.outer_least

    def assume(self, const Int[::1] literals, const Int[::1] bounds=None):
        cdef Int at
        self.to_root()
        self.assumptions.size = 0
        for at in range(literals.shape[0]):
            self.add_variables(max(literals[at], -literals[at]) + 1)
            add_literal(&self.assumptions,
                        from_signed(literals[at], 1 if bounds is None else bounds[at]))
        self.assumed = self.base + self.assumptions.size

    def search(self, Int work, Int conflicts=NO_LIMIT):
        cdef int status
        with nogil:
            status = self.run(self.work + work, self.conflicts + conflicts)
        return None if status == UNKNOWN else status == SOLVED

    def descend(self, Int work, Int conflicts=NO_LIMIT):
        cdef int status = SOLVED
        cdef Small variable
        work, conflicts = self.work + work, self.conflicts + conflicts
        with nogil:
            while status == SOLVED:
                status = self.run(work, conflicts)
                if status == SOLVED:
                    for variable in range(self.variables.size):
                        self.variables.items[variable].target = self.low(2 * variable)
                    self.has_targets = True
                    self.solutions, self.work = self.solutions + 1, self.work + self.variables.size
                    self.lower_limit(self.most() - self.rows.items[self.objective].slack - 1)
        return status == REFUTED

    def targets(self):
        cdef Small variable
        cdef Int[::1] values = np.empty(self.variables.size - 1, np.int64)
        for variable in range(1, self.variables.size):
            values[variable - 1] = self.variables.items[variable].target
        return np.asarray(values)

    def require_a_saving(self):
        cdef Row* row = &self.rows.items[self.objective]
        cdef Small at, view, target
        self.to_root()
        self.learned.size = 0
        for at in range(row.start, row.start + row.size):
            view = self.terms.items[at].view
            target = self.variables.items[view >> 1].target
            add_literal(&self.learned, opposite(at_least(view, -target if view & 1 else target)))
        self.add_clause(0)

    def values(self):
        return np.array(<Small[:self.lower.size]>self.lower.items)[2::2].astype(np.int64)

    def ends(self):
        with nogil:
            self.to_root()
        bounds = np.array(<Small[:self.lower.size]>self.lower.items).astype(np.int64)
        return bounds[2::2], -bounds[3::2]

    def take_shared(self):
        cdef Small size = 2 * self.outgoing.size
        self.outgoing.size = 0
        return (<char*>self.outgoing.items)[:size * sizeof(Small)] if size else b""

    def add_shared(self, bytes clauses):
        cdef Small count = len(clauses) // sizeof(Literal)
        reserve(&self.incoming, count + 1)
        memcpy(&self.incoming.items[self.incoming.size], <const char*>clauses, len(clauses))
        self.incoming.size += count

    def tidy(self):
        with nogil:
            self.to_root()
            if not self.refuted:
                self.simplify()

    def failed(self):
        return [self.failed_levels.items[at] - self.base - 1
                for at in range(self.failed_levels.size)]

    def prefer(self, const Int[::1] columns, const Int[::1] values):
        cdef Int at
        self.to_root()
        self.has_targets = True
        for at in range(columns.shape[0]):
            self.add_variables(columns[at] + 2)
            self.variables.items[columns[at] + 1].phase = values[at]
            self.variables.items[columns[at] + 1].target = values[at]

    def enter(self, const Int[::1] columns, const Int[::1] low, const Int[::1] high):
        cdef Int at, side
        cdef Literal literal
        with nogil:
            self.to_root()
            self.outer_refuted, self.outer_clauses = self.refuted, self.arena.size
            self.outer_first_learned, self.first_learned = self.first_learned, -1
            if self.objective >= 0:
                self.outer_row = self.rows.items[self.objective]
                self.outer_offset = self.objective_offset
                reserve(&self.outer_terms, self.outer_row.size + 1)
                memcpy(self.outer_terms.items, &self.terms.items[self.outer_row.start],
                       self.outer_row.size * sizeof(Term))
            self.open_level()
            self.base = self.assumed = 1
            self.assumptions.size = 0
            self.work += 1000 + columns.shape[0]
            for at in range(columns.shape[0]):
                for side in range(2):
                    literal = at_least(2 * columns[at] + 2 + side, -high[at] if side else low[at])
                    self.refuted |= self.fails(literal)
                    if not (self.refuted or self.holds(literal)):
                        self.push(literal, DECISION)
            self.to_root()
            if self.objective >= 0:
                self.drop_fixed_terms(self.objective)

    def leave(self):
        cdef Small place = self.outer_clauses, at
        cdef Event* event
        with nogil:
            for at in range(self.settled - 1, self.levels.items[0].events - 1, -1):
                event = &self.events.items[at]
                self.views.items[event.view].root = event.before
            self.settled = self.levels.items[0].events
            self.backtrack(0)
            self.base = self.assumed = self.assumptions.size = 0
            self.refuted, self.first_learned = self.outer_refuted, self.outer_first_learned
            if self.objective >= 0:
                self.rows.items[self.objective] = self.outer_row
                self.rows.items[self.objective].queued = False
                self.objective_offset = self.outer_offset
                memcpy(&self.terms.items[self.outer_row.start], self.outer_terms.items,
                       self.outer_row.size * sizeof(Term))
            while place < self.arena.size:
                self.clause(place).glue = -1
                place += HEADER + self.clause(place).size
            self.collect(self.outer_clauses)

    cdef int lower_limit(self, Int most) except -1 nogil:
        cdef Row* row = &self.rows.items[self.objective]
        cdef Int fall = self.most() - most
        if fall > 0:
            self.backtrack(self.base)
            row.bound, row.slack = row.bound - fall, row.slack - fall
            if not row.queued:
                self.enqueue(self.objective)
            self.to_root()
        return 0

    cdef int to_root(self) except -1 nogil:
        self.backtrack(self.base)
        self.refuted = self.refuted or not self.propagate()
        self.settle()
        return 0

    cdef int settle(self) except -1 nogil:
        """What holds at the root needs no reason."""
        cdef Event* event
        while self.settled < self.events.size:
            event = &self.events.items[self.settled]
            self.views.items[event.view].root, event.repeats = event.after, 0
            event.reason = DECISION
            if self.sharing and not self.base and event.after == self.low(event.view):
                add_literal(&self.outgoing, at_least(event.view, event.after))
                add_literal(&self.outgoing, at_least(0, 0))
            self.settled, self.fixed = self.settled + 1, self.fixed + (not self.base)
        self.rows.size, self.terms.size, self.reasons.size = self.kept_rows, self.kept_terms, 0
        if not self.base and self.propagated == self.events.size:
            while self.events.size:
                self.events.size -= 1
                self.views.items[self.events.items[self.events.size].view].latest = -1
            self.settled = self.propagated = 0
        return 0

    cdef void drop_fixed_terms(self, Small index) noexcept nogil:
        """From a row, at the root. Its slack stays the same."""
        cdef Row* row = &self.rows.items[index]
        cdef Term* terms = &self.terms.items[row.start]
        cdef Small at, kept = 0
        cdef Int fixed = 0
        for at in range(row.size):
            if self.low(terms[at].view) == self.high(terms[at].view):
                fixed += terms[at].coefficient * self.low(terms[at].view)
            else:
                terms[kept] = terms[at]
                kept += 1
        self.work += 2 * row.size
        row.size, row.bound, row.resume = kept, row.bound - fixed, 0
        if index == self.objective:
            self.objective_offset += fixed

    cdef bint is_entailed(self, Small index) noexcept nogil:
        cdef Row* row = &self.rows.items[index]
        cdef Term* terms = &self.terms.items[row.start]
        cdef Int slack = row.slack, at
        for at in range(row.size):
            slack -= terms[at].coefficient * (self.high(terms[at].view) - self.low(terms[at].view))
        return slack >= 0

    cdef int simplify(self) except -1 nogil:
        """Remove the clauses, rows and terms that the root has decided. Not in a subproblem."""
        cdef Small place = 0, at, kept, view
        cdef Uses* uses
        cdef Small first_learned = self.first_learned
        cdef Clause* clause
        self.simplified = self.fixed
        for at in range(self.rows.size):
            self.drop_fixed_terms(at)
            if at != self.objective and self.is_entailed(at):
                self.rows.items[at].size = 0
        for view in range(self.views.size):
            uses, kept = &self.views.items[view].uses, 0
            for at in range(uses.size):
                uses.items[kept] = uses.items[at]
                kept += self.rows.items[uses.items[at].row].size > 0
            uses.size = kept
        kept = 0
        while place < self.arena.size:
            clause = self.clause(place)
            if place == first_learned:
                self.first_learned = kept
            for at in range(place + HEADER, place + HEADER + clause.size):
                if self.holds(self.arena.items[at]):
                    clause.glue = -1
            place += HEADER + clause.size
            kept += (HEADER + clause.size) * (clause.glue >= 0)
        return self.collect(0)

    cdef int add_incoming(self) except -1 nogil:
        cdef Small at
        self.learned.size = 0
        for at in range(self.incoming.size):
            if self.incoming.items[at].view:
                add_literal(&self.learned, self.incoming.items[at])
            else:
                self.add_clause(SHARED_GLUE)
                self.learned.size = 0
        self.work, self.incoming.size = self.work + 4 * self.incoming.size, 0
        return 0

    cdef Int guarded(self, Int bound) except? -1 nogil:
        """Make the row being built hold whatever its values, unless the guard is true. Returns
        its new bound."""
        cdef Int excess = -bound, coefficient
        cdef Small at, view
        for at in range(self.summed.size if self.guard else 0):
            view, coefficient = 2 * self.summed.items[at], self.sum.items[self.summed.items[at]]
            excess += max(coefficient * self.low(view), coefficient * self.high(view))
        if not self.guard or excess <= 0:
            return bound
        self.add_term(2 * self.guard, excess)
        return bound + excess

    cdef int add_clause(self, Small glue) except -1 nogil:
        """The one in `learned`, at the root."""
        cdef Small size = 0, at, other
        cdef Literal literal
        cdef bint satisfied = False
        if self.guard and not glue:
            add_literal(&self.learned, at_least(2 * self.guard + 1, 0))
        for at in range(self.learned.size):
            literal = self.learned.items[at]
            other = self.views.items[literal.view].marked
            satisfied |= self.holds(literal)
            if other >= 0:
                if literal.bound < self.learned.items[other].bound:
                    self.learned.items[other] = literal
            elif not self.fails(literal):
                self.views.items[literal.view].marked, self.learned.items[size] = size, literal
                size += 1
        for at in range(size):
            self.views.items[self.learned.items[at].view].marked = -1
        if satisfied or self.refuted:
            return 0
        if size > 1:
            at = self.attach(self.learned.items, size, glue)
            self.first_learned = at if glue and self.first_learned < 0 else self.first_learned
        elif size:
            self.push(self.learned.items[0], DECISION)
        else:
            self.refuted = True
        return 0

    cdef int add_row_or_clauses(self, Small index) except -1 nogil:
        """The last row. If it has two terms, of which one has two values, two clauses say it."""
        cdef Row* row = &self.rows.items[index]
        cdef Term* terms = &self.terms.items[row.start]
        cdef Small narrow = row.size == 2 and terms[1].span == terms[1].coefficient, rise
        if row.size != 2 or terms[narrow].span != terms[narrow].coefficient:
            return self.add_row(index)
        cdef Term switch = terms[narrow], other = terms[1 - narrow]
        cdef Int bound = row.bound, most
        self.rows.size, self.terms.size = index, row.start
        for rise in range(2):
            most = floor_of(bound - switch.coefficient * (switch.floor + rise), other.coefficient)
            if most >= self.high(other.view):
                continue
            self.learned.size = 0
            if rise:
                add_literal(&self.learned, at_least(switch.view ^ 1, -switch.floor))
            if most >= other.floor:
                add_literal(&self.learned, at_least(other.view ^ 1, -most))
            self.add_clause(0)
        return 0

    cdef Small add_row(self, Small row) except -1 nogil:
        """The last one, for good. At the root, and not in a subproblem."""
        cdef Small at
        cdef Term* terms = &self.terms.items[self.rows.items[row].start]
        cdef Uses* uses
        for at in range(self.rows.items[row].size):
            uses = &self.views.items[terms[at].view].uses
            reserve(uses, 1)
            uses.items[uses.size] = Use(terms[at].coefficient, row)
            uses.size += 1
        self.keep(row)
        return row

    cdef inline bint is_swollen(self) noexcept nogil:
        return self.first_learned >= 0 and (
            self.arena.size - max(self.reduced_size, self.first_learned) > LITERALS_BETWEEN
        )

    cdef int run(self, Int work, Int conflicts) except -1 nogil:
        cdef Literal decision
        cdef Small events
        cdef bint consistent
        self.failed_levels.size = 0
        if not self.sorted:
            self.sorted = not self.sort_watches()
        while not self.refuted:
            consistent, self.unfinished = self.propagate(), False
            if consistent and self.has_relaxation and self.levels.size >= self.assumed:
                events = self.events.size
                consistent = self.relaxation.run(self)
                if consistent and self.events.size > events:
                    continue
            if not consistent:
                self.refuted = self.levels.size == self.base
                if not self.refuted:
                    self.note_trail()
                    self.refuted = not self.learn()
                    self.note_glue()
                continue
            if self.levels.size == self.base:
                self.settle()
            if self.incoming.size and not self.levels.size:
                self.add_incoming()
                continue
            if self.work >= work or self.conflicts >= conflicts:
                return UNKNOWN
            if self.unfinished:
                continue
            if self.conflicts >= self.next_reduction or self.is_swollen():
                self.to_root()
                if self.refuted:
                    break
                if not self.base and 50 * (self.fixed - self.simplified) > self.variables.size:
                    self.simplify()
                self.reduce()
                self.sort_watches()
                self.reduced_size = self.arena.size
                self.reductions, self.longest_trail = self.reductions + 1, 0
                self.next_reduction = (
                    self.conflicts + FIRST_REDUCTION + LATER_REDUCTIONS * min(self.reductions, 100)
                )
            elif self.levels.size > self.assumed and self.restart_is_due():
                self.since_restart, self.restarts = 0, self.restarts + 1
                self.backtrack(self.assumed)
            elif self.levels.size < self.assumed:
                decision = self.assumptions.items[self.levels.size - self.base]
                if self.fails(decision):
                    self.conflict.size = 0
                    add_literal(&self.conflict, opposite(decision))
                    add_small(&self.failed_levels, self.levels.size + 1)
                    self.trace_decisions(&self.failed_levels)
                    return REFUTED
                self.open_level()
                if not self.holds(decision):
                    self.push(decision, DECISION)
            elif self.has_relaxation and self.relaxation.suggest(self, &decision) or (
                self.choose(&decision)
            ):
                self.open_level()
                self.push(decision, DECISION)
            else:
                return SOLVED
        return REFUTED
