"""Branch and cut that branches to reach a solution soon, and not to keep its tree small.

Each rule rounds the fractional column that looks safest (Berthold 2006). It also makes
neighbourhoods, by fixing columns with propagation until few enough are free.
"""

cimport cython

import numpy as np

from libc.math cimport INFINITY, fabs

from hslub.kernels.common cimport Int, Word, uniform
from hslub.kernels.search.branch_and_cut cimport BranchAndCut

cdef enum:
    LARGEST = 0  # up, the column that is nearest to 1
    LONGEST = 1  # the way that costs, where that cost is least for each row of the column
    FEWEST_LOCKS = 2  # the way that fewest rows resist
    PSEUDO_COSTS = 3  # where one way has been much cheaper than the other
    GUIDED = 4  # the column that is nearest to its value in the guide


@cython.final
cdef class Diving(BranchAndCut):
    cdef Int rule  # by which a column is chosen
    cdef Int way  # the end to which the chosen column is rounded
    cdef double noise  # how much luck is added to a column's score
    cdef const Int[::1] guide  # by column: its value in the best solution
    cdef Word random

    def __init__(self, domains, literals, program, seed=0):
        super().__init__(domains, literals, program, 0, 0, seed, 0)
        self.random = seed

    @property
    def reduced_costs(self):
        return np.array(self.lp.reduced[:self.lp.columns])

    def steer(self, Int rule, double noise, const Int[::1] guide):
        self.rule, self.noise, self.guide = rule, noise, guide

    def narrowed(self, const Int[::1] order, const Int[::1] ends, Int most_free):
        cdef Int at, column, count
        with nogil:
            self.undo(0)
            for at in range(0 if self.contradicted else order.shape[0]):
                column, count = order[at], self.propagation.count
                if self.lp.columns - count <= most_free:
                    break
                if not (self.lp.is_fixed(column) or self.holds(column, ends[column])
                        or self.holds(column, 1 - ends[column])):
                    break
        narrow = self.ends
        self.undo(0)
        return narrow

    cdef bint holds(self, Int column, Int end) noexcept nogil:
        """Fix it, unless propagation refutes that."""
        cdef Int count = self.propagation.count
        self.propagation.assign(column, end)
        if self.propagation.run():
            return True
        self.propagation.undo(count)
        return False

    cdef Int select(self) noexcept nogil:
        cdef Int column, best = -1, end = 0
        cdef double risk, least = INFINITY
        for column in range(self.lp.columns):
            if self.is_fractional(column) and self.cells[column] >= 0:
                risk = self.risk(column, &end) * (1 + self.noise * uniform(&self.random))
                if risk < least:
                    best, self.way, least = column, end, risk
        return best

    cdef double risk(self, Int column, Int* end) noexcept nogil:
        """Of rounding it to `end`, which the rule chooses."""
        cdef double x = self.lp.x[column], down, up, factor = 1
        cdef const Int* uses = &self.propagation.use_starts[2 * column]
        if self.rule == LARGEST:
            end[0] = 1
        elif self.rule == LONGEST:
            end[0] = self.lp.costs[column] >= 0
            factor = (fabs(self.lp.costs[column]) + 1) / (uses[2] - uses[0] + 1)
        elif self.rule == FEWEST_LOCKS:
            down, up = uses[1] - uses[0], uses[2] - uses[1]
            end[0] = x > 0.5 if down == up else up < down
            factor = 1 + min(down, up)
        elif self.rule == PSEUDO_COSTS:
            down, up = self.estimate(column, 0), self.estimate(column, 1)
            end[0] = x > 0.7 or x > 0.3 and up < down
            factor = up / down if end[0] else 100 * down / up
        else:
            end[0] = self.guide[column]
        return factor * (fabs(end[0] - x) + 0.01)

    cdef Int first_end(self, Int column) noexcept nogil:
        return self.way
