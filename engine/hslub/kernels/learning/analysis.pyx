"""Learning a clause from each conflict, and forgetting the least useful clauses.

A conflict's literals are replaced by their reasons, latest first, until one is left at the
conflict's level: the first unique implication point. Of an integer's bounds only the weakest that
is needed is explained, and only the strongest stays in the clause. The literals of each lower
level are replaced by one that implies them all, if there is one (Fleury and Biere 2021), and are
otherwise minimised as in MiniSat. Clauses are ranked by glue (Audemard and Simon 2009).
"""

from libc.stdlib cimport free, qsort
from libc.string cimport memset

from hslub.kernels.learning.trail cimport (BY_CLAUSE, BY_ROW, DECISION, Event, Variable, View,
                                           add_literal, add_small, at_least, opposite, reserve)
from hslub.kernels.learning.watching cimport HEADER, Clause

cdef enum:
    NEEDED = 1  # an event's marks
    IMPLIED = 2  # by the clause being learned
    NOT_IMPLIED = 4
    OPEN = 8  # while its level is searched for a dominator
    DEEPEST = 30  # reasons followed to show that a literal is implied
    LONGEST_ROW = 30  # that is asked for a reason only to shorten a clause
    SHORTENING = 300  # work for each literal, beyond which a clause stays as it is
    CORE_GLUE = 2  # a short clause with no more is kept until memory is short
    LONGEST_CORE = 40  # literals; under assumptions a clause of little glue may have thousands
    MOST_LEARNED = 1 << 20  # literals
    GOOD_GLUE = 6  # and this one for longer
    GLUES = 256
    LONGEST_SHARED = 8


cdef int later_first(const void* one, const void* other) noexcept nogil:
    return (<const Small*>other)[0] - (<const Small*>one)[0]


cdef class Analysis(Propagation):
    def __cinit__(self):
        self.increment, self.decay, self.first_learned = 1, 0.95, -1

    def __dealloc__(self):
        free(self.learned.items)
        free(self.antecedents.items)
        free(self.earlier.items)
        free(self.marks.items)
        free(self.stamps.items)
        free(self.wanted.items)
        free(self.outgoing.items)

    cdef int learn(self) except -1 nogil:
        """Jump back from `conflict`, and assert its clause. Returns 0 if it is at the root."""
        cdef Small level = 0, at, first, last, stamp = self.conflicts % 2000000000 + 1
        cdef Literal literal
        cdef Event* own
        self.conflicts += 1
        for at in range(self.conflict.size):
            literal = self.conflict.items[at]
            if literal.bound > self.views.items[literal.view].root:
                level = max(level, self.events.items[self.event_of(literal)].level)
        if level <= self.base:
            return 0
        self.backtrack(level)
        self.pending = self.earlier.size = 0
        for at in range(self.conflict.size):
            self.mark(self.conflict.items[at])
        last = self.events.size
        while True:
            last -= 1
            own = &self.events.items[last]
            if not own.mark:
                continue
            self.pending -= 1
            if not self.pending:
                break
            if own.reason & 3 == BY_CLAUSE:
                self.clause(own.reason >> 2).used = 2
            self.antecedents.size = 0
            self.explain(last, own.needed, &self.antecedents)
            for at in range(self.antecedents.size):
                self.mark(self.antecedents.items[at])
        reserve(&self.stamps, level + 1 - self.stamps.size)
        while self.stamps.size <= level:
            add_small(&self.stamps, 0)
        for at in range(self.earlier.size):
            self.stamps.items[self.events.items[self.earlier.items[at]].level] = stamp
        self.learned.size, self.glue = 0, 1
        reserve(&self.wanted, self.events.size)
        add_literal(&self.learned, opposite(at_least(own.view, own.needed)))
        qsort(self.earlier.items, self.earlier.size, sizeof(Small), later_first)
        first, self.enough = 0, self.work + SHORTENING * (100 + self.earlier.size)
        while first < self.earlier.size:
            own, last = &self.events.items[self.earlier.items[first]], first + 1
            while last < self.earlier.size and (
                self.events.items[self.earlier.items[last]].level == own.level
            ):
                last += 1
            self.glue += self.shorten(first, last) * (own.level > self.assumed)
            first = last
        self.clear_marks()
        self.increment /= self.decay
        self.backtrack(self.drop_weaker())
        if self.learned.size == 1:
            self.push(self.learned.items[0], DECISION)
            return 1
        if self.sharing and not self.base:
            if self.glue <= CORE_GLUE and self.learned.size <= LONGEST_SHARED:
                for at in range(self.learned.size):
                    add_literal(&self.outgoing, self.learned.items[at])
                add_literal(&self.outgoing, at_least(0, 0))
        at = self.attach(self.learned.items, self.learned.size, min(self.glue, GLUES - 1))
        self.first_learned = at if self.first_learned < 0 else self.first_learned
        self.push(self.learned.items[0], at << 2 | BY_CLAUSE)
        return 1

    cdef int mark(self, Literal literal) except -1 nogil:
        """The conflict rests on this literal."""
        cdef View* view = &self.views.items[literal.view]
        self.work += 4
        if literal.bound <= view.root:
            return 0
        cdef Small event = self.event_of(literal)
        cdef Event* own = &self.events.items[event]
        if own.mark:
            own.needed = max(own.needed, literal.bound)
            return 0
        own.mark, own.needed = NEEDED, literal.bound
        add_small(&self.marks, event)
        self.bump(literal)
        if own.level == self.levels.size:
            self.pending += 1
        else:
            view.marked = max(view.marked, event)
            add_small(&self.earlier, event)
        return 0

    cdef void bump(self, Literal literal) noexcept nogil:
        cdef Variable* variable = &self.variables.items[literal.view >> 1]
        cdef Small at
        if not variable.boolean:
            variable.split = 1 - literal.bound if literal.view & 1 else literal.bound
            if not self.branches_on_bounds:
                return
        variable.activity += self.increment
        if variable.place >= 0:
            self.raise_in_heap(literal.view >> 1)
        if self.increment > 1e100:
            self.increment *= 1e-100
            for at in range(self.variables.size):
                self.variables.items[at].activity *= 1e-100

    cdef Small drop_weaker(self) noexcept nogil:
        """Leave each view in the clause once. Returns the level at which the clause asserts."""
        cdef Small at, size = 0
        for at in range(self.learned.size):
            if self.views.items[self.learned.items[at].view].marked < 0:
                self.views.items[self.learned.items[at].view].marked = 0
                self.learned.items[size], size = self.learned.items[at], size + 1
        self.learned.size = size
        for at in range(size):
            self.views.items[self.learned.items[at].view].marked = -1
        if size == 1:
            return self.base
        return self.events.items[self.event_of(opposite(self.learned.items[1]))].level

    cdef int shorten(self, Small first, Small last) except -1 nogil:
        """Add to the clause what it needs for some of `earlier`, which are all of one level.
        Returns whether that is anything."""
        cdef Small size = self.learned.size, at, event
        cdef Event* own
        event = self.dominator(first, last) if last > first + 1 else -1
        if event >= 0:
            own = &self.events.items[event]
            add_literal(&self.learned, opposite(at_least(own.view, self.wanted.items[event])))
            return 1
        for at in range(first, last):
            event, self.antecedents.size = self.earlier.items[at], 0
            own = &self.events.items[event]
            if self.views.items[own.view].marked == event:
                if not self.redundant(event, own.needed, 0):
                    add_literal(&self.learned, opposite(at_least(own.view, own.needed)))
        return self.learned.size > size

    cdef Small dominator(self, Small first, Small last) except -2 nogil:
        """An event that, with the clause's lower levels, implies all of these; or -1."""
        cdef Small event = self.earlier.items[first], pending = last - first, at, cause
        cdef Small begin = self.levels.items[self.events.items[event].level - 1].events
        cdef Event* own
        cdef Literal literal
        cdef bint failed = False
        for at in range(first, last):
            own = &self.events.items[self.earlier.items[at]]
            own.mark, self.wanted.items[self.earlier.items[at]] = own.mark | OPEN, own.needed
        while not failed:
            own = &self.events.items[event]
            if own.mark & OPEN:
                if pending == 1:
                    return event
                failed = own.reason == DECISION or self.work > self.enough or (
                    own.reason & 3 == BY_ROW and self.rows.items[own.reason >> 2].size > LONGEST_ROW
                )
                self.antecedents.size, pending = 0, pending - 1
                if not failed:
                    self.explain(event, self.wanted.items[event], &self.antecedents)
                for at in range(self.antecedents.size):
                    literal = self.antecedents.items[at]
                    if failed or literal.bound <= self.views.items[literal.view].root:
                        continue
                    cause, self.work = self.event_of(literal), self.work + 4
                    if cause < begin:
                        failed = not self.is_implied(literal, begin, 0)
                    elif self.events.items[cause].mark & OPEN:
                        self.wanted.items[cause] = max(self.wanted.items[cause], literal.bound)
                    else:
                        self.events.items[cause].mark |= OPEN
                        self.wanted.items[cause], pending = literal.bound, pending + 1
                        add_small(&self.marks, cause)
            event -= 1
        return -1

    cdef int is_implied(self, Literal literal, Small event, Small depth) except -1 nogil:
        """By the clause's literals from before an event."""
        cdef Small own = self.views.items[literal.view].marked
        cdef Event* cause
        if literal.bound <= self.views.items[literal.view].root:
            return 1
        if 0 <= own < event and self.events.items[own].needed >= literal.bound:
            return 1
        own = self.event_of(literal)
        cause = &self.events.items[own]
        if not cause.mark & (IMPLIED | NOT_IMPLIED):
            if self.stamps.items[cause.level] == (self.conflicts - 1) % 2000000000 + 1 and (
                self.redundant(own, cause.after, depth + 1)
            ):
                cause.mark |= IMPLIED
            else:
                cause.mark |= NOT_IMPLIED
            add_small(&self.marks, own)
        return not cause.mark & NOT_IMPLIED

    cdef int redundant(self, Small event, Small bound, Small depth) except -1 nogil:
        """Whether the clause's literals from before an event imply that it reached a bound."""
        cdef Small reason = self.events.items[event].reason, first = self.antecedents.size
        cdef Small at = first, last
        if reason == DECISION or depth > DEEPEST or self.work > self.enough:
            return 0
        if reason & 3 == BY_ROW and self.rows.items[reason >> 2].size > LONGEST_ROW:
            return 0
        self.explain(event, bound, &self.antecedents)
        last = self.antecedents.size
        self.work += 4 * (last - first)
        while at < last and self.is_implied(self.antecedents.items[at], event, depth):
            at += 1
        self.antecedents.size = first
        return at == last

    cdef void clear_marks(self) noexcept nogil:
        cdef Small at
        cdef Event* event
        for at in range(self.marks.size):
            event = &self.events.items[self.marks.items[at]]
            event.mark, self.views.items[event.view].marked = 0, -1
        self.marks.size = 0

    cdef int trace_decisions(self, Smalls* levels) except -1 nogil:
        """Add the levels whose decisions imply the literals of `conflict`."""
        cdef Literals* causes = &self.conflict
        cdef Literal literal
        cdef Event* own
        cdef Small event, at
        self.earlier.size = 0  # here the events that are still to be explained
        while True:
            self.work += 4 * causes.size
            for at in range(causes.size):
                literal = causes.items[at]
                if literal.bound <= self.views.items[literal.view].root:
                    continue
                event = self.event_of(literal)
                own = &self.events.items[event]
                if own.mark and own.needed >= literal.bound:
                    continue
                if own.reason != DECISION:
                    add_small(&self.earlier, event)
                elif not own.mark:
                    add_small(levels, own.level)
                own.mark, own.needed = NEEDED, literal.bound
                add_small(&self.marks, event)
            if not self.earlier.size:
                self.clear_marks()
                return 0
            self.earlier.size -= 1
            event, causes = self.earlier.items[self.earlier.size], &self.antecedents
            causes.size = 0
            self.explain(event, self.events.items[event].needed, causes)

    cdef int reduce(self) except -1 nogil:
        """Drop the worse half of the learned clauses that have not helped lately. At the root."""
        cdef Int counts[GLUES]
        cdef Int quota = 0
        cdef Small place, glue = GLUES - 1, dropping
        cdef Clause* clause
        if self.first_learned < 0:
            return 0
        cdef bint crowded = self.arena.size - self.first_learned > MOST_LEARNED
        memset(counts, 0, sizeof(counts))
        for dropping in range(2):
            place = self.first_learned
            while place < self.arena.size:
                clause = self.clause(place)
                place += HEADER + clause.size
                if not clause.glue or (
                    clause.glue <= CORE_GLUE and clause.size <= LONGEST_CORE and not crowded
                ):
                    continue
                if clause.used > (clause.glue > GOOD_GLUE or crowded):
                    clause.used -= dropping
                elif not dropping:
                    counts[clause.glue] += 1
                    quota += 1
                elif clause.glue > glue or clause.glue == glue and quota > 0:
                    quota -= clause.glue == glue
                    clause.glue = -1
            quota = 2 * quota // 3
            while not dropping and glue and counts[glue] < quota:
                quota, glue = quota - counts[glue], glue - 1
        self.collect(self.first_learned)
        return self.trim_watches()
