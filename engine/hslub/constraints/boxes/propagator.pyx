"""Two boxes are apart in one of four ways. Once three are ruled out, the fourth must hold.

Only the boxes that have changed are held against the others.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Int
from hslub.kernels.index_set cimport IndexSet, add, discard, empty_set
from hslub.kernels.learning.propagation cimport ALWAYS, Propagation, Propagator
from hslub.kernels.learning.trail cimport LATE, Operand, Small

ctypedef struct Side:
    Operand start
    Operand size

ctypedef struct Box:
    Side sides[2]  # along x, and along y
    Operand present


@cython.final
cdef class Apart(Propagator):
    cdef const Int[:, ::1] operands  # keeps `boxes` alive
    cdef const Box* boxes
    cdef Int count
    cdef Small[:, ::1] memory
    cdef IndexSet changed

    def __init__(self, Propagation engine, const Int[:, ::1] operands):
        cdef Int at, view
        self.operands, self.boxes = operands, <const Box*>&operands[0, 0]
        self.count = operands.shape[0] // 5
        self.memory = np.full((2, self.count), -1, np.int32)
        self.changed = empty_set(self.memory)
        engine.add_propagator(self, LATE)
        self.notice(engine, ALWAYS)
        for at in range(operands.shape[0]):
            view = operands[at, 0]
            if view:
                engine.listen(self, view, at // 5)
            if view and at % 5 in (0, 2):
                engine.listen(self, view ^ 1, at // 5)

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil:
        cdef Int box
        for box in range(max(tag, 0), self.count if tag == ALWAYS else tag + 1):
            add(&self.changed, box)
        return True

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int box, other
        while self.changed.size:
            box = self.changed.members[self.changed.size - 1]
            discard(&self.changed, box)
            if self.has_area(engine, &self.boxes[box]):
                engine.work += 6 * self.count
                for other in range(self.count):
                    if other != box and not self.separate(engine, &self.boxes[box],
                                                          &self.boxes[other]):
                        return 0
        return 1

    cdef inline bint has_area(self, Propagation engine, const Box* box) noexcept nogil:
        """If it is present, which it may still be."""
        return (engine.low_of(box.sides[0].size) > 0 and engine.low_of(box.sides[1].size) > 0
                and engine.high_of(box.present) > 0)

    cdef int separate(self, Propagation engine, const Box* one, const Box* other) except -1 nogil:
        """In way 2a, the one comes first along axis a. In way 2a + 1, the other does."""
        cdef const Box* pair[2]
        cdef const Side* first
        cdef const Side* second
        cdef Int way, left = -1, end, unsure
        cdef Small reason
        pair[0], pair[1] = one, other
        for way in range(4):
            first, second = &pair[way & 1].sides[way >> 1], &pair[~way & 1].sides[way >> 1]
            end = engine.low_of(first.start) + engine.low_of(first.size)
            if end <= engine.high_of(second.start):
                if left >= 0:
                    return 1
                left = way
        unsure = 2 - engine.low_of(one.present) - engine.low_of(other.present)
        if unsure > (left < 0) or not self.has_area(engine, other):
            return 1
        if left < 0:
            reason = self.explain_ways(engine, pair, left)
            return engine.infer_most(pair[engine.low_of(one.present)].present, 0, reason)
        first, second = &pair[left & 1].sides[left >> 1], &pair[~left & 1].sides[left >> 1]
        end = engine.low_of(first.start) + engine.low_of(first.size)
        if end > engine.low_of(second.start):
            reason = self.explain_ways(engine, pair, left)
            engine.because_least(first.start, engine.low_of(first.start))
            if not engine.infer_least(second.start, end, reason):
                return 0
        end = engine.high_of(second.start) - engine.low_of(first.size)
        if end < engine.high_of(first.start):
            reason = self.explain_ways(engine, pair, left)
            engine.because_most(second.start, engine.high_of(second.start))
            return engine.infer_most(first.start, end, reason)
        return 1

    cdef Small explain_ways(self, Propagation engine, const Box** pair, Int left) except -1 nogil:
        """The boxes' sizes and presence, and why each way but the one left is ruled out."""
        cdef Small reason = engine.begin_reason()
        cdef const Side* first
        cdef Int way, end
        for way in range(4):
            first = &pair[way & 1].sides[way >> 1]
            engine.because_least(first.size, engine.low_of(first.size))
            if way < 2:
                engine.because_least(pair[way].present, engine.low_of(pair[way].present))
            if way != left:
                end = engine.low_of(first.start) + engine.low_of(first.size)
                engine.because_least(first.start, engine.low_of(first.start))
                engine.because_most(pair[~way & 1].sides[way >> 1].start, end - 1)
        return reason

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        cdef Int one, other
        for one in range(self.count):
            for other in range(one):
                if self.reaches_over(engine, one, other) and self.reaches_over(engine, other, one):
                    return True
        return False

    cdef bint reaches_over(self, Propagation engine, Int one, Int other) noexcept nogil:
        """It is present, has an area, and ends after the other starts along both axes."""
        cdef Int axis, size
        for axis in range(2):
            size = engine.granted_low(self.boxes[one].sides[axis].size)
            if size <= 0 or (engine.granted_low(self.boxes[one].sides[axis].start) + size
                             <= engine.granted_high(self.boxes[other].sides[axis].start)):
                return False
        return engine.granted_low(self.boxes[one].present) > 0
