"""Branch and bound that can begin at any node, and hand back the nodes that it has not reached.

This is the depth-first half of hybrid best-first search (Allouche et al. 2015). A node is a list
of decisions. At any moment, the present node and the untried opposites along `path` cover all that
is not yet refuted below the node that was entered. `open_nodes` returns just those.

A subclass gives `decide`, `evaluate` and `choose`, and makes its changes through `put`. It counts
in its own units: a network's costs less its constant, times `numerator / denominator`, rounded
down.
"""

import numpy as np

from libc.stdlib cimport free, malloc, realloc

cdef enum:
    FIRST_ROOM = 4096


cdef class DepthFirst:
    def __cinit__(self):
        self.trail, self.trail_room = <Change*>malloc(FIRST_ROOM * sizeof(Change)), FIRST_ROOM
        if not self.trail:
            raise MemoryError

    def __init__(self, domains, constant, numerator=1, denominator=1):
        self.constant, self.numerator, self.denominator = constant, numerator, denominator
        self.path, self.bounds, self.marks = np.zeros((3, domains.sum() + 1), np.int64)
        self.untried = np.zeros(len(self.path), bool)
        self.portions = np.zeros(len(self.path))
        self.values = np.zeros(len(domains), np.int64)
        self.ceiling = self.cutoff = self.root_cutoff = (1 << 62) + 1
        self.exhausted = True

    def __dealloc__(self):
        free(self.trail)

    def _own(self, cutoff):
        own = (cutoff - 1 - self.constant) * self.numerator // self.denominator + 1
        return max(min(own, self.ceiling, 1 << 62), 0)

    def _lower_cutoff(self, cutoff):
        self.ceiling = self._own(cutoff)
        self.cutoff = min(self.cutoff, self.ceiling)

    def _bound(self, own):
        return self.constant - (-own * self.denominator // self.numerator)

    def enter(self, const Int[::1] decisions, cutoff, target=None):
        self.cutoff = self.ceiling = self._own(cutoff)
        cdef Int at, bound, aim = self._own(cutoff if target is None else target)
        with nogil:
            self.depth, self.backtracks, self.first_branch = 0, 0, 0
            self.undo(0)
            self.entered = False
            if self.root_bound < self.cutoff < self.root_cutoff:  # what follows holds from now on
                self.node_bound = self.root_bound
                bound = self.evaluate()
                self.root_bound, self.root_cutoff = max(self.node_bound, bound), self.cutoff
                self.trail_size = 0
            self.entered, self.node_bound, self.entry_work = True, self.root_bound, self.work
            self.cutoff = aim
            self.exhausted = self.node_bound >= self.cutoff
            if not self.exhausted:
                for at in range(decisions.shape[0]):
                    self.decide(decisions[at])

    def advance(self, cutoff, Int work):
        self._lower_cutoff(cutoff)
        work += self.work
        with nogil:
            self.found = False
            while not (self.exhausted or self.found or self.out_of_memory) and self.work < work:
                self.step()
        if self.out_of_memory:
            raise MemoryError
        return np.array(self.values) if self.found else None

    @property
    def bound(self):
        return self._bound(self.node_bound)

    @property
    def since_entry(self):
        return (self.work - self.entry_work) / max(self.first_branch - self.entry_work, 1)

    def open_nodes(self):
        cdef Int depth
        cdef double share = 1, closed = 0
        nodes = []
        if self.exhausted:
            return np.zeros(0, np.int64), nodes, 1.0
        for depth in range(self.depth):
            other = share * (1 - self.portions[depth])
            if self.untried[depth] and self.bounds[depth] < self.cutoff:
                nodes.append((depth + 1, self._bound(self.bounds[depth]), other))
            else:
                closed += other
            share *= self.portions[depth]
        nodes.append((self.depth, self._bound(self.node_bound), share))
        return np.asarray(self.path)[:self.depth].copy(), nodes, closed

    cdef void step(self) noexcept nogil:
        """Visit one node, and move to the next."""
        cdef Int chosen = -1, bound = self.node_bound
        self.nodes += 1
        self.work += 16
        if bound < self.cutoff:
            bound = self.evaluate()
            self.node_bound = max(self.node_bound, bound)
        if self.node_bound < self.cutoff:
            self.portion = 0.5
            chosen = self.choose()
        if chosen == -2:
            return
        if chosen >= 0:
            self.portions[self.depth] = self.portion
            self.first_branch = self.first_branch or self.work
            self.marks[self.depth], self.bounds[self.depth] = self.trail_size, self.node_bound
            self.path[self.depth], self.untried[self.depth] = chosen, True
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
            self.portions[self.depth] = 1 - self.portions[self.depth]
            self.backtracks += 1
            self.untried[self.depth], self.node_bound = False, self.bounds[self.depth]
        self.depth += 1
        self.decide(self.path[self.depth - 1])

    cdef void grow(self) noexcept nogil:
        cdef Change* larger = <Change*>realloc(self.trail, 2 * self.trail_room * sizeof(Change))
        if larger:
            self.trail, self.trail_room = larger, 2 * self.trail_room
        else:  # nothing from now on is believed
            self.out_of_memory, self.trail_size = True, 0

    cdef void undo(self, Int mark) noexcept nogil:
        while self.trail_size > mark:
            self.trail_size -= 1
            self.trail[self.trail_size].place[0] = self.trail[self.trail_size].before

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

        It may put a solution in `values` and set `found`. It may set `portion` to the share of
        the node that the branch is likely to be.
        """
        return -1
