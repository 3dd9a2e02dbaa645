"""Cores as the cutting planes of the hitting problem's linear relaxation.

The relaxation's point is a fractional hitting vector, and each core that it fails to hit becomes a
row. At the root, rounds go on while they raise the bound. Below it they get a share of the work.
A quick round only propagates. A thorough one searches, which finds stronger cores and a solution
at a greater price. The kind that has lately gained more for its work gets most of it.
"""

cimport cython

import numpy as np

from libc.math cimport INFINITY, fabs

from hslub.kernels.common cimport mixed, uniform
from hslub.kernels.learning.core_search cimport MOST_CORES, Ranked
from hslub.kernels.learning.trail cimport Small, add_small

cdef double WHOLE = 1e-4
cdef double VIOLATED = 0.98  # a core that weighs less is added
cdef double RISE = 0.002  # of the gap; a smaller gain counts as a stall
cdef double NODE_SHARE = 0.3  # of the engine's work, for cores below the root
cdef double LEAST_SHARE = 0.15  # of the rounds' work, for the kind that gains less

cdef enum:
    WORK = 2000000  # for each phase of a round
    STALLS = 12  # after which the root gets only one round for each visit
    NODE_ROUNDS = 2
    PATIENCE = 12  # rounds for which a row with slack is kept


@cython.final
cdef class CoreSeparator(CoreSearch):
    def __init__(self, Solver oracle, literals, columns, terms, floors, seed=0):
        super().__init__(oracle, literals, terms)
        self.columns, self.floors, self.random = columns, floors, seed
        self.members, self.coefficients = np.zeros((2, len(literals) + 1), np.int64)
        self.hashes, self.risen, self.pending = np.zeros(MOST_CORES, np.uint64), -INFINITY, -1

    def add(self, list cores):
        cdef Int added = 0
        for core in cores:
            self.core.size = 0
            for candidate in core:
                add_small(&self.core, candidate)
            added += self.add_row()
        if added:
            self.lp.index_columns()
        return added

    def binding(self):
        cdef Int row, at, negated, candidate
        cdef Int[::1] candidates = np.full(self.lp.columns, -1, np.int64)
        for candidate in range(self.literals.shape[0]):
            candidates[self.columns[candidate]] = candidate
        cores = []
        for row in range(self.lp.kept_rows, self.lp.rows):
            if self.lp.duals[row] <= self.lp.tolerance:
                continue
            core, negated = [], 0
            for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
                candidate = candidates[self.lp.members[at]]
                if candidate < 0 or self.lp.coefficients[at] != (
                    1 if self.literals[candidate] > 0 else -1
                ):
                    break
                core.append(candidate)
                negated += self.literals[candidate] < 0
            else:
                if self.lp.bounds[row] + negated >= 1:
                    cores.append(core)
        return cores

    cdef int separate(self, Solver engine, double gap) except -1 nogil:
        """With the relaxation solved, add a round of cores if one is due.

        Returns whether to solve it again. Afterwards the oracle may be `refuted`.
        """
        cdef Int work = self.oracle.work, added = 0
        cdef bint at_root = engine.levels.size == 0, thorough
        cdef double rate
        if self.pending >= 0 and self.rounds:
            rate = (self.lp.objective - self.objective_before) / (engine.work - self.work_before)
            self.rates[self.pending] += (rate - self.rates[self.pending]) / 2
        self.pending, self.rounds = -1, self.rounds + 1
        if not self.is_due(engine, gap):
            return 0
        thorough, self.work_before = self.choose_thorough(), engine.work - 1
        self.pending, self.objective_before = thorough, self.lp.objective
        if at_root:
            self.copy_root(engine)
        if not self.oracle.refuted:
            self.weigh(engine, self.follows and thorough and uniform(&self.random) < 0.5)
            self.find(thorough, WORK)
            self.lp.drop_idle_rows(PATIENCE)
            added = self.add_violated(thorough)
            self.lp.index_columns()
        work = self.oracle.work - work
        engine.work += work
        self.efforts[thorough] += work
        self.node_work += 0 if at_root else work
        if not added:
            self.rates[thorough], self.pending = self.rates[thorough] / 2, -1
        return added or at_root and self.stalls <= STALLS

    cdef bint is_due(self, Solver engine, double gap) noexcept nogil:
        if engine.levels.size:
            return self.rounds <= NODE_ROUNDS and self.node_work < NODE_SHARE * engine.work
        if self.lp.objective - self.risen > RISE * gap:
            self.stalls, self.risen = 0, self.lp.objective
        self.stalls += 1
        return self.stalls <= STALLS or self.rounds == 1

    cdef bint choose_thorough(self) noexcept nogil:
        cdef bint better = self.rates[1] >= self.rates[0] and self.efforts[0] > 0
        if self.efforts[not better] < LEAST_SHARE * (self.efforts[0] + self.efforts[1]):
            return not better
        return better or 0 < self.stalls % 4 == 3

    cdef void weigh(self, Solver engine, bint leaning) noexcept nogil:
        """Of the candidates that weigh nothing, those with the highest reduced costs come first,
        since a core of such candidates raises the bound most. Noise varies the cores found."""
        cdef Small candidate, target
        cdef double weight, price, key, noise = 3 * uniform(&self.random) ** 2
        cdef Int column, signed
        self.ordered = 0
        for candidate in range(self.literals.shape[0]):
            column, signed = self.columns[candidate], self.literals[candidate]
            weight = self.lp.x[column] if signed > 0 else 1 - self.lp.x[column]
            self.weights[candidate] = weight = min(max(weight, 0), 1)
            if self.oracle.holds(self.unreached(candidate)):
                continue
            if leaning:
                target = engine.variables.items[max(signed, -signed)].target
                weight = (weight + (target == (signed > 0))) / 2
            if weight < WHOLE:
                price = fabs(self.lp.reduced[column]) + self.floors[candidate]
                key = -(price + 1e-3) * (0.7 + 0.6 * uniform(&self.random))
            else:
                key = weight * (1 + noise * uniform(&self.random))
            self.order[self.ordered] = Ranked(key, candidate)
            self.ordered += 1

    cdef Int add_violated(self, bint thorough) except -1 nogil:
        """Shrink the lightest cores while the work lasts. Returns how many became rows."""
        cdef Small rank, at, added = 0, earlier
        cdef Int work = self.oracle.work + WORK
        cdef double weight
        cdef Word key
        for rank in range(self.cores):
            if self.oracle.work > work or self.oracle.refuted:
                break
            self.shrink(rank)
            if thorough:
                self.shrink_by_search(work)
            weight, key, earlier = 0, 0, 0
            for at in range(self.core.size):
                weight += self.weights[self.core.items[at]]
                key += mixed(self.core.items[at] + 1)
            while earlier < added and self.hashes[earlier] != key:
                earlier += 1
            if weight < VIOLATED and earlier == added:
                self.hashes[added] = key
                added += self.add_row()
        return added

    cdef bint add_row(self) noexcept nogil:
        """Of `core`, if there is room."""
        cdef Int at, bound = 1, signed
        for at in range(self.core.size):
            signed = self.literals[self.core.items[at]]
            self.members[at] = self.columns[self.core.items[at]]
            self.coefficients[at] = 1 if signed > 0 else -1
            bound -= signed < 0
        return self.lp.add_row(self.core.size, &self.members[0], &self.coefficients[0], bound)
