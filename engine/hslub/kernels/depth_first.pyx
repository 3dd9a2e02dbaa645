"""Branch and bound that can begin at any node, and hand back the nodes that it has not reached.

A subclass gives `decide`, `evaluate` and `choose`. It counts in its own units: a network's costs
less its constant, times `numerator / denominator`, rounded down.
"""

import numpy as np

from libc.stdlib cimport free, malloc, realloc

cdef enum:
    FIRST_ROOM = 4096


cdef class DepthFirst:
    def __cinit__(self):
        self.trail, self.room = <Change*>malloc(FIRST_ROOM * sizeof(Change)), FIRST_ROOM
        if not self.trail:
            raise MemoryError

    def __init__(self, domains, constant, numerator=1, denominator=1):
        self.constant, self.numerator, self.denominator = constant, numerator, denominator
        self.path, self.bounds, self.marks = np.zeros((3, domains.sum() + 1), np.int64)
        self.untried = np.zeros(len(self.path), bool)
        self.values = np.zeros(len(domains), np.int64)
        self.cutoff = self.root_cutoff = (1 << 62) + 1
        self.exhausted = True

    def __dealloc__(self):
        free(self.trail)

    def _lower_cutoff(self, cutoff):
        own = (cutoff - 1 - self.constant) * self.numerator // self.denominator + 1
        self.cutoff = max(min(own, self.cutoff, 1 << 62), 0)

    def _bound(self, own):
        return self.constant - (-own * self.denominator // self.numerator)

    def enter(self, const Int[::1] decisions, cutoff, Int discrepancies=-1):
        cdef Int at, bound
        self._lower_cutoff(cutoff)
        with nogil:
            self.depth = 0
            self.undo(0)
            self.entered, self.allowed = False, discrepancies
            if self.root_bound < self.cutoff < self.root_cutoff:  # what follows holds from now on
                self.floor = self.root_bound
                bound = self.evaluate()
                self.root_bound, self.root_cutoff = max(self.floor, bound), self.cutoff
                self.trailed = 0
            self.entered, self.floor = True, self.root_bound
            self.exhausted = self.floor >= self.cutoff
            if not self.exhausted:
                for at in range(decisions.shape[0]):
                    self.decide(decisions[at])

    def advance(self, cutoff, Int work):
        self._lower_cutoff(cutoff)
        work += self.work
        with nogil:
            self.found = False
            while not (self.exhausted or self.found or self.starved) and self.work < work:
                self.step()
        if self.starved:
            raise MemoryError
        return np.array(self.values) if self.found else None

    def open_nodes(self):
        cdef Int depth
        path, nodes, share = np.asarray(self.path), [], 1.0
        if self.exhausted:
            return nodes
        for depth in range(self.depth):
            share /= 2
            if self.untried[depth] and self.bounds[depth] < self.cutoff:
                decisions = path[:depth + 1].copy()
                decisions[depth] ^= 1
                nodes.append((decisions, self._bound(self.bounds[depth]), share))
        nodes.append((path[:self.depth].copy(), self._bound(self.floor), share))
        return nodes

    cdef void step(self) noexcept nogil:
        """Visit one node, and move to the next."""
        cdef Int chosen = -1, bound = self.floor
        self.nodes += 1
        self.work += 16
        if bound < self.cutoff:
            bound = self.evaluate()
            self.floor = max(self.floor, bound)
        if self.floor < self.cutoff:
            chosen = self.choose()
        if chosen == -2:
            return
        if chosen >= 0:
            self.marks[self.depth], self.bounds[self.depth] = self.trailed, self.floor
            self.path[self.depth], self.untried[self.depth] = chosen, self.allowed != 0
        else:
            while True:
                self.exhausted = not self.depth
                if self.exhausted:
                    return
                self.depth -= 1
                if self.untried[self.depth] and self.bounds[self.depth] < self.cutoff:
                    break
            self.undo(self.marks[self.depth])
            self.path[self.depth] ^= 1
            self.untried[self.depth], self.floor = False, self.bounds[self.depth]
            if self.allowed > 0:
                self.put(&self.allowed, self.allowed - 1)
        self.depth += 1
        self.decide(self.path[self.depth - 1])

    cdef void grow(self) noexcept nogil:
        cdef Change* larger = <Change*>realloc(self.trail, 2 * self.room * sizeof(Change))
        if larger:
            self.trail, self.room = larger, 2 * self.room
        else:  # nothing from now on is believed
            self.starved, self.trailed = True, 0

    cdef void undo(self, Int mark) noexcept nogil:
        while self.trailed > mark:
            self.trailed -= 1
            self.trail[self.trailed].place[0] = self.trail[self.trailed].before

    cdef void decide(self, Int decision) noexcept nogil:
        """Narrow the node. A decision may contradict what is known, and the node then fails."""

    cdef Int evaluate(self) noexcept nogil:
        """Draw the consequences, and return a bound on the node.

        Reasoning that keeps only some optimum must wait until `entered`: the decisions of a node
        may come from a search that kept another.
        """
        return 0

    cdef Int choose(self) noexcept nogil:
        """The first branch of a node just evaluated; -1 if it needs none; -2 to evaluate it again.

        It may put a solution in `values` and set `found`.
        """
        return -1
