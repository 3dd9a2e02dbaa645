"""What to decide next, and when to restart.

It branches on the most active variable (VSIDS). Once no active variable is left, it fixes the
integers at their cheaper ends, the earliest first. Guided decisions follow the best solution, or
until there is one the longest trail that had no conflict (Biere and Fleury 2020).
"""

from libc.stdlib cimport free

from hslub.kernels.learning.trail cimport Event, Variable, add_small, at_least, from_signed

cdef double UNTRIED = 1e-6  # an activity that no conflict has raised is below this

cdef enum:
    WINDOW = 200  # integers among which the earliest is sought


cdef Int luby(Int index) noexcept nogil:
    cdef Int low = 1, value = 1, _
    for _ in range(index % 4096):
        if low & -low == value:
            low, value = low + 1, 1
        else:
            value *= 2
    return value


cdef class Deciding(Advice):
    def __dealloc__(self):
        free(self.groups.items)

    def group(self, const Int[::1] firsts, const Int[::1] sizes):
        cdef Int at, _
        for at in range(firsts.shape[0]):
            while self.groups.size < firsts[at]:
                add_small(&self.groups, 0)
            for _ in range(sizes[at]):
                add_small(&self.groups, firsts[at])

    def favour(self, Small count):
        cdef Small variable
        self.favoured = count
        for variable in range(1, count + 1):
            self.variables.items[variable].activity += UNTRIED * (1 - variable / (count + 1.0))
            if self.variables.items[variable].place >= 0:
                self.raise_in_heap(variable)

    cdef void note_trail(self) noexcept nogil:
        """At a conflict."""
        cdef Small size = self.levels.items[self.levels.size - 1].events, at
        cdef Event* event
        if self.has_targets or not self.guided or size <= self.longest_trail:
            return
        self.longest_trail, self.work = size, self.work + size
        for at in range(size):
            event = &self.events.items[at]
            self.variables.items[event.view >> 1].target = (
                -event.after if event.view & 1 else event.after
            )

    cdef void note_glue(self) noexcept nogil:
        """Of the clause just learned."""
        self.since_restart, self.next_in_order = self.since_restart + 1, 0
        self.fast_glue += (self.glue - self.fast_glue) / 32
        self.slow_glue += (self.glue - self.slow_glue) / min(self.conflicts, 4096)

    cdef bint restart_is_due(self) noexcept nogil:
        if self.restart_unit:
            return (self.since_restart >= self.restart_unit
                    and not self.since_restart % self.restart_unit
                    and self.since_restart >= self.restart_unit * luby(self.restarts))
        return self.since_restart >= 20 and self.fast_glue > 1.1 * self.slow_glue

    cdef bint choose(self, Literal* decision) noexcept nogil:
        """Returns False if every variable is fixed."""
        cdef Small variable, split, value
        cdef Variable* own
        if self.advised and self.choose_as_advised(decision):
            return True
        if self.in_order and self.choose_in_order(decision):
            return True
        while self.heap.size:
            variable = self.heap.items[0]
            own = &self.variables.items[variable]
            split = 1 if own.boolean else own.split
            if self.low(2 * variable) < split <= self.high(2 * variable):
                value = own.target if self.guided and own.target >= 0 else own.phase
                if own.priced and (self.optimistic or not own.boolean):
                    value = split - (not own.prefers_high)
                if not value and variable < self.groups.size and self.groups.items[variable]:
                    if own.activity < UNTRIED:
                        variable, value = self.chosen_of_group(variable), 1
                decision[0] = from_signed(variable if value >= split else -variable, split)
                return True
            self.pop_heap()
        return self.choose_integer(decision)

    cdef bint choose_in_order(self, Literal* decision) noexcept nogil:
        cdef Small variable = self.next_in_order if self.levels.size > self.assumed else 0
        while variable <= self.favoured and self.low(2 * variable) == self.high(2 * variable):
            variable += 1
        self.work += max(variable - self.next_in_order, 0)
        self.next_in_order = variable
        if variable > self.favoured:
            return False
        if variable < self.groups.size and self.groups.items[variable]:
            decision[0] = from_signed(self.chosen_of_group(variable), 1)
        else:
            decision[0] = from_signed(variable * (2 * self.variables.items[variable].phase - 1), 1)
        return True

    cdef Small chosen_of_group(self, Small variable) noexcept nogil:
        """The one that is preferred, or else the first that is open. Ruling out the others one
        by one would take as many decisions, and give as long clauses."""
        cdef Small first = self.groups.items[variable], other = first, chosen = 0
        cdef Variable* own
        while other < self.groups.size and self.groups.items[other] == first:
            own = &self.variables.items[other]
            if self.low(2 * other) < self.high(2 * other):
                if own.target if self.guided and own.target >= 0 else own.phase:
                    chosen = other
                    break
                chosen = chosen if chosen else other
            other += 1
        self.work += other - first
        return chosen

    cdef bint choose_integer(self, Literal* decision) noexcept nogil:
        """At its cheaper end. If that has failed before, in its cheaper half."""
        cdef Small at, view, best = -1, variable
        for at in range(self.cursor, self.integers.size):
            variable = self.integers.items[at]
            view = 2 * variable + self.variables.items[variable].prefers_high
            self.work += 1
            if self.low(view) == self.high(view):
                self.cursor += self.cursor == at
            elif best < 0 or self.low(view) < self.low(best):
                best = view
            if best >= 0 and at > self.cursor + WINDOW:
                break
        if best < 0:
            return False
        cdef Int bound = self.low(best), split = self.variables.items[best >> 1].split
        if split and 0 <= (1 - split if best & 1 else split) - bound <= 1:
            bound += (self.high(best) - bound) // 2
        decision[0] = at_least(best ^ 1, -bound)
        return True
