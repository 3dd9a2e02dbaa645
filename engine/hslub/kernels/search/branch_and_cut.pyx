"""Branch and bound on a linear relaxation kept warm, with reduced-cost fixing.

Every bound and every fixing is worked out again in exact integers. A subclass may add rows.
"""

import numpy as np

from hslub.kernels.arrays import starts

from libc.math cimport INFINITY, fabs

from hslub.kernels.common cimport Wide, mixed, power_of_two_above
from hslub.kernels.search.depth_first cimport REFUSES, TAKES, decision, value_of, variable_of
from hslub.kernels.search.dual_simplex cimport HIGH_ENOUGH, INFEASIBLE, OPTIMAL, UNFINISHED

cdef double WHOLE = 1e-6

cdef enum:
    WORK = 4000000  # of pivoting, before the caller is given a look


cdef class BranchAndCut(DepthFirst):
    def __init__(self, domains, literals, program, spare_rows=0, spare_entries=0, seed=0):
        constant, numerator, denominator, self.offset, costs, rows = program
        super().__init__(domains, constant, numerator, denominator)
        self.lp = DualSimplex(costs, rows, spare_rows, spare_entries, seed)
        self.first, self.literals = starts(domains), literals
        cells = np.full(len(costs), -1)
        cells[literals[literals > 0] - 1] = np.flatnonzero(literals > 0)
        self.cells, self.owners = cells, np.arange(len(domains)).repeat(domains)
        self.gains, self.trials = np.zeros((2, len(costs), 2))
        self.parents, self.fractions = np.zeros((2, len(self.path) + 1))
        self.branched, self.mean_gain = -1, 1
        self.known = np.zeros(power_of_two_above(4 * spare_rows), np.uint64)

    @property
    def basis(self):
        return self.lp.size

    cdef void decide(self, Int chosen) noexcept nogil:
        cdef Int literal = self.literals[self.first[variable_of(chosen)] + value_of(chosen)]
        cdef Int column = max(literal, -literal) - 1, end = (literal > 0) != (chosen & 1)
        if not self.lp.is_fixed(column):
            self.fix(column, end)
        elif self.lp.lower[column] != end:
            self.put(&self.contradicted, 1)
        self.put(&self.decided, 1)
        self.branched = column if self.depth else -1
        self.offered = self.unfinished = False

    cdef void fix(self, Int column, Int end) noexcept nogil:
        self.put(&self.lp.lower[column] if end else &self.lp.upper[column], end)

    cdef Int separate(self) noexcept nogil:
        """Add rows that the relaxation's solution breaks. Returns how many."""
        return 0

    cdef void begin_round(self) noexcept nogil:
        self.lp.drop_idle_rows()
        self.known[:] = 0
        self.work += self.known.shape[0] // 8

    cdef bint add_new_row(self, Int count, Int* members, Int* signs, Int bound) noexcept nogil:
        """Unless this round has found it before."""
        cdef Word key = 0
        cdef Int at
        for at in range(count):
            key += mixed(8 * members[at] + signs[at] + 4)
        at = key & (self.known.shape[0] - 1)
        if self.known[at] == key:
            return False
        self.known[at] = key
        return self.lp.add_row(count, members, signs, bound)

    cdef bint worth_separating(self, double enough) noexcept nogil:
        """While rows pay: for longer at the root, where all nodes gain, and at fewer nodes the
        more have had none."""
        cdef double gain = self.lp.objective - self.last_round
        self.stalls += gain < (0.05 if self.decided else 0.003) * (enough - self.lp.objective)
        self.last_round = self.lp.objective
        self.resting -= 1
        return self.stalls < 2 and self.resting < 0 if self.decided else self.stalls < 20

    cdef Int evaluate(self) noexcept nogil:
        cdef Int status, bound, work = self.lp.work
        cdef double enough = self.cutoff - self.offset - 0.85 + 1e-12 * self.cutoff
        if self.contradicted:
            return self.cutoff
        if not self.unfinished:
            self.stalls, self.last_round = 0, -INFINITY
        self.lp.refresh()
        status = self.lp.solve(enough, WORK + 50 * self.lp.columns)
        if status == HIGH_ENOUGH:
            bound = self.certified(0)
            if bound < self.cutoff:
                status = self.lp.solve(2 * fabs(enough) + self.cutoff + 10, WORK)
        if status != HIGH_ENOUGH or bound < self.cutoff:
            bound = self.certified(self.lp.ray if status == INFEASIBLE else 0)
        if status != UNFINISHED:
            self.learn()
        self.unfinished = status == UNFINISHED
        if status == OPTIMAL and bound < self.cutoff and self.worth_separating(enough):
            self.unfinished = self.separate()
            self.resting = self.barren = 0 if self.unfinished else self.barren + 1
        self.work += self.lp.work - work
        return bound

    cdef Int certified(self, double ray) noexcept nogil:
        """The exact bound. It also fixes each column whose other end would cost the whole gap."""
        cdef Int column
        self.lp.certify(ray)
        cdef Wide unit = (<Wide>1) << self.lp.shift_bits, cost
        cdef Wide total = self.lp.total + self.offset * unit
        cdef Wide room = (self.cutoff - 1) * unit - total
        if room < 0:
            return self.cutoff
        for column in range(self.lp.columns):
            cost = self.lp.exact_reduced(column)[0]
            if not self.lp.is_fixed(column) and (cost > room or -cost > room):
                self.fix(column, cost < 0)
        return <Int>((total + unit - 1) >> self.lp.shift_bits) if total > 0 else 0

    cdef void learn(self) noexcept nogil:
        """Pseudo-costs: what the last branch gained for each unit that its column moved."""
        cdef Int column = self.branched, way
        cdef double gain
        if column >= 0 and self.depth:
            way, self.branched = self.lp.lower[column], -1
            gain = max(self.lp.objective - self.parents[self.depth - 1], 0)
            gain /= max(fabs(way - self.fractions[self.depth - 1]), 0.01)
            self.gains[column, way] += gain
            self.trials[column, way] += 1
            self.mean_gain += (gain - self.mean_gain) / min(self.nodes + 1, 100)

    cdef double estimate(self, Int column, Int way) noexcept nogil:
        cdef double gain = self.gains[column, way] + self.mean_gain
        gain /= self.trials[column, way] + 1
        return gain * fabs(way - self.lp.x[column]) + 1e-3 * self.mean_gain + 1e-9

    cdef Int choose(self) noexcept nogil:
        cdef Int column, chosen = -1, any = -1, variable, cell
        cdef double score, best = 0, x
        if self.unfinished:
            return -2
        for column in range(self.lp.columns):
            if self.cells[column] >= 0 and not self.lp.is_fixed(column):
                x, any = self.lp.x[column], column
                if WHOLE < x < 1 - WHOLE:
                    score = self.estimate(column, 0) * self.estimate(column, 1)
                    if score > best:
                        chosen, best = column, score
        if chosen < 0 and (any < 0 or not self.offered):
            self.values[:] = 0
            for column in range(self.lp.columns):
                x = self.lp.lower[column] if self.lp.is_fixed(column) else self.lp.x[column]
                if self.cells[column] >= 0 and x > 0.5:
                    variable = self.owners[self.cells[column]]
                    self.values[variable] = self.cells[column] - self.first[variable]
            self.found = self.offered = True
            return -1 if any < 0 else -2
        column = any if chosen < 0 else chosen
        cell, x = self.cells[column], self.lp.x[column]
        variable = self.owners[cell]
        self.parents[self.depth], self.fractions[self.depth] = self.lp.objective, x
        return decision(variable, cell - self.first[variable], TAKES if x > 0.4 else REFUSES)
