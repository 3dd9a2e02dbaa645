"""Branch and cut on a 0-1 program whose linear relaxation is kept warm.

A node propagates the rows, solves the relaxation and fixes columns by their reduced costs. Every
bound and every fixing is worked out again in exact integers, and keeps all solutions below the
cutoff. It branches by pseudo-costs, trying both branches of a column until those are reliable
(Achterberg, Koch and Martin 2005). General cuts are added at the root. A subclass may add its own.
"""

import numpy as np

from hslub.kernels.arrays import starts
from hslub.kernels.search.equalities import with_equalities

from libc.math cimport INFINITY, fabs

from hslub.kernels.common cimport Wide, mixed, power_of_two_above
from hslub.kernels.cuts.separator cimport EVERY_KIND, KNAPSACKS
from hslub.kernels.search.depth_first cimport REFUSES, TAKES, decision, value_of, variable_of
from hslub.kernels.search.dual_simplex cimport HIGH_ENOUGH, INFEASIBLE, OPTIMAL, UNFINISHED

cdef double STALL = 0.015  # a round of cuts stalls if it closes less of the gap
cdef double PAYING = 0.3  # of the gap: cuts that close less at the root are let go
cdef double TRYING = 0.3  # of all work: the most that goes to strong branching

cdef enum:
    WORK = 4000000  # of pivoting, before the caller is given a look
    ROOT_ROUNDS = 60
    ROOT_STALLS = 4
    OWN_STALLS = 20  # likewise, for the rows that a subclass adds
    FLAT_ROUNDS = 8  # that do not count as stalls, while no cut has gained anything yet
    RELIABLE = 2  # observations of each branch
    TRIAL_PIVOTS = 30
    SPARE_ROWS = 1000  # for the general cuts
    LOOKAHEAD = 6  # trials in a row that find no better column


cdef class BranchAndCut(DepthFirst):
    def __init__(self, domains, literals, program, spare_rows=0, spare_entries=0, seed=0,
                 kinds=EVERY_KIND):
        constant, numerator, denominator, self.offset, costs, rows = program
        super().__init__(domains, constant, numerator, denominator)
        merged, equal = with_equalities(rows)
        spare_rows += SPARE_ROWS + len(costs) // 8
        spare_entries += 2 * len(rows.columns) + 30 * SPARE_ROWS
        self.lp = DualSimplex(costs, merged, spare_rows, spare_entries, seed, None, equal)
        self.propagation = RowPropagation(self.lp, rows)
        self.separator, self.kinds = Separator(self.lp, seed), kinds
        self.first_rows, self.rounds_left = self.lp.rows, ROOT_ROUNDS
        self.flat_rounds, self.own_stalls, self.trying = FLAT_ROUNDS, OWN_STALLS, TRYING
        self.assigned, self.contradicted = self.propagation.count, self.propagation.failed
        self.first, self.literals = starts(domains), literals
        cells = np.full(len(costs), -1)
        cells[literals[literals > 0] - 1] = np.flatnonzero(literals > 0)
        self.cells, self.owners = cells, np.arange(len(domains)).repeat(domains)
        self.gains, self.trials = np.zeros((2, len(costs), 2))
        self.parents, self.fractions = np.zeros((2, len(self.path) + 1))
        self.branched, self.mean_gain, self.candidates = -1, 1, Heap(len(costs))
        self.known = np.zeros(power_of_two_above(4 * spare_rows), np.uint64)

    @property
    def basis(self):
        return self.lp.size

    @property
    def point(self):
        return self.lp.point

    @property
    def ends(self):
        return np.array(self.lp.lower), np.array(self.lp.upper)

    def inherit(self, BranchAndCut other, kept):
        np.asarray(self.gains)[:len(kept)] = np.asarray(other.gains)[kept]
        np.asarray(self.trials)[:len(kept)] = np.asarray(other.trials)[kept]
        self.mean_gain, self.observations = other.mean_gain, other.observations

    def cut_further(self, Int rounds):
        if self.root_stalls >= ROOT_STALLS:
            return False
        self.kinds, self.rounds_left, self.lp.kept_rows = EVERY_KIND, rounds, self.first_rows
        self.root_cutoff = self.ceiling + 1
        return True

    def hurry(self, Int rounds):
        self.rounds_left, self.own_stalls = min(rounds, ROOT_ROUNDS), min(rounds, OWN_STALLS)
        self.trying = TRYING / 3

    def prepare(self, cutoff):
        self.cutoff = self.ceiling = self._own(cutoff)
        cdef Int bound
        with nogil:
            if self.entered:
                self.undo(0)
            self.entered, self.node_bound, self.depth = False, self.root_bound, 0
            if self.root_bound < self.cutoff < self.root_cutoff:
                bound = self.evaluate()
                self.node_bound = self.root_bound = max(self.root_bound, bound)
                self.trail_size = 0
                if not self.unfinished:
                    self.root_cutoff = self.cutoff
        return not self.root_bound < self.cutoff < self.root_cutoff

    # Fixing columns

    cdef void decide(self, Int chosen) noexcept nogil:
        cdef Int literal = self.literals[self.first[variable_of(chosen)] + value_of(chosen)]
        cdef Int column = max(literal, -literal) - 1
        self.propagation.assign(column, (literal > 0) != (chosen & 1))
        self.propagate()
        self.put(&self.decided, 1)
        self.branched = column if self.depth else -1
        self.offered = self.unfinished = self.choosing = False

    cdef void undo(self, Int mark) noexcept nogil:
        DepthFirst.undo(self, mark)
        self.propagation.undo(self.assigned)
        self.lp.trying = False
        self.offered = self.unfinished = self.choosing = False

    cdef bint propagate(self) noexcept nogil:
        """Whatever has been assigned stays so until the search backs out of this node."""
        if not self.contradicted and not self.propagation.run():
            self.put(&self.contradicted, 1)
        if self.assigned < self.propagation.count:
            self.put(&self.assigned, self.propagation.count)
        self.work, self.propagation.work = self.work + self.propagation.work, 0
        return not self.contradicted

    cdef void fix_by_reduced_costs(self) noexcept nogil:
        """After `certified`: each column whose other end would cost the whole gap."""
        cdef Int column, at, first = self.propagation.count
        cdef Wide unit = (<Wide>1) << self.lp.shift_bits, cost
        cdef Wide room = (self.cutoff - 1 - self.offset) * unit - self.lp.total
        for column in range(self.lp.columns):
            cost = self.lp.exact_reduced(column)[0]
            if (cost > room or -cost > room) and not self.lp.is_fixed(column):
                self.propagation.assign(column, cost < 0)
        self.propagate()
        for at in range(first, self.propagation.count):
            column = self.propagation.trail[at] >> 1
            self.unfinished |= fabs(self.lp.x[column] - self.lp.lower[column]) > 1e-6

    # Bounding

    cdef Int evaluate(self) noexcept nogil:
        cdef Int bound = 0, work = self.lp.work
        if self.choosing:
            return 0
        if not self.propagate():
            return self.cutoff
        if not self.unfinished:
            self.stalls, self.last_round = 0, -INFINITY
        cdef Int status = self.solve(WORK + 50 * self.lp.columns, &bound)
        if status != UNFINISHED and self.branched >= 0 and self.depth:
            if status != INFEASIBLE:
                self.learn(self.branched, self.lp.lower[self.branched],
                           self.parents[self.depth - 1], self.fractions[self.depth - 1])
            self.branched = -1
        self.unfinished = status == UNFINISHED
        if status == OPTIMAL and bound < self.cutoff:
            self.fix_by_reduced_costs()
            if not self.contradicted and not self.unfinished:
                self.unfinished = self.add_cuts()
        self.work += self.lp.work - work
        return self.cutoff if self.contradicted else bound

    cdef Int solve(self, Int work, Int* bound) noexcept nogil:
        """Returns the simplex's status, and sets the exact `bound`."""
        self.lp.refresh()
        cdef Int status = self.lp.solve(self.enough(), work)
        bound[0] = self.certified(self.lp.ray if status == INFEASIBLE else 0)
        if status == HIGH_ENOUGH and bound[0] < self.cutoff:
            status = self.lp.solve(2 * fabs(self.enough()) + self.cutoff + 10, work)
            bound[0] = self.certified(self.lp.ray if status == INFEASIBLE else 0)
        return status

    cdef Int certified(self, double ray) noexcept nogil:
        self.lp.certify(ray)
        cdef Wide unit = (<Wide>1) << self.lp.shift_bits
        cdef Wide total = self.lp.total + self.offset * unit
        if total > (self.cutoff - 1) * unit:
            return self.cutoff
        return <Int>((total + unit - 1) >> self.lp.shift_bits) if total > 0 else 0

    # Cuts

    cdef bint add_cuts(self) noexcept nogil:
        """One round, if that is worth while. Returns whether any row was added."""
        cdef Int added, rows = self.lp.rows, kinds = 0
        cdef double gain = self.lp.objective - self.last_round
        if not self.decided and self.cutoff == self.ceiling:
            self.separator.adopt_bounds()
            kinds = self.kinds_at_root(gain)
        if not self.worth_separating(gain) and not kinds:
            return False
        if not self.kinds:
            self.root_rows *= self.cuts_pay() or self.observations < 20
            self.lp.kept_rows = max(self.root_rows, self.first_rows)
            kinds = KNAPSACKS if self.decided and self.cuts_pay() else 0
        self.separator.find(kinds, WORK // 2 + self.first_work // 4)
        self.lp.drop_idle_rows()
        self.known[:] = 0
        self.work += self.known.shape[0] // 8
        added = self.separate() + self.separator.add_found()
        if added or self.lp.rows != rows:
            self.lp.index_columns()
            self.lp.refresh()
        self.resting = self.barren = 0 if added else self.barren + 1
        return added > 0

    cdef Int kinds_at_root(self, double gain) noexcept nogil:
        """The general cuts to seek. Once they stall, it keeps those that are tight for good."""
        if not self.first_work:
            self.first_objective, self.first_work = self.lp.objective, self.lp.work
        if not self.kinds:
            return 0
        self.root_gain = self.lp.objective - self.first_objective
        self.rounds_left -= 1
        if self.root_gain < 0.1 and self.flat_rounds > 0:
            self.flat_rounds -= 1
        elif gain <= STALL * min(self.enough() - self.lp.objective, 2 * self.root_gain) + 1e-3:
            self.root_stalls += 1
        elif self.root_stalls and gain < INFINITY:
            self.root_stalls -= 1
        if self.root_stalls >= ROOT_STALLS or self.rounds_left < 0:
            self.lp.drop_idle_rows(0)
            self.lp.index_columns()
            self.lp.refresh()
            self.kinds, self.root_rows = 0, self.lp.rows
        return self.kinds

    cdef bint cuts_pay(self) noexcept nogil:
        """Whether those at the root closed much of the gap, or as much as several branchings."""
        cdef double gap = self.enough() - self.first_objective
        return self.root_gain > PAYING * min(gap, 10 * self.mean_gain)

    cdef Int separate(self) noexcept nogil:
        """Add rows that the relaxation's solution breaks. Returns how many."""
        return 0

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

    cdef bint worth_separating(self, double gain) noexcept nogil:
        """While rows pay: for longer at the root, where all nodes gain, and at fewer nodes the
        more have had none."""
        cdef double gap = self.enough() - self.lp.objective
        self.stalls += gain < (0.05 if self.decided else 0.003) * gap
        self.last_round = self.lp.objective
        self.resting -= 1
        if not self.decided:
            return self.stalls < self.own_stalls
        return self.stalls < 2 and self.resting < 0

    # Branching

    cdef Int choose(self) noexcept nogil:
        if self.unfinished:
            return -2
        cdef Int work = self.lp.work, column = self.select(), cell
        self.work += self.lp.work - work + self.lp.columns
        if column == -2:
            return -2
        if column < 0:  # the relaxation is whole, yet its bound may fall short of its cost
            for cell in range(self.lp.columns):
                if self.cells[cell] >= 0 and not self.lp.is_fixed(cell):
                    column = cell
            if column < 0 or not self.offered:
                self.read_solution()
                return -1 if column < 0 else -2
        cell = self.cells[column]
        self.parents[self.depth], self.fractions[self.depth] = self.lp.objective, self.lp.x[column]
        return decision(self.owners[cell], cell - self.first[self.owners[cell]],
                        TAKES if self.first_end(column) else REFUSES)

    cdef Int first_end(self, Int column) noexcept nogil:
        return self.lp.x[column] > 0.4

    cdef void read_solution(self) noexcept nogil:
        cdef Int cell, column
        cdef double x
        self.values[:] = 0
        for cell in range(self.literals.shape[0]):
            column = max(self.literals[cell], -self.literals[cell]) - 1
            x = self.lp.lower[column] if self.lp.is_fixed(column) else self.lp.x[column]
            if (x > 0.5) == (self.literals[cell] > 0):
                self.values[self.owners[cell]] = cell - self.first[self.owners[cell]]
        self.found = self.offered = True

    cdef Int select(self) noexcept nogil:
        """A fractional column, -1 if there is none, or -2 to evaluate the node again."""
        cdef Int column, end, until = self.lp.work + WORK
        cdef double score, gain
        cdef Int allowance = 7 * self.first_work + 3 * WORK  # so that the first nodes may try
        cdef bint may_try = self.trial_work < self.trying * (self.work + allowance)
        if not self.choosing:
            self.candidates.clear()
            self.best_column, self.best_score, self.misses = -1, 0, 0
            for column in range(self.lp.columns):
                if self.is_fractional(column) and self.cells[column] >= 0:
                    score = self.estimate(column, 0) * self.estimate(column, 1)
                    if may_try and min(self.trials[column, 0], self.trials[column, 1]) < RELIABLE:
                        self.candidates.put(column, -score)
                    elif score > self.best_score:
                        self.best_column, self.best_score = column, score
        self.choosing = False
        while self.candidates.size and self.misses < LOOKAHEAD and not self.unfinished:
            if self.lp.work > until:
                self.choosing = True
                return -2
            if not self.lp.trying:
                self.lp.begin_trial()
            column, score = self.candidates.pop(), 1
            for end in range(1, -1, -1):
                gain = self.try_branch(column, end)
                if gain == INFINITY:
                    self.propagation.assign(column, 1 - end)
                    self.unfinished = True
                    break
                score *= gain + 1e-3 * self.mean_gain + 1e-9
            self.misses += 1
            if score > self.best_score:
                self.best_column, self.best_score, self.misses = column, score, 0
        self.lp.trying = False
        return -2 if self.unfinished else self.best_column

    cdef double try_branch(self, Int column, Int end) noexcept nogil:
        """What some pivots gain with the column at one end; infinite if that is refuted."""
        cdef Int count = self.propagation.count, work = self.lp.work, status = INFEASIBLE
        cdef double before = self.lp.objective, x = self.lp.x[column], gain = INFINITY
        self.propagation.assign(column, end)
        if self.propagation.run():
            self.lp.refresh()
            status = self.lp.solve(self.enough(), TRIAL_PIVOTS * work // (self.lp.pivots + 1))
            if status != INFEASIBLE:
                self.learn(column, end, before, x)
            if (status == OPTIMAL or status == UNFINISHED
                    or self.certified(self.lp.ray if status == INFEASIBLE else 0) < self.cutoff):
                gain = max(self.lp.objective - before, 0)
        self.propagation.undo(count)
        self.lp.end_trial()
        self.trial_work += self.lp.work - work
        return gain

    cdef void learn(self, Int column, Int end, double before, double x) noexcept nogil:
        """The column has moved from `x` to its end, and the objective from `before`."""
        cdef double gain = max(self.lp.objective - before, 0) / max(fabs(end - x), 0.01)
        self.gains[column, end] += gain
        self.trials[column, end] += 1
        self.observations = min(self.observations + 1, 100)
        self.mean_gain += (gain - self.mean_gain) / self.observations

    cdef double estimate(self, Int column, Int end) noexcept nogil:
        cdef double gain = self.gains[column, end] + 0.3 * self.mean_gain
        gain /= self.trials[column, end] + 0.3
        return gain * fabs(end - self.lp.x[column]) + 1e-3 * self.mean_gain + 1e-9
