"""Probing: try both values of each Boolean at the root (Savelsbergh 1994).

A value that fails is ruled out. A bound that follows from both values holds. A Boolean that follows
one way from one value, and the other way from the other, is equivalent to the one that was tried.
"""

cimport cython

import numpy as np

from libc.stdlib cimport free

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.learning.solver cimport Solver
from hslub.kernels.learning.trail cimport (DECISION, Event, Literal, Literals, Small, add_literal,
                                           at_least)


@cython.final
cdef class Prober:
    cdef Solver solver
    cdef Small variable  # the last that was tried
    cdef Small[::1] stamps, reached  # by view: the last variable that moved it if true, and how far
    cdef Int[::1] same  # by variable: a signed one that was found equivalent, or 0
    cdef Flag[::1] wanted
    cdef Literals common  # to both values

    def __init__(self, Solver solver, wanted):
        self.solver, self.wanted = solver, wanted
        self.stamps, self.reached = np.zeros((2, solver.views.size), np.int32)
        self.same = np.zeros(solver.variables.size, np.int64)

    def __dealloc__(self):
        free(self.common.items)

    @property
    def equivalents(self):
        return np.asarray(self.same)[1:]

    def run(self, Int work):
        work += self.solver.work
        with nogil:
            self.solver.to_root()
            while self.variable < self.wanted.shape[0] and not self.solver.refuted:
                if self.solver.work >= work:
                    break
                self.variable += 1
                if self.wanted[self.variable - 1] and not self.same[self.variable]:
                    if self.solver.low(2 * self.variable) < self.solver.high(2 * self.variable):
                        self.probe()
        if self.variable < self.wanted.shape[0] and not self.solver.refuted:
            return False
        self.variable, self.stamps[:] = 0, 0
        return True

    cdef int probe(self) except -1 nogil:
        cdef Small view = 2 * self.variable, first = self.solver.events.size, at
        cdef Event* event
        cdef Literal literal
        if not self.holds_up(at_least(view, 1)):
            return 0
        for at in range(first + 1, self.solver.events.size):
            event = &self.solver.events.items[at]
            self.stamps[event.view], self.reached[event.view] = self.variable, event.after
        self.solver.backtrack(0)
        if not self.holds_up(at_least(view ^ 1, 0)):
            return 0
        self.common.size = 0
        for at in range(first + 1, self.solver.events.size):
            event = &self.solver.events.items[at]
            if self.stamps[event.view] == self.variable:
                literal = at_least(event.view, min(event.after, self.reached[event.view]))
                add_literal(&self.common, literal)
            elif self.stamps[event.view ^ 1] == self.variable:
                if self.solver.variables.items[event.view >> 1].boolean:
                    self.same[event.view >> 1] = self.variable * (2 * (event.view & 1) - 1)
        self.solver.backtrack(0)
        for at in range(self.common.size):
            if not self.solver.holds(self.common.items[at]):
                self.solver.push(self.common.items[at], DECISION)
        return self.solver.to_root()

    cdef int holds_up(self, Literal literal) except -1 nogil:
        """Decide it. If that fails, learn why and go back to the root."""
        self.solver.open_level()
        self.solver.push(literal, DECISION)
        if self.solver.propagate():
            return 1
        self.solver.refuted = not self.solver.learn()
        return self.solver.to_root()


def leading(Solver solver, const Int[::1] columns, const Int[::1] values):
    found = np.zeros(columns.shape[0], bool)
    cdef Flag[::1] leads = found
    cdef Int at, side, view
    cdef Literal literal
    with nogil:
        solver.to_root()
        solver.open_level()
        for at in range(columns.shape[0]):
            view = 2 * columns[at] + 2
            if solver.variables.items[view >> 1].priced and values[at] == (
                solver.high(view) if solver.variables.items[view >> 1].prefers_high
                else solver.low(view)
            ):
                continue
            for side in range(2):
                literal = at_least(view + side, -values[at] if side else values[at])
                if not (solver.holds(literal) or solver.fails(literal)):
                    solver.push(literal, DECISION)
                    leads[at] = True
            if not solver.propagate():
                break
        solver.backtrack(0)
    return found
