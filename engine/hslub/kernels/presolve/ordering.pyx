"""An order in which to eliminate variables, by least fill."""

cimport cython

import numpy as np

from libc.math cimport INFINITY

from hslub.kernels.common cimport Flag, Int, Word, mixed, power_of_two_above, uniform
from hslub.kernels.heap cimport Heap


@cython.final
cdef class MinFill:
    cdef const Int[::1] domains
    cdef const Flag[::1] movable
    cdef Int[::1] edges  # a hash set of pairs
    cdef Int[::1] heads, links, ends, degrees  # each variable's neighbours, as a linked list
    cdef Int[::1] around, clique, chosen, sizes
    cdef Flag[::1] gone, stale
    cdef Heap heap
    cdef Int arcs, count, most, largest, work
    cdef Word random

    def __init__(self, tables, domains, movable, Int most_neighbours, Int largest, seed=0):
        cdef const Int[::1] starts = tables.starts, scopes = tables.variables
        cdef Int size = len(domains), pairs = 0, table, one, other
        self.domains, self.movable, self.random = domains, movable, seed
        self.most, self.largest, self.heap = most_neighbours, largest, Heap(size)
        for table in range(starts.shape[0] - 1):
            one = starts[table + 1] - starts[table]
            pairs += one * (one - 1) // 2
        pairs += size * self.most  # an edge of the filled graph is counted at its earlier end
        self.edges = np.zeros(power_of_two_above(min(3 * pairs // 2, size * size)), np.int64)
        self.links, self.ends = np.empty((2, 2 * pairs + 2 * self.most**2), np.int64)
        self.heads = np.full(size, -1, np.int64)
        self.degrees, self.chosen, self.sizes = np.zeros((3, size), np.int64)
        self.around, self.clique = np.empty((2, self.most + 1), np.int64)
        self.gone, self.stale = np.zeros(size, bool), np.ones(size, bool)
        with nogil:
            for table in range(starts.shape[0] - 1):
                for one in range(starts[table], starts[table + 1]):
                    for other in range(starts[table], one):
                        self.connect(scopes[one], scopes[other])
            for one in range(size):
                if self.movable[one] and self.degrees[one] <= self.most:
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
                    self.rate(variable)
                    continue
                if self.heap.keys[variable] == INFINITY or self.full():
                    self.heap.clear()
                    break
                self.heap.pop()
                degree = self.gather(variable)
                self.chosen[self.count], self.sizes[self.count] = variable, self.bucket(variable)
                self.count += 1
                self.gone[variable] = True
                for one in range(degree):
                    self.clique[one] = self.around[one]
                    self.degrees[self.around[one]] -= 1
                    for other in range(one):
                        self.connect(self.around[one], self.around[other])
                for one in range(degree):
                    self.rate(self.clique[one])
        return not self.heap.size

    cdef inline bint full(self) noexcept nogil:
        """Fill that is never eliminated may outgrow the room kept for it."""
        cdef Int arcs = self.arcs + self.most * self.most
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

    cdef Int gather(self, Int variable) noexcept nogil:
        """List its neighbours in `around`, and unlink those that are gone."""
        cdef Int* link = &self.heads[variable]
        cdef Int count = 0
        while link[0] >= 0:
            if self.gone[self.ends[link[0]]]:
                link[0] = self.links[link[0]]
            else:
                self.around[count] = self.ends[link[0]]
                count += 1
                link = &self.links[link[0]]
        return count

    cdef Int bucket(self, Int variable) noexcept nogil:
        """The entries of its bucket, once gathered, counted to just past the largest allowed."""
        cdef Int entries = self.domains[variable], at
        for at in range(self.degrees[variable]):
            entries = min(entries * self.domains[self.around[at]], self.largest + 1)
        return entries

    cdef void rate(self, Int variable) noexcept nogil:
        cdef Int fill = 0, degree = self.degrees[variable], one, other
        self.stale[variable] = False
        self.work -= 4
        if self.movable[variable] and degree <= self.most:
            self.gather(variable)
            if self.bucket(variable) <= self.largest:
                for one in range(degree):
                    for other in range(one):
                        fill += self.slot(self.around[one], self.around[other]) < 0
                self.work -= 2 * degree * degree
                self.heap.put(variable, fill + (degree + 2 * uniform(&self.random)) / 64)
                return
        if self.heap.places[variable] >= 0:
            self.heap.put(variable, INFINITY)
