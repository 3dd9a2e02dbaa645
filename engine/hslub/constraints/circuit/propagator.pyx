"""No subtours: the arcs that are taken form no cycle that leaves a node out.

Rows elsewhere give each node one arc in and one out. This follows each path of arcs taken, and
forbids the arc that would close it early (Caseau and Laburthe 1997).
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Int
from hslub.kernels.learning.propagation cimport Propagation, Propagator
from hslub.kernels.learning.trail cimport LATE, Literal, Operand, Small, from_signed, opposite


@cython.final
cdef class NoSubtours(Propagator):
    cdef const Small[::1] tails, heads, literals  # by arc, in that order; literal 0 is always true
    cdef const Int[::1] arc_starts  # by node: where the arcs that leave it begin
    cdef Int[::1] leaving, entering  # by node: the arc taken, or -1
    cdef Int[::1] noticed  # by node: the first arc that was taken, if any still is
    cdef Int[::1] firsts, lengths  # by node: where its path begins, and the arcs since

    def __init__(self, Propagation engine, nodes, tails, heads, literals):
        cdef Int arc
        order = np.lexsort((heads, tails))
        arcs = np.array([tails, heads, literals], np.int32)
        self.tails, self.heads, self.literals = arcs.take(order, axis=1)
        self.arc_starts = np.searchsorted(self.tails, np.arange(nodes + 1))
        self.leaving, self.entering, self.firsts, self.lengths = np.zeros((4, nodes), np.int64)
        self.noticed = np.full(nodes, -1)
        engine.add_propagator(self, LATE)
        for arc in range(self.literals.shape[0]):
            if self.is_taken(engine, arc):
                self.notice(engine, arc)
            if self.literals[arc]:
                engine.listen(self, from_signed(self.literals[arc], 1).view, arc)

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil:
        if tag >= 0 and self.arc_taken(engine, self.tails[tag]) < 0:
            self.noticed[self.tails[tag]] = tag
        return True

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int nodes = self.leaving.shape[0], arc, first, node, length, on_paths
        cdef Literal literal
        cdef Small reason
        for node in range(nodes):
            self.entering[node] = self.firsts[node] = -1
        engine.work += 15 * nodes
        for node in range(nodes):
            arc = self.leaving[node] = self.arc_taken(engine, node)
            if arc >= 0 and self.entering[self.heads[arc]] >= 0:  # which a row will refute
                self.leaving[node] = -1
            elif arc >= 0:
                self.entering[self.heads[arc]] = arc
        for on_paths in range(1, -1, -1):  # a node that is on no path is on a cycle
            for first in range(nodes):
                if self.firsts[first] >= 0 or on_paths and self.entering[first] >= 0:
                    continue
                node, length = first, 0
                while node >= 0 and self.firsts[node] < 0:
                    self.firsts[node], self.lengths[node], length = first, length, length + 1
                    node = self.heads[self.leaving[node]] if self.leaving[node] >= 0 else -1
                if not on_paths and length < nodes:
                    return engine.refute(self.explain_path(engine, first, length))
        for node in range(nodes):
            if self.leaving[node] >= 0 or self.lengths[node] + 1 >= nodes:
                continue
            for arc in range(self.first_to(node, self.firsts[node]), self.arc_starts[node + 1]):
                if self.heads[arc] != self.firsts[node]:
                    break
                if self.literals[arc]:
                    literal = opposite(from_signed(self.literals[arc], 1))
                    if not engine.holds(literal):
                        reason = self.explain_path(engine, self.heads[arc], self.lengths[node])
                        if not engine.infer(literal.view, literal.bound, reason):
                            return 0
        return 1

    cdef inline bint is_taken(self, Propagation engine, Int arc) noexcept nogil:
        return not self.literals[arc] or engine.holds(from_signed(self.literals[arc], 1))

    cdef inline Int arc_taken(self, Propagation engine, Int node) noexcept nogil:
        """From a node, or -1."""
        cdef Int arc = self.noticed[node]
        return arc if arc >= 0 and self.is_taken(engine, arc) else -1

    cdef inline Int first_to(self, Int node, Int head) noexcept nogil:
        """The first arc from a node to this head or a later one."""
        cdef Int low = self.arc_starts[node], high = self.arc_starts[node + 1], middle
        while low < high:
            middle = (low + high) // 2
            if self.heads[middle] < head:
                low = middle + 1
            else:
                high = middle
        return low

    cdef Small explain_path(self, Propagation engine, Int node, Int arcs) except -1 nogil:
        cdef Small reason = engine.begin_reason()
        cdef Literal literal
        cdef Int _
        for _ in range(arcs):
            if self.literals[self.leaving[node]]:
                literal = from_signed(self.literals[self.leaving[node]], 1)
                engine.because(literal.view, literal.bound)
            node = self.heads[self.leaving[node]]
        return reason

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        """The arcs that are surely taken lead back to some node too soon."""
        cdef Int nodes = self.leaving.shape[0], first, node, _
        for first in range(nodes):
            node = first
            for _ in range(nodes - 1):
                node = self.granted_successor(engine, node)
                if node == first:
                    return True
                if node < 0:
                    break
        return False

    cdef Int granted_successor(self, Propagation engine, Int node) noexcept nogil:
        cdef Literal literal
        cdef Int arc, found = -1
        for arc in range(self.arc_starts[node], self.arc_starts[node + 1]):
            literal = from_signed(self.literals[arc], 1)
            if not self.literals[arc]:
                found = self.heads[arc] if found < 0 else found
            elif engine.granted_low(Operand(literal.view, 1, 0)) >= literal.bound:
                found = self.heads[arc] if found < 0 or arc == self.leaving[node] else found
        return found
