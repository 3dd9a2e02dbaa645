"""Once a row is on, the target keeps to its entries in the columns that are left, and a column
whose entry is outside the target's bounds goes off. The same holds with the two exchanged."""

cimport cython

import numpy as np

from hslub.kernels.common cimport Int
from hslub.kernels.learning.propagation cimport Propagation, Propagator
from hslub.kernels.learning.trail cimport LATE, Operand, Small, negated


@cython.final
cdef class LookUp(Propagator):
    cdef const Int[:, ::1] operands  # keeps `switches` alive
    cdef const Int[:, :, ::1] entries  # by axis, line and place across it
    cdef Operand target
    cdef const Operand* switches[2]  # by axis
    cdef Int sizes[2]
    cdef Int chosen[2]  # by axis: the line that was on at the last run

    def __init__(self, Propagation engine, const Int[:, ::1] operands, entries):
        cdef Int at
        rows, columns = self.sizes[0], self.sizes[1] = entries.shape
        both = np.zeros((2, max(rows, columns), max(rows, columns)), np.int64)
        both[0, :rows, :columns], both[1, :columns, :rows] = entries, entries.T
        self.operands, self.entries = operands, both
        self.target = (<const Operand*>&operands[0, 0])[0]
        self.switches[0] = <const Operand*>&operands[1, 0]
        self.switches[1] = self.switches[0] + self.sizes[0]
        engine.add_propagator(self, LATE)
        for at in range(operands.shape[0]):
            if operands[at, 0]:
                engine.listen(self, operands[at, 0], at)
                engine.listen(self, operands[at, 0] ^ 1, at)

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil:
        cdef Int axis = tag > self.sizes[0], line = tag - 1 - axis * self.sizes[0]
        if tag > 0 and not self.is_on(engine, axis):
            self.chosen[axis] = line
        return self.is_on(engine, 0) or self.is_on(engine, 1)

    cdef inline bint is_on(self, Propagation engine, Int axis) noexcept nogil:
        return engine.low_of(self.switches[axis][self.chosen[axis]]) > 0

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int axis, sign, line
        for axis in range(2):
            for line in range(0 if self.is_on(engine, axis) else self.sizes[axis]):
                if engine.low_of(self.switches[axis][line]) > 0:
                    self.chosen[axis] = line
            if self.is_on(engine, axis):
                for sign in range(-1, 2, 2):
                    if not self.keep_above(engine, axis, sign):
                        return 0
        return 1

    cdef int keep_above(self, Propagation engine, Int axis, Int sign) except -1 nogil:
        """The rules on the target's upper and lower bound, with all numbers times a sign."""
        cdef Operand target = self.target if sign > 0 else negated(self.target)
        cdef Operand line = self.switches[axis][self.chosen[axis]]
        cdef const Int* entries = &self.entries[axis, self.chosen[axis], 0]
        cdef const Operand* across = self.switches[1 - axis]
        cdef Int count = self.sizes[1 - axis], least = engine.high_of(target) + 1, at
        cdef Small reason
        engine.work += 3 * count
        for at in range(count):
            if engine.high_of(across[at]) > 0 and sign * entries[at] > engine.high_of(target):
                reason = engine.begin_reason()
                engine.because_least(line, 1)
                engine.because_most(target, sign * entries[at] - 1)
                if not engine.infer_most(across[at], 0, reason):
                    return 0
            elif engine.high_of(across[at]) > 0:
                least = min(least, sign * entries[at])
        if least <= engine.low_of(target):
            return 1
        reason = engine.begin_reason()
        engine.because_least(line, 1)
        if self.is_on(engine, 1 - axis) and sign * entries[self.chosen[1 - axis]] >= least:
            engine.because_least(across[self.chosen[1 - axis]], 1)
        else:
            for at in range(count):
                if sign * entries[at] < least:
                    engine.because_most(across[at], 0)
        return engine.infer_least(target, least, reason)

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        cdef Int row, column
        for row in range(self.sizes[0]):
            for column in range(self.sizes[1]):
                if self.may_be(engine, 0, row) and self.may_be(engine, 1, column):
                    if engine.granted_low(self.target) <= self.entries[0, row, column] <= (
                        engine.granted_high(self.target)
                    ):
                        return False
        return True

    cdef bint may_be(self, Propagation engine, Int axis, Int line) noexcept nogil:
        cdef Int other
        for other in range(self.sizes[axis]):
            if other != line and engine.granted_low(self.switches[axis][other]) > 0:
                return False
        return engine.granted_high(self.switches[axis][line]) > 0
