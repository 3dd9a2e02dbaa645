"""Bounds pass along the arcs that are on, and an arc whose gap no longer fits goes off.

Upper bounds are the lower bounds of the negated nodes, along the reversed arcs. So each node is
there twice: side 2n is node n, and side 2n + 1 its opposite.
"""

cimport cython

import numpy as np

from hslub.kernels.incidence import by_key

from hslub.kernels.common cimport Int
from hslub.kernels.index_set cimport IndexSet, add, discard, empty_set
from hslub.kernels.learning.propagation cimport ALWAYS, Propagation, Propagator
from hslub.kernels.learning.trail cimport PROMPT, Operand, Small

ctypedef struct Link:
    Int head  # a side
    Int gap
    Operand on


@cython.final
cdef class Gaps(Propagator):
    cdef const Int[:, ::1] side_rows, link_rows  # keep the next two alive
    cdef const Operand* sides
    cdef const Link* links
    cdef const Int[::1] link_starts  # by side: where the links that leave it begin
    cdef Small[:, ::1] memory
    cdef IndexSet changed  # sides

    def __init__(self, Propagation engine, operands, arcs):
        cdef Int side, at, count = 2 * (len(operands) - len(arcs))
        sides, switches = operands[:count // 2].repeat(2, axis=0), operands[count // 2:]
        sides[1::2, 0] ^= 1
        sides[1::2, 2] *= -1
        tails, heads, gaps = arcs.T
        self.link_starts, order = by_key(np.append(2 * tails, 2 * heads + 1), count)
        links = np.append(2 * heads, 2 * tails + 1), np.tile(gaps, 2), np.tile(switches, (2, 1))
        self.side_rows, self.link_rows = sides, np.column_stack(links)[order]
        self.sides = <const Operand*>&self.side_rows[0, 0]
        self.links = <const Link*>&self.link_rows[0, 0]
        self.memory = np.full((2, count), -1, np.int32)
        self.changed = empty_set(self.memory)
        engine.add_propagator(self, PROMPT)
        self.notice(engine, ALWAYS)
        for side in range(count):
            if self.sides[side].view > 1:
                engine.listen(self, self.sides[side].view, side)
            for at in range(self.link_starts[side], self.link_starts[side + 1]):
                if self.links[at].on.view:
                    engine.listen(self, self.links[at].on.view, side)

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil:
        cdef Int side
        for side in range(max(tag, 0), self.memory.shape[1] if tag == ALWAYS else tag + 1):
            add(&self.changed, side)
        return True

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int side, at, low, reached
        cdef const Link* link
        cdef Operand head
        cdef Small reason
        while self.changed.size:
            side = self.changed.members[self.changed.size - 1]
            discard(&self.changed, side)
            low = engine.low_of(self.sides[side])
            engine.work += 2 * (self.link_starts[side + 1] - self.link_starts[side])
            for at in range(self.link_starts[side], self.link_starts[side + 1]):
                link = &self.links[at]
                if engine.high_of(link.on) <= 0:
                    continue
                head, reached = self.sides[link.head], low + link.gap
                if reached > engine.high_of(head):
                    reason = engine.begin_reason()
                    engine.because_least(self.sides[side], engine.high_of(head) + 1 - link.gap)
                    engine.because_most(head, engine.high_of(head))
                    if not engine.infer_most(link.on, 0, reason):
                        return 0
                elif engine.low_of(link.on) > 0 and reached > engine.low_of(head):
                    reason = engine.begin_reason()
                    engine.because_least(self.sides[side], low)
                    engine.because_least(link.on, 1)
                    engine.infer_least(head, reached, reason)
        return 1

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        cdef Int side, at
        for side in range(0, self.memory.shape[1], 2):
            for at in range(self.link_starts[side], self.link_starts[side + 1]):
                if engine.granted_low(self.links[at].on) > 0 and (
                    engine.granted_low(self.sides[side]) + self.links[at].gap
                    > engine.granted_high(self.sides[self.links[at].head])
                ):
                    return True
        return False
