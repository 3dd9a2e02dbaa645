"""An order in which to eliminate variables, by the min-fill heuristic (Kjaerulff 1990).

Eliminating a variable joins all its neighbours, and its fill is the number of edges that this adds.
The variable with the least fill goes next. The order ends once no bucket is within the limits.
"""

cimport cython

import numpy as np

from libc.math cimport INFINITY

from hslub.kernels.common cimport Flag, Int, Word, mixed, power_of_two_above, uniform
from hslub.kernels.heap cimport Heap


@cython.final
cdef class MinFill:
    cdef const Int[::1] domains
    cdef const Flag[::1] movable  # by variable: whether it may be eliminated
    cdef Int max_degree, largest  # the most neighbours and entries that a bucket may have
    # The graph, with its fill.
    cdef Int[::1] edges  # a hash set of pairs
    cdef Int[::1] heads, links, ends  # each variable's neighbours, as a linked list of arcs
    cdef Int arcs  # how many there are
    cdef Int[::1] degrees  # among the variables that are not eliminated
    cdef Flag[::1] eliminated
    cdef Heap heap  # the variables by their fill
    cdef Flag[::1] stale  # whether a variable's key is still the first guess
    cdef Int[::1] chosen, sizes  # the first `count` are the order, and each bucket's entries
    cdef Int count, work
    cdef Int[::1] neighbours, clique  # scratch: of the variable being rated, and being eliminated
    cdef Word random

    def __init__(self, tables, domains, movable, Int most_neighbours, Int largest, seed=0):
        cdef const Int[::1] starts = tables.starts, scopes = tables.variables
        cdef Int size = len(domains), pairs = 0, table, one, other
        self.domains, self.movable, self.random = domains, movable, seed
        self.max_degree, self.largest, self.heap = most_neighbours, largest, Heap(size)
        for table in range(starts.shape[0] - 1):
            one = starts[table + 1] - starts[table]
            pairs += one * (one - 1) // 2
        pairs += size * self.max_degree  # an edge of the filled graph is counted at its earlier end
        self.edges = np.zeros(power_of_two_above(min(3 * pairs // 2, size * size)), np.int64)
        self.links, self.ends = np.empty((2, 2 * pairs + 2 * self.max_degree**2), np.int64)
        self.heads = np.full(size, -1, np.int64)
        self.degrees, self.chosen, self.sizes = np.zeros((3, size), np.int64)
        self.neighbours, self.clique = np.empty((2, self.max_degree + 1), np.int64)
        self.eliminated, self.stale = np.zeros(size, bool), np.ones(size, bool)
        with nogil:
            for table in range(starts.shape[0] - 1):
                for one in range(starts[table], starts[table + 1]):
                    for other in range(starts[table], one):
                        self.connect(scopes[one], scopes[other])
            for one in range(size):
                if self.movable[one] and self.degrees[one] <= self.max_degree:
                    self.heap.put(one, max(self.degrees[one] - 2, 0))

    @property
    def order(self):
        return np.asarray(self.chosen)[:self.count]

    @property
    def entries(self):
        return np.asarray(self.sizes)[:self.count]

    def run(self, Int work):
        cdef Int variable, degree, one, other
        self.work = work
        with nogil:
            while self.heap.size and self.work > 0:
                variable = self.heap.items[0]
                if self.stale[variable]:
                    self.update_fill(variable)
                    continue
                if self.heap.keys[variable] == INFINITY or self.full():
                    self.heap.clear()
                    break
                self.heap.pop()
                degree = self.list_neighbours(variable)
                self.chosen[self.count], self.sizes[self.count] = variable, self.bucket(variable)
                self.count += 1
                self.eliminated[variable] = True
                for one in range(degree):
                    self.clique[one] = self.neighbours[one]
                    self.degrees[self.neighbours[one]] -= 1
                    for other in range(one):
                        self.connect(self.neighbours[one], self.neighbours[other])
                for one in range(degree):
                    self.update_fill(self.clique[one])
        return not self.heap.size

    cdef inline bint full(self) noexcept nogil:
        """Fill that is never eliminated may outgrow the room kept for it."""
        cdef Int arcs = self.arcs + self.max_degree * self.max_degree
        cdef Int size = self.domains.shape[0]
        return arcs > self.links.shape[0] or (
            size * size >= self.edges.shape[0] and 3 * arcs > 5 * self.edges.shape[0]
        )

    cdef inline Int slot(self, Int one, Int other) noexcept nogil:
        """Where an edge is in the set; or the complement of where it would go."""
        cdef Int key = min(one, other) << 32 | max(one, other)
        cdef Int at = mixed(key) & (self.edges.shape[0] - 1)
        while self.edges[at] and self.edges[at] != key:
            at = (at + 1) & (self.edges.shape[0] - 1)
        return at if self.edges[at] else ~at

    cdef void connect(self, Int one, Int other) noexcept nogil:
        cdef Int at = self.slot(one, other), _
        if at < 0:
            self.edges[~at] = min(one, other) << 32 | max(one, other)
            for _ in range(2):
                self.links[self.arcs], self.ends[self.arcs] = self.heads[one], other
                self.heads[one] = self.arcs
                self.arcs += 1
                self.degrees[one] += 1
                one, other = other, one

    cdef Int list_neighbours(self, Int variable) noexcept nogil:
        """List its neighbours in `neighbours`, and unlink those that are gone."""
        cdef Int* link = &self.heads[variable]
        cdef Int count = 0
        while link[0] >= 0:
            if self.eliminated[self.ends[link[0]]]:
                link[0] = self.links[link[0]]
            else:
                self.neighbours[count] = self.ends[link[0]]
                count += 1
                link = &self.links[link[0]]
        return count

    cdef Int bucket(self, Int variable) noexcept nogil:
        """The entries of its bucket, once gathered, counted to just past the largest allowed."""
        cdef Int entries = self.domains[variable], at
        for at in range(self.degrees[variable]):
            entries = min(entries * self.domains[self.neighbours[at]], self.largest + 1)
        return entries

    cdef void update_fill(self, Int variable) noexcept nogil:
        cdef Int fill = 0, degree = self.degrees[variable], one, other
        self.stale[variable] = False
        self.work -= 4
        if self.movable[variable] and degree <= self.max_degree:
            self.list_neighbours(variable)
            if self.bucket(variable) <= self.largest:
                for one in range(degree):
                    for other in range(one):
                        fill += self.slot(self.neighbours[one], self.neighbours[other]) < 0
                self.work -= 2 * degree * degree
                self.heap.put(variable, fill + (degree + 2 * uniform(&self.random)) / 64)
                return
        if self.heap.places[variable] >= 0:
            self.heap.put(variable, INFINITY)
