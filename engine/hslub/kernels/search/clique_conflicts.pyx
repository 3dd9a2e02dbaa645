"""MaxSAT reasoning on a cover by cliques (Li and Quan 2010; Li, Jiang and Manyà 2017).

An independent set gains a clique's weight if it takes one of its vertices, so each clique is a soft
clause. Suppose that one more vertex is taken. Its neighbours are removed, a clique with one vertex
left must take that one, and so on. If some clique is left empty, then the vertex and the cliques
that led there cannot all gain. The least of their weights is taken from each of them, and the
vertex adds that much less to the bound.

Between two calls of `absorb`, every vertex of a clique is alive.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport lowest_bit

CLIQUE = np.dtype([(field, np.int64) for field in ("start", "end", "weight", "alive", "stamp")])
ENTRY = np.dtype([(field, np.int64) for field in ("vertex", "clique", "next")])


@cython.final
cdef class CliqueConflicts:
    def __init__(self, graph):
        count, self.words = graph.shape
        self.graph, self.alive = graph, np.zeros(self.words, np.uint64)
        self.cliques, self.entries = np.zeros(count + 1, CLIQUE), np.zeros(16 * count, ENTRY)
        self.last_entries, self.removed, self.reasons = np.zeros((3, count), np.int64)
        self.singletons, self.units, self.involved = np.zeros((3, count + 1), np.int64)

    cdef void clear(self) noexcept nogil:
        cdef Int word
        self.clique_count = self.entry_count = self.singleton_count = 0
        for word in range(self.words):
            self.alive[word] = 0

    cdef void add(self, const Int* vertices, Int size, Int weight) noexcept nogil:
        """If there is room. Leaving a clique out only hides some conflicts."""
        cdef Int start = self.entry_count, at, vertex
        if start + size > self.entries.shape[0]:
            return
        for at in range(size):
            vertex = vertices[at]
            self.entries[start + at] = Entry(
                vertex, self.clique_count,
                self.last_entries[vertex] if self.is_alive(vertex) else -1,
            )
            self.last_entries[vertex] = start + at
            self.alive[vertex >> 6] |= (<Word>1) << (vertex & 63)
        self.cliques[self.clique_count] = Clique(start, start + size, weight, size, 0)
        self.singletons[self.singleton_count] = self.clique_count
        self.singleton_count += size == 1
        self.clique_count, self.entry_count = self.clique_count + 1, start + size

    cdef Int absorb(self, Int vertex, Int weight) noexcept nogil:
        """Returns how much of a vertex's weight the conflicts with it make up for."""
        cdef Int left = weight, emptied = 0, least, at
        while left and emptied >= 0:
            emptied = self.propagate(vertex)
            if emptied >= 0:
                self.explain(emptied)
                least = left
                for at in range(self.involved_count):
                    least = min(least, self.cliques[self.involved[at]].weight)
                for at in range(self.involved_count):
                    self.cliques[self.involved[at]].weight -= least
                left -= least
            self.restore()
        return weight - left

    cdef Int take(self, Int vertex, Int reason) noexcept nogil:
        """Remove its neighbours. Returns a clique that this empties, or -1."""
        cdef const Word* neighbours = &self.graph[vertex, 0]
        cdef Int word, other, entry, number, emptied = -1
        cdef Clique* clique
        cdef Word bits
        self.work += self.words + 2
        for word in range(self.words):
            bits = neighbours[word] & self.alive[word]
            self.alive[word] ^= bits
            while bits:
                other, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
                self.removed[self.removed_count], self.reasons[other] = other, reason
                self.removed_count += 1
                entry = self.last_entries[other]
                while entry >= 0:
                    number, entry = self.entries[entry].clique, self.entries[entry].next
                    clique = &self.cliques[number]
                    clique.alive -= 1
                    self.work += 4
                    if clique.weight and clique.alive < 2:
                        if clique.alive:
                            self.units[self.unit_count] = number
                            self.unit_count += 1
                        else:
                            emptied = number
            if emptied >= 0:
                break
        return emptied

    cdef Int propagate(self, Int vertex) noexcept nogil:
        """Take a vertex, and all that are then forced. Returns an empty clique, or -1."""
        cdef Int emptied, number, entry, at
        self.unit_count = 0
        for at in range(self.singleton_count):
            self.units[self.unit_count] = self.singletons[at]
            self.unit_count += self.cliques[self.singletons[at]].weight > 0
        emptied, at = self.take(vertex, -1), 0
        while emptied < 0 and at < self.unit_count:
            number, at = self.units[at], at + 1
            entry = self.cliques[number].start
            while not self.is_alive(self.entries[entry].vertex):
                entry += 1
            emptied = self.take(self.entries[entry].vertex, number)
        return emptied

    cdef void explain(self, Int emptied) noexcept nogil:
        """List it in `involved`, with the cliques that removed its vertices, and so on."""
        cdef Int at = 0, clique, entry, vertex, reason
        self.stamp += 1
        self.involved[0], self.involved_count, self.cliques[emptied].stamp = emptied, 1, self.stamp
        while at < self.involved_count:
            clique, at = self.involved[at], at + 1
            for entry in range(self.cliques[clique].start, self.cliques[clique].end):
                vertex = self.entries[entry].vertex
                reason = -1 if self.is_alive(vertex) else self.reasons[vertex]
                if reason >= 0 and self.cliques[reason].stamp != self.stamp:
                    self.involved[self.involved_count] = reason
                    self.cliques[reason].stamp = self.stamp
                    self.involved_count += 1

    cdef void restore(self) noexcept nogil:
        """Bring back the removed vertices."""
        cdef Int vertex, entry
        while self.removed_count:
            self.removed_count -= 1
            vertex = self.removed[self.removed_count]
            self.alive[vertex >> 6] |= (<Word>1) << (vertex & 63)
            entry = self.last_entries[vertex]
            while entry >= 0:
                self.cliques[self.entries[entry].clique].alive += 1
                entry = self.entries[entry].next
