"""Integer variables, and the trail of changes to their bounds.

Every variable is an integer from 0 to below 2^31, and a Boolean is one from 0 to 1. Variable x has
two views: view 2x is x, and view 2x + 1 is -x. So an upper bound is a view's lower bound, and every
literal has the form "view >= bound". Literals are never created or listed, which is why the size
of a range costs nothing (the representation of Bit-Monnot's Aries).

Invariants: a view's events are chained from the latest back, with falling bounds. Each row's slack
agrees with the current bounds. Every Boolean that is not fixed is in the heap.
"""

from libc.stdlib cimport free
from libc.string cimport memset

cdef enum:
    SKIP = 16  # events


cdef class Trail:
    def __dealloc__(self):
        cdef Int view, priority
        for view in range(self.views.size):
            free(self.views.items[view].uses.items)
        free(self.lower.items)
        free(self.views.items)
        free(self.variables.items)
        free(self.integers.items)
        free(self.heap.items)
        free(self.events.items)
        free(self.levels.items)
        free(self.reasons.items)
        free(self.rows.items)
        free(self.terms.items)
        free(self.cells.items)
        free(self.awake.items)
        free(self.conflict.items)
        for priority in range(PRIORITIES):
            free(self.queues[priority].items)

    cdef int add_variables(self, Int count) except -1 nogil:
        """Booleans, until there are so many variables."""
        cdef Small first = self.variables.size, variable, view
        if count <= first:
            return 0
        reserve(&self.variables, count - first)
        reserve(&self.heap, count - self.heap.size)
        reserve(&self.views, 2 * (count - first))
        reserve(&self.lower, 2 * (count - first))
        memset(&self.views.items[2 * first], 0, 2 * (count - first) * sizeof(View))
        memset(&self.variables.items[first], 0, (count - first) * sizeof(Variable))
        self.variables.size, self.views.size, self.lower.size = count, 2 * count, 2 * count
        for view in range(2 * first, 2 * count):
            self.lower.items[view] = self.views.items[view].root = -(view & 1)
            self.views.items[view].latest = self.views.items[view].marked = -1
        for variable in range(first, count):
            self.variables.items[variable].place = self.variables.items[variable].target = -1
            self.variables.items[variable].boolean = True
            self.raise_in_heap(variable)
        return 0

    cdef int push(self, Literal literal, Small reason) except -1 nogil:
        """Make a literal true. It must neither hold nor fail."""
        reserve(&self.events, 1)
        cdef View* view = &self.views.items[literal.view]
        cdef Event* event = &self.events.items[self.events.size]
        cdef Int rise = <Int>literal.bound - self.lower.items[literal.view], at
        cdef Row* row
        cdef Event* last
        event.view, event.after, event.reason = literal.view, literal.bound, reason
        event.before, event.previous = self.lower.items[literal.view], view.latest
        event.level, event.repeats, event.mark = self.levels.size, 0, 0
        event.skip, event.depth = view.latest, 0
        if view.latest >= 0:
            last = &self.events.items[view.latest]
            event.depth = last.depth + 1
            event.repeats = last.repeats + 1 if last.level == event.level else 0
            event.skip = last.skip if last.depth % SKIP else view.latest
        self.lower.items[literal.view], view.latest = literal.bound, self.events.size
        self.events.size += 1
        self.work += 10 + 2 * view.uses.size
        for at in range(view.uses.size):
            row = &self.rows.items[view.uses.items[at].row]
            row.slack -= view.uses.items[at].coefficient * rise
            if row.slack < row.widest and not row.queued:
                self.enqueue(view.uses.items[at].row)
        return 0

    cdef int enqueue(self, Small row) except -1 nogil:
        self.rows.items[row].queued = True
        return add_small(&self.queues[self.rows.items[row].priority], row)

    cdef int open_level(self) except -1 nogil:
        reserve(&self.levels, 1)
        cdef Level* level = &self.levels.items[self.levels.size]
        level.events, level.reasons = self.events.size, self.reasons.size
        level.rows, level.terms, level.cells = self.rows.size, self.terms.size, self.cells.size
        self.levels.size += 1
        return 0

    cdef void backtrack(self, Small level) noexcept nogil:
        """Undo all but so many decision levels."""
        if self.levels.size <= level:
            return
        cdef Level* sizes = &self.levels.items[level]
        cdef Int priority, at, waiting, rise
        cdef Event* event
        cdef View* view
        cdef Row* row
        cdef Variable* variable
        for priority in range(PRIORITIES):
            for at in range(self.heads[priority], self.queues[priority].size):
                waiting = self.queues[priority].items[at]
                if waiting < 0:
                    self.awake.items[~waiting] = False
                else:
                    self.rows.items[waiting].queued = False
            self.heads[priority] = self.queues[priority].size = 0
        while self.cells.size > sizes.cells:
            self.cells.size -= 1
            self.cells.items[self.cells.size].place[0] = self.cells.items[self.cells.size].value
        while self.events.size > sizes.events:
            self.events.size -= 1
            event = &self.events.items[self.events.size]
            view, variable = &self.views.items[event.view], &self.variables.items[event.view >> 1]
            if event.after == -self.lower.items[event.view ^ 1]:
                variable.phase = -event.after if event.view & 1 else event.after
            self.lower.items[event.view], view.latest = event.before, event.previous
            rise = <Int>event.after - event.before
            for at in range(view.uses.size):
                row = &self.rows.items[view.uses.items[at].row]
                row.slack, row.resume = row.slack + view.uses.items[at].coefficient * rise, 0
            if variable.place < 0 and (variable.boolean or variable.activity):
                self.raise_in_heap(event.view >> 1)
        self.reasons.size, self.rows.size, self.terms.size = sizes.reasons, sizes.rows, sizes.terms
        self.levels.size, self.propagated, self.cursor = level, self.events.size, 0

    cdef void raise_in_heap(self, Small variable) noexcept nogil:
        """Add a variable, or move it up after its activity has risen."""
        cdef Variable* variables = self.variables.items
        cdef Small* heap = self.heap.items
        cdef Small place = variables[variable].place
        if place < 0:
            place = self.heap.size
            self.heap.size += 1
        while place and variables[heap[(place - 1) >> 1]].activity < variables[variable].activity:
            heap[place] = heap[(place - 1) >> 1]
            variables[heap[place]].place = place
            place = (place - 1) >> 1
        heap[place], variables[variable].place = variable, place

    cdef void pop_heap(self) noexcept nogil:
        cdef Variable* variables = self.variables.items
        cdef Small* heap = self.heap.items
        cdef Small size = self.heap.size - 1, last = heap[size], place = 0, child = 1
        variables[heap[0]].place, self.heap.size = -1, size
        if not size:
            return
        while child < size:
            if child + 1 < size:
                child += variables[heap[child + 1]].activity > variables[heap[child]].activity
            if variables[heap[child]].activity <= variables[last].activity:
                break
            heap[place] = heap[child]
            variables[heap[place]].place = place
            place, child = child, 2 * child + 1
        heap[place], variables[last].place = last, place
        self.work += 8
