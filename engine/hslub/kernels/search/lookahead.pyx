"""Branch and bound on weighted clauses, bounded by the cores that unit propagation finds.

At each node, soft clauses are propagated as if they were hard. Those behind a conflict are a core:
its least weight goes to the bound and is taken off each, and the rest go on. Literals that fail
give more (Li, Manya and Planes's MaxSatz; Kuegel's akmaxsat). No weight is counted in two cores,
so their sum is a lower bound.

Literal 2v + a says that variable v takes value a. Clause l, for each literal l, is its unit clause.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.search.depth_first cimport TAKES, DepthFirst, decision, value_of, variable_of

cdef enum:
    NONE = -1
    LONG = -1
    PROBE = -2

ctypedef struct Use:
    int one  # the clause's other literals; `never` pads, and LONG stands for more than two
    int other
    int clause

USE = np.dtype([(name, np.intc) for name in ("one", "other", "clause")])


@cython.final
cdef class Lookahead(DepthFirst):
    # The clauses of two or more literals. Clause c is numbered `never + c`, after the unit ones.
    cdef const Int[::1] starts, literals
    cdef Int[::1] full_weights
    cdef Int never  # the number of literals, and so a literal that never holds
    cdef Int hard  # the weight of a hard clause
    # The node, which is restored on backtracking.
    cdef Int[::1] assigned  # by literal: whether it holds
    cdef Int[::1] units  # by literal: the weight of its unit clause
    cdef Int[::1] open_clauses  # the first `open_count` have two or more literals left
    cdef Int open_count, contradicted
    cdef Int paid  # the weight of the clauses that the node breaks
    # By literal, made anew by `reduce`: its open clauses, their weight, how many are binary, and
    # its score for branching.
    cdef const Int[::1] use_starts
    cdef Int[::1] use_ends, literal_weight, binary_count
    cdef Use[::1] uses
    cdef double[::1] scores
    cdef double unit  # 1 over the mean soft weight
    # The lookahead, which is retracted at the end of each node.
    cdef Int bound  # `paid`, and the weight of the cores found
    cdef Int[::1] weights  # by clause: what the cores have left of its weight
    cdef Int[::1] order  # the unit clauses, in the order that they are propagated
    cdef Flag[::1] holds  # by literal: whether propagation has implied it
    cdef Int[::1] reasons  # by literal: a clause, PROBE, or -3 - the number of a set
    cdef Int[::1] implied, segments  # those literals, and where each one's propagation began
    cdef Int implied_count
    cdef Int[::1] set_starts, set_clauses  # the sets of clauses that each refuted a probe
    cdef Int set_count
    # The core that is being collected.
    cdef Int[::1] core, stack
    cdef Flag[::1] in_core, explained  # by clause; by literal
    cdef Int core_size

    def __init__(self, units, starts, literals, weights, constant, gap):
        self.never = never = len(units)
        super().__init__(np.full(never // 2, 2), constant)
        self._lower_cutoff(constant + gap)
        self.starts, self.literals, self.hard = starts, literals, gap
        self.full_weights, self.units = np.minimum(weights, gap), np.minimum(units, gap)
        self.weights = np.zeros(never + len(weights), np.int64)
        self.open_clauses, self.open_count = np.arange(len(weights)), len(weights)
        self.use_starts = np.append(0, np.bincount(literals, minlength=never).cumsum())
        self.uses = np.zeros(len(literals) + 1, USE)
        self.assigned, self.use_ends = np.zeros((2, never + 2), np.int64)
        self.literal_weight, self.binary_count = np.zeros((2, never + 2), np.int64)
        self.holds, self.explained = np.zeros((2, never + 2), bool)
        self.in_core, self.scores = np.zeros(len(self.weights), bool), np.zeros(never)
        self.implied, self.reasons, self.segments, self.stack, self.order, self.set_starts = (
            np.zeros((6, never + 2), np.int64)
        )
        self.core = np.zeros(len(self.weights) + 1, np.int64)
        self.set_clauses = np.zeros(8 * len(self.weights), np.int64)
        soft = weights[weights < gap]
        self.unit = 1 / (soft.mean() if len(soft) else 1)

    cdef void decide(self, Int chosen) noexcept nogil:
        self.assign((2 * variable_of(chosen) + value_of(chosen)) ^ (chosen & 1))

    cdef void assign(self, Int literal) noexcept nogil:
        if self.assigned[literal ^ 1]:
            self.put(&self.contradicted, 1)
        elif not self.assigned[literal]:
            self.put(&self.assigned[literal], 1)
            self.put(&self.paid, min(self.paid + self.units[literal ^ 1], self.hard))

    cdef void reduce(self) noexcept nogil:
        """Close the clauses that hold or have under two literals left, and index the others."""
        cdef Int left = self.open_count, at, clause, item, size, literal, weight, place
        cdef Int found[4]
        cdef double score
        cdef Use* use
        for literal in range(self.never):
            self.use_ends[literal], self.scores[literal] = self.use_starts[literal], 0
            self.literal_weight[literal] = self.binary_count[literal] = 0
        self.work += 10 * left + 2 * self.never
        for at in range(left - 1, -1, -1):
            clause, size = self.open_clauses[at], 0
            weight = self.weights[self.never + clause] = self.full_weights[clause]
            for item in range(self.starts[clause], self.starts[clause + 1]):
                literal = self.literals[item]
                if self.assigned[literal]:
                    size = -1
                    break
                found[min(size, 3)] = literal
                size += not self.assigned[literal ^ 1]
            if size < 2:
                left -= 1
                self.open_clauses[at], self.open_clauses[left] = self.open_clauses[left], clause
                if size == 1:
                    self.put(&self.units[found[0]], min(self.units[found[0]] + weight, self.hard))
                elif not size:
                    self.put(&self.paid, min(self.paid + weight, self.hard))
                continue
            score = min(weight * self.unit, 4) * (4.0 if size == 2 else 1.0 if size == 3 else 0.25)
            place = 0
            for item in range(self.starts[clause], self.starts[clause + 1]):
                literal = self.literals[item]
                if self.assigned[literal ^ 1]:
                    continue
                use = &self.uses[self.use_ends[literal]]
                use.clause, use.one = self.never + clause, LONG if size > 3 else found[place == 0]
                use.other = found[2 - (place == 2)] if size == 3 else self.never
                self.use_ends[literal] += 1
                self.literal_weight[literal] = min(self.literal_weight[literal] + weight, self.hard)
                self.binary_count[literal] += size == 2
                self.scores[literal] += score
                place += 1
        self.put(&self.open_count, left)

    cdef bint force(self) noexcept nogil:
        """Assign the literals whose units alone would close the gap, or outweigh all against."""
        cdef Int literal, least
        cdef bint any = False
        for literal in range(0, self.never, 2):
            least = min(self.units[literal], self.units[literal + 1])
            if least and not self.assigned[literal] and not self.assigned[literal + 1]:
                self.put(&self.paid, min(self.paid + least, self.hard))
                self.put(&self.units[literal], self.units[literal] - least)
                self.put(&self.units[literal + 1], self.units[literal + 1] - least)
        for literal in range(self.never):
            if self.assigned[literal] or self.assigned[literal ^ 1]:
                continue
            if self.paid + self.units[literal] >= self.cutoff or (
                self.entered and self.literal_weight[literal ^ 1] <= self.units[literal]
                and not self.units[literal ^ 1]
            ):
                self.assign(literal)
                any = True
        return any

    cdef inline void imply(self, Int literal, Int reason) noexcept nogil:
        self.holds[literal], self.reasons[literal] = True, reason
        self.implied[self.implied_count] = literal
        self.implied_count += 1

    cdef void retract(self, Int count) noexcept nogil:
        while self.implied_count > count:
            self.implied_count -= 1
            self.holds[self.implied[self.implied_count]] = False
            if self.reasons[self.implied[self.implied_count]] < PROBE:
                self.set_count -= 1

    cdef Int propagate(self, Int literal, Int reason) noexcept nogil:
        """Take a literal as given, with all that follows. Returns a clause broken, if one is."""
        cdef Int begin = self.implied_count, head = begin, at, last, item, clause
        cdef Use* use
        self.imply(literal, reason)
        self.segments[begin] = begin
        if self.weights[literal ^ 1]:
            return literal ^ 1
        while head < self.implied_count:
            literal = self.implied[head] ^ 1
            head += 1
            self.work += 2 * (self.use_ends[literal] - self.use_starts[literal]) + 4
            for at in range(self.use_starts[literal], self.use_ends[literal]):
                use = &self.uses[at]
                if use.one == LONG:
                    clause, last = use.clause - self.never, self.never
                    for item in range(self.starts[clause], self.starts[clause + 1]):
                        item = self.literals[item]
                        if not (self.holds[item ^ 1] or self.assigned[item ^ 1]):
                            last = item if last == self.never else NONE
                    if last == NONE:
                        continue
                elif self.holds[use.other ^ 1]:
                    last = use.one
                elif self.holds[use.one ^ 1]:
                    last = use.other
                else:
                    continue
                if self.holds[last] or not self.weights[use.clause]:
                    continue
                if self.holds[last ^ 1]:
                    return use.clause
                self.segments[self.implied_count] = begin
                self.imply(last, use.clause)
                if self.weights[last ^ 1]:
                    return last ^ 1
        return NONE

    cdef inline void add_to_core(self, Int clause) noexcept nogil:
        if not self.in_core[clause]:
            self.in_core[clause], self.core[self.core_size] = True, clause
            self.core_size += 1

    cdef void explain(self, Int clause) noexcept nogil:
        """Add a broken clause to the core, with all that broke it."""
        cdef Int size = 0, head = 0, at, literal
        while True:
            if clause < PROBE:  # a set that refuted the opposite literal
                for at in range(self.set_starts[-3 - clause], self.set_starts[-2 - clause]):
                    self.add_to_core(self.set_clauses[at])
            elif 0 <= clause < self.never:
                self.add_to_core(clause)
                if not head:
                    self.explained[clause ^ 1], self.stack[0], size = True, clause ^ 1, 1
            elif clause != PROBE:
                self.add_to_core(clause)
                clause -= self.never
                for at in range(self.starts[clause], self.starts[clause + 1]):
                    literal = self.literals[at] ^ 1
                    if self.holds[literal] and not self.explained[literal]:
                        self.explained[literal], self.stack[size] = True, literal
                        size += 1
            if head == size:
                break
            clause = self.reasons[self.stack[head]]
            head += 1
        for at in range(size):
            self.explained[self.stack[at]] = False
        self.work += 8 * size

    cdef Int pay_core(self) noexcept nogil:
        """Move the core's least weight to the bound, and retract what rested on a spent clause.

        Returns how many implied literals are left.
        """
        cdef Int least = self.hard, at, reason, item
        cdef bint spent = False
        for at in range(self.core_size):
            least = min(least, self.weights[self.core[at]])
        for at in range(self.core_size):
            self.in_core[self.core[at]] = False
            if self.weights[self.core[at]] < self.hard - self.paid:  # else no solution pays it
                self.weights[self.core[at]] -= least
        self.bound, self.core_size = self.bound + least, 0
        for at in range(self.implied_count):
            reason = self.reasons[self.implied[at]]
            if reason < PROBE:
                for item in range(self.set_starts[-3 - reason], self.set_starts[-2 - reason]):
                    spent |= not self.weights[self.set_clauses[item]]
            if spent or reason >= 0 and not self.weights[reason]:
                self.retract(self.segments[at])
                break
        return self.implied_count

    cdef bint conflict(self, Int literal, Int reason) noexcept nogil:
        """Propagate, and pay for the core if that breaks a clause."""
        cdef Int begin = self.implied_count, broken = self.propagate(literal, reason)
        if broken == NONE:
            return False
        self.explain(broken)
        self.retract(begin)
        self.pay_core()
        return True

    cdef void saturate(self, Int units) noexcept nogil:
        """Propagate all the unit clauses that have weight left, paying for each conflict."""
        cdef Int at = 0, literal, before
        while at < units and self.bound < self.cutoff:
            literal, before = self.order[at], self.implied_count
            if not self.weights[literal] or self.holds[literal]:
                at += 1
            elif self.conflict(literal, literal) and self.implied_count < before:
                at = 0

    cdef bint probe(self, Int literal) noexcept nogil:
        """Probe a literal. If it fails, its opposite is implied by the clauses that say so."""
        cdef Int begin = self.implied_count, broken = self.propagate(literal, PROBE), at
        if broken != NONE:
            self.explain(broken)
        self.retract(begin)
        if broken == NONE:
            return False
        begin = self.set_starts[self.set_count]
        cdef bint fits = begin + self.core_size <= self.set_clauses.shape[0]
        for at in range(self.core_size):
            self.in_core[self.core[at]] = False
            if fits:
                self.set_clauses[begin + at] = self.core[at]
        self.set_starts[self.set_count + 1], self.core_size = begin + self.core_size, 0
        self.set_count += fits
        return fits and self.conflict(literal ^ 1, -2 - self.set_count)

    cdef Int evaluate(self) noexcept nogil:
        cdef Int literal, units = 0, at, binaries
        while not self.contradicted and self.paid < self.cutoff:
            self.reduce()
            if not self.force():
                break
        if self.contradicted or self.paid >= self.cutoff:
            return self.cutoff
        self.bound, self.holds[self.never + 1] = self.paid, True
        for literal in range(self.never):
            at = self.assigned[literal] or self.assigned[literal ^ 1]
            self.weights[literal] = 0 if at else self.units[literal]
            if self.weights[literal]:
                at, binaries = units, self.binary_count[literal ^ 1]
                while at and self.binary_count[self.order[at - 1] ^ 1] < binaries:
                    self.order[at] = self.order[at - 1]
                    at -= 1
                self.order[at] = literal
                units += 1
        self.saturate(units)
        for literal in range(0, self.never, 2):
            literal += self.binary_count[literal] > self.binary_count[literal + 1]
            while self.bound < self.cutoff and self.binary_count[literal ^ 1] > 1:
                if self.holds[literal] or self.holds[literal ^ 1] or not self.probe(literal):
                    break
                self.saturate(units)
        self.retract(0)
        return self.bound

    cdef Int choose(self) noexcept nogil:
        cdef Int literal, chosen = -1
        cdef double best = -1, one, other
        cdef bint forced = False
        for literal in range(self.never):
            if self.weights[literal] and self.bound + self.weights[literal] >= self.cutoff:
                self.assign(literal)
                forced = True
        if forced:
            return -2
        for literal in range(0, self.never, 2):
            if not self.assigned[literal] and not self.assigned[literal + 1]:
                one = self.scores[literal] + 2 * min(self.units[literal] * self.unit, 20)
                other = self.scores[literal + 1] + 2 * min(self.units[literal + 1] * self.unit, 20)
                if one * other + one + other > best:
                    chosen, best = literal + (other > one), one * other + one + other
        if chosen >= 0:
            return decision(chosen >> 1, chosen & 1, TAKES)
        for literal in range(self.never // 2):
            self.values[literal] = self.assigned[2 * literal + 1]
        self.found = True
        return -1
