"""Linear rows, propagated on bounds. A row keeps its slack, and gives reasons only when asked.

The sizes of a row's terms and of its bound add up to less than 2^62, so no slack overflows.
"""

from libc.math cimport fabs
from libc.stdlib cimport free, qsort

from hslub.kernels.learning.trail cimport (BY_ROW, PROMPT, STORED, Event, Row, Term, add_literal,
                                           add_small, at_least, reserve)

cdef double LARGEST = 2.0**60

cdef enum:
    LONGEST_CYCLE = 200  # rows


cdef int wider_first(const void* one, const void* other) noexcept nogil:
    cdef const Term* a = <const Term*>one
    cdef const Term* b = <const Term*>other
    return a.view - b.view if a.span == b.span else 1 if a.span < b.span else -1


cdef inline Int gcd(Int one, Int other) noexcept nogil:
    while other:
        one, other = other, one % other
    return one if one > 0 else -one


cdef class Linear(Watching):
    def __dealloc__(self):
        free(self.sum.items)
        free(self.summed.items)

    cdef int add_term(self, Small view, Int coefficient) except -1 nogil:
        """To the row being built."""
        reserve(&self.sum, self.variables.size - self.sum.size)
        while self.sum.size < self.variables.size:
            self.sum.items[self.sum.size] = 0
            self.sum.size += 1
        if not self.sum.items[view >> 1]:
            add_small(&self.summed, view >> 1)
        self.sum.items[view >> 1] += -coefficient if view & 1 else coefficient
        return 0

    cdef Small finish_row(self, Int bound) except -1 nogil:
        """Store the row being built, without the variables that are fixed at the root."""
        cdef Small start = self.terms.size, at, view
        cdef Int coefficient, width, slack = 0
        cdef bint counts = True
        reserve(&self.terms, self.summed.size + 1)
        reserve(&self.rows, 1)
        for at in range(self.summed.size):
            coefficient = self.sum.items[self.summed.items[at]]
            view = 2 * self.summed.items[at] + (coefficient < 0)
            self.sum.items[view >> 1], coefficient = 0, max(coefficient, -coefficient)
            width = -<Int>self.views.items[view ^ 1].root - self.views.items[view].root
            if not width:
                bound -= coefficient * self.low(view)
            elif coefficient:
                self.terms.items[self.terms.size] = Term(
                    coefficient, coefficient * width, view, self.views.items[view].root
                )
                self.terms.size += 1
                slack -= coefficient * self.low(view)
                counts &= coefficient * width == 1
        self.work += 10 * self.summed.size
        self.summed.size, at = 0, self.terms.size - start
        qsort(&self.terms.items[start], at, sizeof(Term), wider_first)
        width = self.terms.items[start].span if at else 0
        self.rows.items[self.rows.size] = Row(
            slack + bound, width, bound, start, at, 0, False, PROMPT, counts
        )
        self.rows.size += 1
        return self.rows.size - 1

    cdef int keep(self, Small row) except -1 nogil:
        """The last row stays for good."""
        self.kept_rows, self.kept_terms = self.rows.size, self.terms.size
        return self.enqueue(row)

    cdef int visit_row(self, Small index, bint patient) except -1 nogil:
        """No term may rise by more than the slack. If `patient`, it looks out for creeping."""
        cdef Row* row = &self.rows.items[index]
        cdef Int slack = row.slack, width
        cdef Small at = row.resume, latest, creeping = -1, repeats
        cdef Term* terms = &self.terms.items[row.start]
        cdef Term* term
        if slack < 0:
            self.conflict.size = 0
            self.explain_row(index, self.events.size, -1, 0, &self.conflict)
            return 0
        if row.counts:
            return slack > 0 or self.visit_count(index)
        self.work += 4 - at
        while at < row.size and terms[at].span > slack:
            term = &terms[at]
            width, at = self.high(term.view) - self.low(term.view), at + 1
            if term.coefficient * width > slack:
                latest, repeats = self.views.items[term.view ^ 1].latest, 0
                if latest >= 0 and self.events.items[latest].level == self.levels.size:
                    repeats = self.events.items[latest].repeats
                if patient and repeats > CREEPING:
                    continue
                if patient and repeats == CREEPING:
                    creeping = term.view ^ 1
                width = slack // term.coefficient if slack >= term.coefficient else 0
                self.push(at_least(term.view ^ 1, -self.low(term.view) - width),
                          index << 2 | BY_ROW)
            if not width and row.resume == at - 1:
                row.resume = at
        self.work += at
        return creeping < 0 or self.shortcut(creeping)

    cdef int visit_count(self, Small index) except -1 nogil:
        """As many of a row's Booleans hold as may, which is one reason for all the others."""
        cdef Term* terms = &self.terms.items[self.rows.items[index].start]
        cdef Small size = self.rows.items[index].size, at, view, reason = self.reasons.size
        cdef Small events = self.events.size
        add_literal(&self.reasons, at_least(0, 0))
        for at in range(size):
            view = terms[at].view
            if self.low(view) < self.high(view):
                self.push(at_least(view ^ 1, -self.low(view)), reason << 2 | STORED)
            elif self.low(view) > self.views.items[view].root:
                add_literal(&self.reasons, at_least(view, self.low(view)))
        self.reasons.items[reason].bound = self.reasons.size - reason - 1
        if self.events.size == events:
            self.reasons.size = reason
        self.work += size
        return 1

    cdef int impose(self, Int bound) except -1 nogil:
        """Propagate the row being built, once. It is kept as a reason until this level is left."""
        cdef Small row = self.finish_row(bound)
        return self.visit_row(row, False)

    cdef int shortcut(self, Small view) except -1 nogil:
        """Rows in a cycle raise each other's bounds a little at a time, which over a wide range
        would never end. Their sum, without the variables in between, gets there in one step."""
        cdef Small event = self.views.items[view].latest, step, at, own, cause, variable
        cdef Int bound = 0, ours = 1, theirs = 1, divisor = 0
        cdef double size = 0, row_size
        cdef Row* row
        cdef Term* term
        cdef Event* events = self.events.items
        for step in range(LONGEST_CYCLE):
            row, cause = &self.rows.items[events[event].reason >> 2], -1
            row_size = fabs(row.bound)
            for at in range(row.start, row.start + row.size):
                term = &self.terms.items[at]
                variable = term.view >> 1
                row_size += term.coefficient * (1.0 - self.views.items[2 * variable + 1].root)
                own = self.views.items[term.view].latest
                while own >= event:
                    own = events[own].previous
                if term.view ^ 1 != events[event].view:
                    cause = max(cause, own)
                elif step:
                    theirs = self.sum.items[variable] * (2 * (term.view & 1) - 1)
                    ours = term.coefficient // gcd(term.coefficient, theirs)
                    theirs //= gcd(term.coefficient, theirs)
            size = size * ours + row_size * theirs
            if theirs <= 0 or size > LARGEST:
                break
            for at in range(self.summed.size if ours > 1 else 0):
                self.sum.items[self.summed.items[at]] *= ours
            for at in range(row.start, row.start + row.size):
                self.add_term(self.terms.items[at].view, theirs * self.terms.items[at].coefficient)
            bound, event, cause = ours * bound + theirs * row.bound, cause, 0
            for at in range(self.summed.size):  # a variable that cancels may be added again
                if self.sum.items[self.summed.items[at]]:
                    self.summed.items[cause] = self.summed.items[at]
                    cause += 1
            self.summed.size = cause
            self.work += 10 * row.size + cause
            if event < 0 or events[event].view == view or events[event].reason & 3 != BY_ROW:
                break
        for at in range(self.summed.size):
            divisor = gcd(divisor, self.sum.items[self.summed.items[at]])
        if divisor > 1:
            for at in range(self.summed.size):
                self.sum.items[self.summed.items[at]] //= divisor
            bound = bound // divisor - (bound % divisor < 0)
        return self.impose(bound)

    cdef int explain_row(self, Small index, Small event, Small view, Int bound,
                         Literals* into) except -1 nogil:
        """Bounds from before an event that break a row if `view` reaches `bound`. What they have
        in excess goes to leaving out or weakening them, the narrowest terms first."""
        cdef Row* row = &self.rows.items[index]
        cdef Int excess = -row.bound - 1, low, spare
        cdef Small at, first = into.size, kept
        cdef Term* term
        reserve(into, row.size)
        for at in range(row.start + row.size - 1, row.start - 1, -1):
            term = &self.terms.items[at]
            if self.lower.items[term.view] == term.floor and term.view != view:
                excess += term.coefficient * term.floor
                continue
            low = bound if term.view == view else self.low_before(term.view, event)
            excess += term.coefficient * low
            if term.view != view and low > self.views.items[term.view].root:
                into.items[into.size] = at_least(at, low)  # with its term, for now
                into.size += 1
        kept = first
        for at in range(first, into.size):
            term, low = &self.terms.items[into.items[at].view], into.items[at].bound
            spare = low - self.views.items[term.view].root
            if term.coefficient * spare <= excess and self.views.items[term.view].marked < 0:
                excess -= term.coefficient * spare
            else:
                into.items[kept] = into.items[at]
                kept += 1
        into.size = kept
        for at in range(first, kept):
            term, low = &self.terms.items[into.items[at].view], into.items[at].bound
            if excess >= term.coefficient:
                spare = min(excess // term.coefficient, low - self.views.items[term.view].root - 1)
                excess, low = excess - term.coefficient * spare, low - spare
            into.items[at] = at_least(term.view, low)
        self.work += 3 * row.size
        return 0
