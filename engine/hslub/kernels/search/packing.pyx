"""Branch and bound on bit sets for a heaviest independent set (Tomita; San Segundo).

An independent set has at most one vertex of any clique. So covering the candidates with cliques
bounds what they can still gain. A vertex's weight may be split among several cliques (Babel), and
the parts always add up to its weight. Conflicts among the cliques then absorb further vertices,
which leaves fewer to branch on.
"""

import numpy as np

from hslub.kernels.common cimport Int, Word, lowest_bit
from hslub.kernels.search.clique_conflicts cimport CliqueConflicts
from hslub.kernels.search.depth_first cimport TAKES, DepthFirst, decision, value_of, variable_of

cdef double DENSEST = 0.4  # share of the pairs in conflict, beyond which absorbing does not pay

cdef enum:
    TRIES = 2  # vertices that may fail to be absorbed, and as many more for each that is


cdef class Packing(DepthFirst):
    # The graph, by vertex.
    cdef const Word[:, ::1] conflicts  # its neighbours, as a bit set of `words` words
    cdef const Int[::1] weights  # what it costs to leave it out
    cdef const Int[::1] variables, taken_values  # its variable, and the value that takes it
    cdef const Int[::1] vertices  # by variable
    cdef Int words
    cdef bint uniform  # whether all weights are equal
    cdef bint absorbs  # whether the graph is sparse enough for that
    # The node. Its level is the number of vertices taken.
    cdef Int level, contradicted
    cdef Int paid  # the weight of all vertices that are not taken
    # By level.
    cdef Int[::1] chosen  # the vertex that was taken there
    cdef Int[:, ::1] candidates  # a bit set of the vertices that can still be taken
    cdef Int[:, ::1] branches, gains  # the vertices to branch on, and a bound on the gain with each
    cdef Int[::1] to_branch  # how many of those are left, or -1 before `cover`
    cdef Int[::1] covered  # the most that the candidates without a branch can gain
    # Scratch space for `cover`.
    cdef Int[::1] residues, clique  # by vertex, the weight not yet covered; the clique's vertices
    cdef Word[::1] uncovered, rest  # vertices with weight left; those that can join the clique
    cdef CliqueConflicts reasoning  # on the cliques that need no branch

    def __init__(self, conflicts, weights, variables, free, constant):
        count, self.words = len(weights), conflicts.shape[1]
        super().__init__(np.full(count, 2), constant)
        self.conflicts, self.weights = conflicts, weights
        self.variables, self.taken_values = variables, free
        self.vertices, self.paid = np.argsort(variables), weights.sum()
        self.uniform = weights.min() == weights.max()
        candidates = np.zeros((count + 1, self.words), np.int64)
        bits = np.arange(64 * self.words) < count
        candidates[0] = np.packbits(bits, bitorder="little").view("<i8")
        self.candidates = candidates
        self.branches, self.gains = np.empty((2, count + 1, count), np.int64)
        self.covered, self.chosen, self.residues, self.clique = np.zeros((4, count + 1), np.int64)
        self.to_branch = np.full(count + 1, -1, np.int64)
        self.uncovered, self.rest = np.empty((2, self.words), np.uint64)
        self.absorbs = np.bitwise_count(conflicts).sum() <= DENSEST * count * count
        self.reasoning = CliqueConflicts(conflicts)

    cdef void decide(self, Int chosen) noexcept nogil:
        cdef Int variable = variable_of(chosen), vertex = self.vertices[variable]
        cdef Int level = self.level
        cdef Int* word = &self.candidates[level, vertex >> 6]
        cdef Int bit = <Int>((<Word>1) << (vertex & 63)), waiting = self.to_branch[level], at
        cdef bint taken = (value_of(chosen) == self.taken_values[variable]) != (chosen & 1)
        cdef bint next_in_turn
        if not word[0] & bit:
            if taken:
                self.put(&self.contradicted, 1)
        elif taken:
            for at in range(self.words):
                self.candidates[level + 1, at] = self.candidates[level, at]
                self.candidates[level + 1, at] &= ~self.conflicts[vertex, at]
            self.candidates[level + 1, vertex >> 6] &= ~bit
            self.chosen[level], self.to_branch[level + 1] = vertex, -1
            self.put(&self.level, level + 1)
            self.put(&self.paid, self.paid - self.weights[vertex])
        else:
            self.put(word, word[0] & ~bit)
            next_in_turn = waiting > 0 and self.branches[level, waiting - 1] == vertex
            self.put(&self.to_branch[level], waiting - 1 if next_in_turn else -1)

    cdef void undo(self, Int mark) noexcept nogil:
        DepthFirst.undo(self, mark)
        if not self.depth:  # a level's cover is not on the trail
            self.to_branch[0] = -1

    cdef Int evaluate(self) noexcept nogil:
        cdef Int level = self.level
        if self.contradicted:
            return self.cutoff
        if self.to_branch[level] < 0:
            self.cover(self.paid - self.cutoff)
        if self.to_branch[level]:
            return self.paid - self.gains[level, self.to_branch[level] - 1]
        return self.paid - self.covered[level]

    cdef void cover(self, Int needless) noexcept nogil:
        """Vertices that together gain no more than `needless` need no branch. Each other is listed
        with the most that it and those before it can gain."""
        cdef Int level = self.level, gain = 0, count = 0, at, word, vertex, size, least
        cdef Word bits
        for word in range(self.words):
            bits = self.uncovered[word] = self.candidates[level, word]
            while bits:
                vertex = 64 * word + lowest_bit(bits)
                self.residues[vertex] = self.weights[vertex]
                bits &= bits - 1
        self.reasoning.clear()
        size = self.next_clique()
        while self.absorbs and size and gain + self.least_residue(size) <= needless:
            least = self.least_residue(size)
            self.reasoning.add(&self.clique[0], size, least)
            gain += least
            for at in range(size):
                self.reduce(self.clique[at], least)
            size = self.next_clique()
        self.covered[level] = gain
        if size and gain:
            self.absorb()
            size = self.next_clique()
        while size:
            least = self.least_residue(size)
            gain += least
            for at in range(size):
                if not self.reduce(self.clique[at], least):
                    continue
                if gain > needless:
                    self.branches[level, count], self.gains[level, count] = self.clique[at], gain
                    count += 1
                else:
                    self.covered[level] = gain
            size = self.next_clique()
        self.to_branch[level] = count

    cdef Int next_clique(self) noexcept nogil:
        """Fill `clique` greedily with uncovered vertices, and return its size."""
        cdef Int words = self.words, size = 0, word, at, vertex
        cdef Word* rest = &self.rest[0]
        cdef const Word* neighbours
        cdef Word bits
        for word in range(words):
            rest[word] = self.uncovered[word]
        for word in range(words):
            bits = rest[word]
            while bits:
                vertex = 64 * word + lowest_bit(bits)
                self.clique[size], neighbours = vertex, &self.conflicts[vertex, 0]
                size += 1
                bits &= neighbours[word]
                for at in range(word + 1, words):
                    rest[at] &= neighbours[at]
        self.work += size * (words + 4)
        return size

    cdef inline Int least_residue(self, Int size) noexcept nogil:
        cdef Int least = self.residues[self.clique[0]], at
        for at in range(1, 1 if self.uniform else size):
            least = min(least, self.residues[self.clique[at]])
        return least

    cdef inline bint reduce(self, Int vertex, Int weight) noexcept nogil:
        """Cover some of its weight. Returns whether none is left."""
        self.residues[vertex] -= weight
        if self.residues[vertex]:
            return False
        self.uncovered[vertex >> 6] ^= (<Word>1) << (vertex & 63)
        return True

    cdef void absorb(self) noexcept nogil:
        """Cover further weight for nothing, by conflicts among the cliques so far."""
        cdef Int word, vertex, absorbed, tries = TRIES
        cdef Word bits
        for word in range(self.words):
            bits = self.uncovered[word]
            while bits and tries > 0:
                vertex, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
                absorbed = self.reasoning.absorb(vertex, self.residues[vertex])
                tries += TRIES if self.reduce(vertex, absorbed) else -1
        self.work, self.reasoning.work = self.work + self.reasoning.work, 0

    cdef Int choose(self) noexcept nogil:
        cdef Int level = self.level, at, variable
        if self.to_branch[level]:
            variable = self.variables[self.branches[level, self.to_branch[level] - 1]]
            self.portion = 2.0 / (self.to_branch[level] + 3)
            return decision(variable, self.taken_values[variable], TAKES)
        for variable in range(self.values.shape[0]):
            self.values[variable] = 1 - self.taken_values[variable]
        for at in range(level):
            self.values[self.variables[self.chosen[at]]] ^= 1
        self.found = True
        return -1
