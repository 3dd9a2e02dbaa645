"""The two reductions of set covering (Garfinkel and Nemhauser 1972), on clauses and literals.

- A hard clause implies each clause that has all its literals, so that one is dropped.
- A free literal is one whose variable is in no other function, and never negated. It is made false
  if another free literal costs no more and is in all its clauses, since that can take its place.

Each reduction may allow more of the other. Both ask which sets contain a given one: the first among
the clauses as sets of literals, the second among the literals as sets of clauses. So clauses and
literals are numbered together as nodes, each with the sorted list of its neighbours.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import lengths, owners
from hslub.kernels.incidence import by_key

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.index_set cimport IndexSet, add, discard, empty_set


@cython.final
cdef class Dominance:
    cdef Int clauses  # the nodes below this; the literals follow
    cdef const Int[::1] starts, neighbours, costs
    cdef const Flag[::1] active  # a clause that is hard, or a literal that is free
    cdef Flag[::1] alive
    cdef Int[::1] degrees  # the neighbours that are alive
    cdef IndexSet waiting  # active nodes that have lost a neighbour since they were examined
    cdef object room
    cdef readonly Int work

    def __init__(self, starts, literals, hard, free, costs):
        self.clauses, self.costs = len(hard), costs
        edges, order = by_key(literals, len(free))
        holders = owners(starts)[order]
        members = owners(edges)[by_key(holders, len(hard))[1]]
        self.neighbours = np.concatenate((members + len(hard), holders))
        self.starts = edges = np.concatenate((starts[:len(hard)], edges + len(literals)))
        self.degrees, self.active = lengths(edges), np.concatenate((hard, free))
        self.alive = np.ones(len(edges) - 1, bool)
        self.room = np.full((2, len(edges)), -1, np.int32)
        self.waiting = empty_set(self.room)
        cdef Int node, longest = lengths(starts).max(initial=0)
        for node in range(self.alive.shape[0]):  # the longest clauses could only imply their copies
            if self.active[node] and (node >= self.clauses or self.degrees[node] < longest):
                add(&self.waiting, node)

    @property
    def kept(self):
        alive = np.asarray(self.alive).astype(bool)
        return alive[:self.clauses], alive[self.clauses:]

    def run(self, Int work):
        cdef Int node
        work += self.work
        with nogil:
            while self.waiting.size and self.work < work:
                node = self.waiting.members[self.waiting.size - 1]
                discard(&self.waiting, node)
                self.examine(node)
        return not self.waiting.size

    cdef void examine(self, Int node) noexcept nogil:
        """A node that has all its neighbours is a neighbour of the rarest of them."""
        cdef Int at, other, rarest = -1
        self.work += 4 + self.starts[node + 1] - self.starts[node]
        for at in range(self.starts[node], self.starts[node + 1]):
            other = self.neighbours[at]
            if self.alive[other] and (rarest < 0 or self.degrees[other] < self.degrees[rarest]):
                rarest = other
        if rarest < 0:
            if node >= self.clauses:
                self.remove(node)
            return
        self.work += self.starts[rarest + 1] - self.starts[rarest]
        for at in range(self.starts[rarest], self.starts[rarest + 1]):
            other = self.neighbours[at]
            if other == node or not self.alive[other] or self.degrees[other] < self.degrees[node]:
                continue
            if node < self.clauses:
                if self.contains(other, node):
                    self.remove(other)
            elif (
                self.active[other]
                and self.costs[other - self.clauses] <= self.costs[node - self.clauses]
                and self.contains(other, node)
            ):
                self.remove(node)
                return

    cdef inline bint contains(self, Int large, Int small) noexcept nogil:
        cdef Int at, wanted, low = self.starts[large], end = self.starts[large + 1], high, middle
        for at in range(self.starts[small], self.starts[small + 1]):
            wanted, high = self.neighbours[at], end
            self.work += 1
            if not self.alive[wanted]:
                continue
            while low < high:
                middle = (low + high) >> 1
                self.work += 1
                if self.neighbours[middle] < wanted:
                    low = middle + 1
                else:
                    high = middle
            if low == end or self.neighbours[low] != wanted:
                return False
        return True

    cdef void remove(self, Int node) noexcept nogil:
        cdef Int at, other
        self.alive[node] = False
        discard(&self.waiting, node)
        for at in range(self.starts[node], self.starts[node + 1]):
            other = self.neighbours[at]
            self.degrees[other] -= 1
            if self.alive[other] and self.active[other]:
                add(&self.waiting, other)
