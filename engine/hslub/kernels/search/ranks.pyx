"""Rank inequalities as rows of the relaxation: of a set of literals at most one holds, or two.

The first are cliques of conflicts. In the second every three hold a conflicting pair or are a
forbidden triple (Ribeiro, Constantino and Lorena 2010). Each set is grown greedily, from the
literals with the highest values in the relaxation. Every such row holds for every solution.
"""

cimport cython

import numpy as np

from hslub.kernels.incidence import by_key

from hslub.kernels.search.branch_and_cut cimport BranchAndCut
from hslub.kernels.common cimport Int, Word, below, lowest_bit, uniform
from hslub.kernels.heap cimport Heap

cdef double SOME = 0.01
cdef double VIOLATED = 0.03
cdef double NOISE = 0.02

cdef enum:
    WORK = 20000000  # in one round, for each rank
    LARGEST = 150  # literals in a row


cdef inline bint has(const Word* bits, Int vertex) noexcept nogil:
    return bits[vertex >> 6] >> (vertex & 63) & 1


cdef inline Word bit(Int vertex) noexcept nogil:
    return (<Word>1) << (vertex & 63)


@cython.final
cdef class Ranks(BranchAndCut):
    cdef const Int[::1] vertices  # each one's literal: 2 * column + value
    cdef Word[:, ::1] graph  # by vertex: those that it conflicts with, in `words` words
    cdef Int words
    cdef const Int[::1] triples  # the forbidden ones, end to end
    cdef const Int[::1] place_starts, places  # where each vertex is in `triples`
    cdef double[::1] lp_values  # by vertex
    cdef Int[::1] ranked  # the `ranked_count` vertices whose value is not 0, the highest first
    cdef Int ranked_count
    cdef Heap heap
    # The set that is being grown: its `size` members, who can join them, and its row.
    cdef Int[::1] members, columns, signs
    cdef Word[::1] candidates, blocked
    cdef Int size
    cdef Word random

    def __init__(self, domains, literals, program, conflicts, seed=0):
        spare = 2 * len(program.costs) + 500
        super().__init__(domains, literals, program, spare, 40 * spare, seed)
        count = len(conflicts.literals)
        self.vertices, self.triples, self.random = conflicts.literals, conflicts.triples, seed
        self.place_starts, self.places = by_key(conflicts.triples, count)
        self.words = (count + 63) // 64
        self.graph = np.zeros((count, self.words), np.uint64)
        self.candidates, self.blocked = np.zeros((2, self.words), np.uint64)
        self.members, self.columns, self.signs = np.zeros((3, LARGEST), np.int64)
        self.ranked, self.lp_values = np.zeros(count, np.int64), np.zeros(count)
        self.heap = Heap(count)
        self.join(conflicts.starts, conflicts.members)

    cdef void join(self, const Int[::1] starts, const Int[::1] members) noexcept nogil:
        cdef Int group, at, word
        for group in range(starts.shape[0] - 1):
            self.candidates[:] = 0
            for at in range(starts[group], starts[group + 1]):
                self.candidates[members[at] >> 6] |= bit(members[at])
            for at in range(starts[group], starts[group + 1]):
                for word in range(self.words):
                    self.graph[members[at], word] |= self.candidates[word]
                self.graph[members[at], members[at] >> 6] &= ~bit(members[at])

    cdef Int separate(self) noexcept nogil:
        """Cliques first, since they are the stronger."""
        cdef Int added = 0, work = self.work + WORK, count = self.triples.shape[0] // 3, at, first
        self.rank_vertices()
        for at in range(self.ranked_count):
            if self.lp_values[self.ranked[at]] < 1 - SOME and self.work < work:
                added += self.grow_set(&self.ranked[at], 1)
        work, first = self.work + WORK, below(&self.random, count)
        for at in range(count if 20 * added < self.ranked_count else 0):
            at = 3 * ((first + at) % count)
            if self.work < work and self.is_tight(&self.triples[at]):
                added += self.grow_set(&self.triples[at], 2)
        self.work += count
        return added

    cdef void rank_vertices(self) noexcept nogil:
        cdef Int vertex
        cdef double x
        for vertex in range(self.vertices.shape[0]):
            x = self.lp.x[self.vertices[vertex] >> 1]
            self.lp_values[vertex] = x if self.vertices[vertex] & 1 else 1 - x
            if self.lp_values[vertex] > SOME:
                self.heap.put(vertex, NOISE * uniform(&self.random) - self.lp_values[vertex])
        self.ranked_count = self.heap.size
        for vertex in range(self.ranked_count):
            self.ranked[vertex] = self.heap.pop()
        self.work += self.vertices.shape[0] + 20 * self.ranked_count

    cdef bint is_tight(self, const Int* triple) noexcept nogil:
        cdef double a = self.lp_values[triple[0]], b = self.lp_values[triple[1]]
        cdef double c = self.lp_values[triple[2]]
        return a + b + c > (0.9 if min(a, b, c) > SOME else 1.2)

    cdef bint grow_set(self, const Int* seeds, Int rank) noexcept nogil:
        """From a vertex or a triple. Returns whether that gave a new row which is violated."""
        cdef Int at, word, first = below(&self.random, self.words), bound = -rank, literal
        cdef double total = 0
        self.size = 0
        self.candidates[:] = ~<Word>0
        for at in range(2 * rank - 1):
            total += self.take(seeds[at], rank)
        for at in range(self.ranked_count):
            if has(&self.candidates[0], self.ranked[at]) and self.size < LARGEST:
                total += self.take(self.ranked[at], rank)
        self.work += self.ranked_count
        if total < rank + VIOLATED:
            return False
        for word in range(self.words):
            word = (first + word) % self.words
            while self.candidates[word] and self.size < LARGEST:
                at = 64 * word + lowest_bit(self.candidates[word])
                if at >= self.vertices.shape[0]:
                    break
                self.take(at, rank)
        for at in range(self.size):
            literal = self.vertices[self.members[at]]
            self.columns[at], self.signs[at] = literal >> 1, 1 - 2 * (literal & 1)
            bound += not literal & 1
        return self.add_new_row(self.size, &self.columns[0], &self.signs[0], bound)

    cdef double take(self, Int vertex, Int rank) noexcept nogil:
        """Add a member. Each candidate that is left conflicts with any `rank` of the members."""
        cdef Int at, other, word, place
        cdef const Int* triple
        for word in range(self.words if rank == 1 else 0):
            self.candidates[word] &= self.graph[vertex, word]
        for at in range(self.size if rank == 2 else 0):
            other = self.members[at]
            if has(&self.graph[vertex, 0], other):
                continue
            for word in range(self.words):
                self.blocked[word] = self.graph[vertex, word] | self.graph[other, word]
            for place in range(self.place_starts[vertex], self.place_starts[vertex + 1]):
                triple = &self.triples[self.places[place] // 3 * 3]
                if other == triple[0] or other == triple[1] or other == triple[2]:
                    word = triple[0] + triple[1] + triple[2] - vertex - other
                    self.blocked[word >> 6] |= bit(word)
            for word in range(self.words):
                self.candidates[word] &= self.blocked[word]
            self.work += self.words + self.place_starts[vertex + 1] - self.place_starts[vertex]
        self.work += self.words
        self.candidates[vertex >> 6] &= ~bit(vertex)
        if vertex and self.vertices[vertex - 1] == self.vertices[vertex] ^ 1:
            self.candidates[(vertex - 1) >> 6] &= ~bit(vertex - 1)  # a row names a column only once
        elif vertex + 1 < self.vertices.shape[0]:
            if self.vertices[vertex + 1] == self.vertices[vertex] ^ 1:
                self.candidates[(vertex + 1) >> 6] &= ~bit(vertex + 1)
        self.members[self.size] = vertex
        self.size += 1
        return self.lp_values[vertex]
