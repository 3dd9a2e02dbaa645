"""Frustrated cycles as rows of the relaxation (Barahona and Mahjoub's odd-cycle inequalities).

An edge's column says that its two variables differ. Around any cycle an even number do, so of an
odd set of its edges and the rest, not all of the first can differ while none of the second do.
The most violated such rows are shortest paths in a graph that holds each variable twice.
"""

cimport cython

import numpy as np

from hslub.kernels.incidence import by_key

from hslub.kernels.search.branch_and_cut cimport BranchAndCut
from hslub.kernels.common cimport Int
from hslub.kernels.heap cimport Heap

cdef double LENGTH = 1e-4  # added to each edge, so that short cycles are preferred
cdef double VIOLATED = 0.98

cdef enum:
    WORK = 30000000  # in one round


@cython.final
cdef class Cycles(BranchAndCut):
    cdef Int count  # of the variables, whose columns come before those of the edges
    cdef const Int[::1] ends  # edge e joins ends[2e] and ends[2e + 1]
    cdef const Int[::1] arc_starts, arcs  # each variable's positions in `ends`
    # Dijkstra's algorithm, by node of the doubled graph.
    cdef double[::1] distances
    cdef Int[::1] arrivals  # 2 * the arc that reached it, plus 1 if that was taken as differing
    cdef Int[::1] last_seen  # equal to `stamp` once this search has reached it
    cdef Heap heap
    cdef Int stamp, next_root
    cdef Int reach  # the most nodes that one search visits
    cdef Int[::1] members, signs, edge_sums  # the row being built; each edge's coefficient in it

    def __init__(self, edges, program, seed=0):
        self.count = count = len(program.costs) - len(edges)
        literals = np.outer(np.arange(1, count + 1), [-1, 1]).ravel()
        spare = 4 * len(edges) + 1000
        super().__init__(np.full(count, 2), literals, program, spare, 30 * spare, seed, 0)
        self.ends = edges.ravel()
        self.arc_starts, self.arcs = by_key(self.ends, count)
        self.last_seen, self.arrivals = np.zeros((2, 2 * count), np.int64)
        self.members, self.signs = np.zeros((2, 4 * count + 2), np.int64)
        self.edge_sums, self.distances = np.zeros(len(edges), np.int64), np.zeros(2 * count)
        self.heap, self.reach = Heap(2 * count), 16

    cdef Int separate(self) noexcept nogil:
        """Look a little way from each variable, and further only if that finds little."""
        cdef Int added = 0, work = self.work + WORK, _
        while True:
            for _ in range(self.count):
                if self.work < work:
                    self.next_root = (self.next_root + 1) % self.count
                    added += self.search(self.next_root)
            if 50 * added > self.count or self.reach > self.count or self.work >= work:
                break
            self.reach *= 3
        return added

    cdef bint search(self, Int root) noexcept nogil:
        """Node 2v + 1 is variable v after an odd number of edges taken as differing."""
        cdef Int node = 2 * root, meeting = -1, visited = 0, at, arc, odd, other
        cdef double best = VIOLATED, differs, distance
        self.stamp += 1
        self.last_seen[node], self.distances[node], self.arrivals[node] = self.stamp, 0, -1
        self.heap.clear()
        self.heap.put(node, 0)
        while self.heap.size and visited < self.reach:
            node = self.heap.pop()
            visited += 1
            if 2 * self.distances[node] >= best:
                break
            for at in range(self.arc_starts[node >> 1], self.arc_starts[(node >> 1) + 1]):
                arc = self.arcs[at]
                differs = min(max(self.lp.x[self.count + (arc >> 1)], 0), 1)
                self.work += 6
                for odd in range(2):
                    other = 2 * self.ends[arc ^ 1] + (node & 1 ^ odd)
                    distance = self.distances[node] + LENGTH + (1 - differs if odd else differs)
                    if distance >= best:
                        continue
                    if self.last_seen[other] == self.stamp and self.distances[other] <= distance:
                        continue
                    self.last_seen[other], self.distances[other] = self.stamp, distance
                    self.arrivals[other] = 2 * arc + odd
                    self.heap.put(other, distance)
                    if self.last_seen[other ^ 1] == self.stamp:
                        if distance + self.distances[other ^ 1] < best:
                            meeting, best = other, distance + self.distances[other ^ 1]
        return meeting >= 0 and self.add_cycle(meeting)

    cdef bint add_cycle(self, Int meeting) noexcept nogil:
        """The two paths to a variable, less what they share, close a walk with odd parity."""
        cdef Int count = 0, kept = 0, bound = 1, one = meeting, other = meeting ^ 1, at, step, edge
        while one != other:
            if self.distances[one] < self.distances[other]:
                one, other = other, one
            step = self.arrivals[one]
            self.members[count] = step >> 2
            self.edge_sums[step >> 2] += 1 - 2 * (step & 1)
            bound -= step & 1
            count += 1
            one = 2 * self.ends[step >> 1] + (one & 1 ^ step & 1)
        for at in range(count):
            edge = self.members[at]
            if self.edge_sums[edge]:
                self.members[kept], self.signs[kept] = self.count + edge, self.edge_sums[edge]
                self.edge_sums[edge] = 0
                kept += 1
        return self.add_new_row(kept, &self.members[0], &self.signs[0], bound)
