"""Graphs as rows of bits, and maximal cliques grown greedily in them.

A graph's matrix is symmetric, and no vertex is its own neighbour.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Int, Word, lowest_bit


cdef inline Int ones(Word bits) noexcept nogil:
    bits -= (bits >> 1) & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL)
    return (((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


def adjacency(Int size, const Int[:, :] edges):
    result = np.zeros((size, size // 64 + 1), np.uint64)
    cdef Word[:, ::1] graph = result
    cdef Int edge, one, other
    with nogil:
        for edge in range(edges.shape[0]):
            one, other = edges[edge, 0], edges[edge, 1]
            if one != other:
                graph[one, other >> 6] |= (<Word>1) << (other & 63)
                graph[other, one >> 6] |= (<Word>1) << (one & 63)
    return result


def densest_last(const Word[:, ::1] graph):
    result = np.empty(graph.shape[0], np.int64)
    cdef Int[::1] order = result, degrees = np.zeros(graph.shape[0], np.int64)
    cdef Int place, vertex, densest, word
    cdef Word bits
    with nogil:
        for vertex in range(graph.shape[0]):
            for word in range(graph.shape[1]):
                degrees[vertex] += ones(graph[vertex, word])
        for place in range(graph.shape[0] - 1, -1, -1):
            densest = 0
            for vertex in range(graph.shape[0]):
                densest = vertex if degrees[vertex] > degrees[densest] else densest
            order[place], degrees[densest] = densest, -1
            for word in range(graph.shape[1]):
                bits = graph[densest, word]
                while bits:
                    degrees[64 * word + lowest_bit(bits)] -= 1
                    bits &= bits - 1
    return result


@cython.final
cdef class Cliques:
    cdef const Word[:, ::1] graph
    cdef Int[::1] members  # of the clique that is being grown
    cdef Word[::1] candidates  # the vertices adjacent to all of them
    cdef Int[::1] used  # the words of `candidates` that were not 0 at the start

    def __init__(self, graph):
        self.graph, self.candidates = graph, np.empty(graph.shape[1], np.uint64)
        self.members, self.used = np.empty((2, len(graph) + 1), np.int64)

    def grow(self, Int root, const Word[::1] among, const Word[::1] preferred,
             const Int[::1] weights):
        return np.array(self.members[:self.grown(root, among, preferred, weights)])

    def cover(self, Int root, Word[:, ::1] uncovered, const Int[::1] weights):
        cdef Int word, size, one, other
        cdef list cliques = []
        for word in range(uncovered.shape[1]):
            while uncovered[root, word]:
                size = self.grown(root, self.graph[root], uncovered[root], weights)
                cliques.append([self.members[one] for one in range(size)])
                for one in range(size):
                    for other in range(size):
                        other = self.members[other]
                        uncovered[self.members[one], other >> 6] &= ~((<Word>1) << (other & 63))
        return cliques

    cdef Int grown(self, Int root, const Word[::1] among, const Word[::1] preferred,
                   const Int[::1] weights):
        """Fill `members`, and return how many there are."""
        cdef Int size = 1, count = 0, vertex = root, word, at, other, best, degree, densest
        cdef Word bits, wanted
        with nogil:
            self.members[0] = root
            for word in range(self.graph.shape[1]):
                self.candidates[word] = self.graph[root, word] & among[word]
                self.used[count] = word
                count += self.candidates[word] != 0
            while True:
                wanted, best, densest = 0, -1, -1
                for at in range(count):
                    wanted |= self.candidates[self.used[at]] & preferred[self.used[at]]
                for at in range(count):
                    word = self.used[at]
                    bits = self.candidates[word] & (preferred[word] if wanted else ~<Word>0)
                    while bits:
                        vertex, degree = 64 * word + lowest_bit(bits), 0
                        bits &= bits - 1
                        if best >= 0 and weights[vertex] < weights[best]:
                            continue
                        for other in range(count):
                            other = self.used[other]
                            degree += ones(self.graph[vertex, other] & self.candidates[other])
                        if best < 0 or weights[vertex] > weights[best] or degree >= densest:
                            best, densest = vertex, degree
                if best < 0:
                    break
                self.members[size] = best
                size += 1
                for at in range(count):
                    self.candidates[self.used[at]] &= self.graph[best, self.used[at]]
        return size
