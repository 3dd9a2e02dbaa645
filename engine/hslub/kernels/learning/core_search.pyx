"""Many cores of a fractional hitting vector, from one pass over the oracle.

A candidate is a literal that stands for a cost, and a core is a set of candidates of which every
solution reaches one. The vector gives each candidate a weight, and fails to hit a core that weighs
less than 1.

The candidates are assumed unreached one by one, the lightest first. One that propagation refutes
gives a core and is skipped, so the pass never starts again. In a thorough round the oracle then
searches under the assumptions that are left, and drops one for each core that it meets, until it
has a solution. Cores are made minimal under propagation by QuickXplain (Junker 2004), and may then
be shrunk further by search. Both drop the candidates that come late in the order first.

The oracle holds the constraints and no objective. Between calls it is at its root.
"""

import numpy as np

from libc.stdlib cimport free, malloc, qsort

from hslub.kernels.learning.solver cimport REFUTED, SOLVED
from hslub.kernels.learning.trail cimport (DECISION, add_literal, add_small, at_least, opposite,
                                           reserve)

cdef double HIT = 0.98  # no core is sought for a candidate that weighs this much
cdef double PROMISING = 2.5  # a core that weighs less may still shrink to less than 1

cdef enum:
    CONFLICTS = 2000  # in one round's search
    SHRINKING_CONFLICTS = 100  # for each try at dropping a candidate


cdef int by_key(const void* one, const void* other) noexcept nogil:
    cdef double a = (<const Ranked*>one).key, b = (<const Ranked*>other).key
    return (a > b) - (a < b)


cdef int rising(const void* one, const void* other) noexcept nogil:
    return (<const Small*>one)[0] - (<const Small*>other)[0]


cdef class CoreSearch:
    def __init__(self, Solver oracle, literals, terms):
        count = len(literals)
        self.oracle, self.literals, self.terms = oracle, literals, terms
        self.weights, self.places = np.zeros(count), np.zeros(count, np.int32)
        self.solution = np.zeros(oracle.variables.size - 1, np.int64)
        self.order = <Ranked*>malloc((count + 1) * sizeof(Ranked))
        self.ranking = <Ranked*>malloc(MOST_CORES * sizeof(Ranked))
        if not self.order or not self.ranking:
            raise MemoryError

    def __dealloc__(self):
        free(self.order)
        free(self.ranking)
        free(self.assumed.items)
        free(self.found.items)
        free(self.core.items)
        free(self.traced.items)

    @property
    def work(self):
        return self.oracle.work

    def take_solution(self):
        solved, self.solved = self.solved, False
        return np.array(self.solution) if solved else None

    cdef int copy_root(self, Solver engine) except -1 nogil:
        """The cores will hold wherever the root bounds of this other solver do."""
        cdef Small view
        cdef Literal literal
        for view in range(2, 2 * self.solution.shape[0] + 2):
            literal = at_least(view, engine.low(view))
            self.oracle.refuted |= self.oracle.fails(literal)
            if not (self.oracle.refuted or self.oracle.holds(literal)):
                self.oracle.push(literal, DECISION)
        self.oracle.work += self.solution.shape[0]
        return self.oracle.to_root()

    cdef int find(self, bint thorough, Int work) except -1 nogil:
        """Fill `found` and `ranking`, given `weights` and the keys in `order`."""
        cdef Small place
        qsort(self.order, self.ordered, sizeof(Ranked), by_key)
        for place in range(self.ordered):
            self.places[self.order[place].item] = place
        self.oracle.work += 40 * self.ordered
        self.assumed.size = self.found.size = self.cores = 0
        self.assume_in_order(thorough, self.oracle.work + work)
        if thorough:
            self.complete(self.oracle.work + work)
        qsort(self.ranking, self.cores, sizeof(Ranked), by_key)
        return self.release()

    cdef int assume_in_order(self, bint thorough, Int work) except -1 nogil:
        cdef Small place, candidate
        cdef Literal literal
        cdef bint wanted
        for place in range(self.ordered):
            candidate = self.order[place].item
            literal = self.unreached(candidate)
            wanted = self.weights[candidate] < HIT and self.oracle.work < work
            if self.oracle.work > work and not thorough:
                break
            if self.oracle.fails(literal):
                if wanted:
                    self.oracle.conflict.size = self.traced.size = 0
                    add_literal(&self.oracle.conflict, opposite(literal))
                    self.oracle.trace_decisions(&self.traced)
                    self.record(candidate)
            elif (wanted or thorough) and not self.oracle.holds(literal):
                if not self.assume(candidate):
                    if wanted:
                        self.traced.size = 0
                        self.oracle.trace_decisions(&self.traced)
                        self.record(-1)
                    self.assumed.size -= 1
                    self.oracle.backtrack(self.assumed.size)
        return 0

    cdef int complete(self, Int work) except -1 nogil:
        """Search on from the assumptions that propagation has accepted."""
        cdef Int conflicts = self.oracle.conflicts + CONFLICTS
        cdef Small at, last
        cdef int status
        for at in range(self.assumed.size):
            add_literal(&self.oracle.assumptions, self.unreached(self.assumed.items[at]))
        while True:
            self.oracle.assumed = self.assumed.size
            status = self.oracle.run(work, conflicts)
            if status != REFUTED or self.oracle.refuted:
                break
            self.traced.size = last = 0
            for at in range(self.oracle.failed_levels.size):
                add_small(&self.traced, self.oracle.failed_levels.items[at])
                last = max(last, self.traced.items[at])
            self.record(-1)
            self.oracle.backtrack(last - 1)
            self.assumed.size = self.oracle.assumptions.size = self.assumed.size - 1
            for at in range(last - 1, self.assumed.size):
                self.assumed.items[at] = self.assumed.items[at + 1]
                self.oracle.assumptions.items[at] = self.oracle.assumptions.items[at + 1]
        if status == SOLVED:
            self.solved = True
            for at in range(self.solution.shape[0]):
                self.solution[at] = self.oracle.low(2 * at + 2)
        return 0

    cdef int assume(self, Small candidate) except -1 nogil:
        """At a new level. Returns 0 if propagation refutes it."""
        add_small(&self.assumed, candidate)
        self.oracle.open_level()
        self.oracle.push(self.unreached(candidate), DECISION)
        return self.oracle.propagate()

    cdef int record(self, Small extra) except -1 nogil:
        """The core of the levels in `traced`, with one more candidate unless that is -1."""
        cdef Small at, start = self.found.size, size = self.traced.size + (extra >= 0)
        cdef double weight = 0
        cdef bint mixes_terms = size == 1
        cdef Small* core
        reserve(&self.found, size + 1)
        self.found.items[start], core = size, &self.found.items[start + 1]
        for at in range(size):
            core[at] = (
                self.assumed.items[self.traced.items[at] - 1] if at < self.traced.size else extra
            )
            weight += self.weights[core[at]]
            mixes_terms |= self.terms[core[at]] != self.terms[core[0]]
        if weight < PROMISING and self.cores < MOST_CORES and (mixes_terms or weight < HIT):
            self.found.size += size + 1
            self.ranking[self.cores] = Ranked(weight + 1e-4 * size, start)
            self.cores += 1
        return 0

    cdef int shrink(self, Small rank) except -1 nogil:
        """Put a core that was found in `core`, minimal unless propagation cannot refute it."""
        cdef Small start = self.ranking[rank].item + 1, size = self.found.items[start - 1], at
        self.core.size = 0
        for at in range(size):
            add_small(&self.core, self.places[self.found.items[start + at]])
        cdef Small* core = self.core.items
        qsort(core, size, sizeof(Small), rising)
        self.traced.size = 0
        for at in range(size):
            core[at] = self.order[core[at]].item
            add_small(&self.traced, core[at])
        if size < 3:
            return 0
        self.core.size = self.keep_needed(0, size)
        if self.core.size < size and not self.conflicts_with(0, self.core.size):
            self.core.size = size
            for at in range(size):
                core[at] = self.traced.items[at]
        self.oracle.backtrack(0)
        return 0

    cdef Small keep_needed(self, Small begin, Small end) except -1 nogil:
        """A stretch of `core` conflicts with what is assumed. Move the candidates that are needed
        for that to its start, and return how many they are."""
        cdef Small middle = (begin + end) // 2, level = self.oracle.levels.size, at
        cdef Small early = 0, late = 0
        if end - begin == 1:
            return 1
        if not self.conflicts_with(begin, middle):
            late = self.keep_needed(middle, end)
        self.oracle.backtrack(level)
        if not late or not self.conflicts_with(middle, middle + late):
            early = self.keep_needed(begin, middle)
        self.oracle.backtrack(level)
        for at in range(late):
            self.core.items[begin + early + at] = self.core.items[middle + at]
        return early + late

    cdef int conflicts_with(self, Small begin, Small end) except -1 nogil:
        """Assume a stretch of `core` at one new level, and return whether that fails."""
        cdef Small at
        cdef Literal literal
        self.oracle.open_level()
        for at in range(begin, end):
            literal = self.unreached(self.core.items[at])
            if self.oracle.fails(literal):
                return 1
            if not self.oracle.holds(literal):
                self.oracle.push(literal, DECISION)
        return not self.oracle.propagate()

    cdef int shrink_by_search(self, Int work) except -1 nogil:
        """Try to refute `core` without each candidate in turn, from the last to the first."""
        cdef Small* core = self.core.items
        cdef Small tried = self.core.size - 1, at, kept, before
        while tried >= 0 and self.core.size > 1 and self.oracle.work < work:
            self.oracle.backtrack(tried)
            self.oracle.assumptions.size = 0
            for at in range(self.core.size):
                if at != tried:
                    add_literal(&self.oracle.assumptions, self.unreached(core[at]))
            self.oracle.assumed = self.oracle.assumptions.size
            if self.oracle.run(work, self.oracle.conflicts + SHRINKING_CONFLICTS) == REFUTED:
                self.core.size, before = self.oracle.failed_levels.size, 0
                qsort(self.oracle.failed_levels.items, self.core.size, sizeof(Small), rising)
                for kept in range(self.core.size):
                    at = self.oracle.failed_levels.items[kept] - 1
                    core[kept], before = core[at + (at >= tried)], before + (at < tried)
                tried = before
                self.oracle.backtrack(0)
            tried -= 1
        return self.release()
