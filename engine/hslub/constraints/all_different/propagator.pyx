"""All-different on bounds. If k operands lie within k values, those form a Hall interval, and no
other operand can be in it (Puget 1998).

In the order of their upper bounds, the operands each take the first free slot from their lower
bound on. A run of taken slots that ends at the upper bound of its last comer is a Hall interval.
Only so many slots are ever taken as there are operands, so the values' range costs nothing.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Int
from hslub.kernels.learning.propagation cimport Propagation, Propagator
from hslub.kernels.learning.sorting cimport sort_by
from hslub.kernels.learning.trail cimport LATE, Operand, Small, negated


@cython.final
cdef class HallIntervals(Propagator):
    cdef const Int[:, ::1] operands  # keeps `items` alive
    cdef const Operand* items
    cdef Int count, direction  # in the second direction all values are negated
    cdef Int[:, ::1] by_low, by_high  # by direction: orders kept from run to run
    cdef Int[::1] lows, highs, first_slots  # by item
    cdef Int[::1] values, takers  # by slot; the taker is -1 if it is free
    cdef Int[::1] onwards  # by slot: itself if it is free, or a later one up to the next free one
    cdef Int[::1] run_starts  # by the last slot of a run
    cdef Int[::1] hall_starts, hall_ends  # slots, in rising order

    def __init__(self, Propagation engine, const Int[:, ::1] operands):
        count = self.count = operands.shape[0]
        self.operands, self.items = operands, <const Operand*>&operands[0, 0]
        self.by_low, self.by_high = np.tile(np.arange(count), (2, 2, 1))
        self.lows, self.highs, self.first_slots = np.zeros((3, count), np.int64)
        self.values, self.takers, self.onwards, self.run_starts = np.zeros((4, 2 * count), np.int64)
        self.hall_starts, self.hall_ends = np.zeros((2, count), np.int64)
        engine.add_propagator(self, LATE)
        for view in {*np.asarray(operands)[:, 0].tolist()} - {0}:
            engine.listen(self, view, 0)
            engine.listen(self, view ^ 1, 0)

    cdef inline Operand item(self, Int index) noexcept nogil:
        return negated(self.items[index]) if self.direction else self.items[index]

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int direction
        for direction in range(2):
            self.direction = direction
            self.lay_out_slots(engine)
            if not self.raise_lows(engine):
                return 0
        return 1

    cdef void lay_out_slots(self, Propagation engine) noexcept nogil:
        """One for each value that is taken if all take the least that they can."""
        cdef Int* by_low = &self.by_low[self.direction, 0]
        cdef Int at, low, first = 0, slot = 0
        for at in range(self.count):
            self.lows[at] = engine.low_of(self.item(at))
            self.highs[at] = engine.high_of(self.item(at))
        sort_by(by_low, &self.lows[0], self.count)
        sort_by(&self.by_high[self.direction, 0], &self.highs[0], self.count)
        for at in range(self.count):
            low = self.lows[by_low[at]]
            if not at or low > self.values[slot - 1]:
                slot += at > 0  # one that stays free, to end the runs before it
                self.values[slot], first = low, slot
            else:
                self.values[slot] = self.values[slot - 1] + 1
            self.first_slots[by_low[at]], slot = first + low - self.values[first], slot + 1
        for at in range(slot + 1):
            self.takers[at], self.onwards[at] = -1, at
        engine.work += 16 * self.count

    cdef int raise_lows(self, Propagation engine) except -1 nogil:
        cdef Int halls = 0, at, item, slot, first, last, hall
        for at in range(self.count):
            item, hall = self.by_high[self.direction, at], halls - 1
            slot = self.first_slots[item]
            while hall >= 0 and self.hall_starts[hall] > slot:
                hall -= 1
            if hall >= 0 and slot <= self.hall_ends[hall]:
                if not self.push_past(engine, item, self.hall_starts[hall], self.hall_ends[hall]):
                    return 0
            slot = first = self.free_from(slot)
            self.takers[slot], self.onwards[slot] = item, slot + 1
            if slot and self.takers[slot - 1] >= 0:
                first = self.run_starts[slot - 1]
            last = self.free_from(slot) - 1
            self.run_starts[last] = first
            if self.values[last] == self.highs[item]:
                while halls and self.hall_starts[halls - 1] >= first:
                    halls -= 1
                self.hall_starts[halls], self.hall_ends[halls], halls = first, last, halls + 1
        return 1

    cdef inline Int free_from(self, Int slot) noexcept nogil:
        while self.onwards[slot] != slot:
            self.onwards[slot] = self.onwards[self.onwards[slot]]
            slot = self.onwards[slot]
        return slot

    cdef int push_past(self, Propagation engine, Int item, Int first, Int last) except -1 nogil:
        cdef Small reason = engine.begin_reason()
        cdef Int slot = last, begin = self.lows[item]
        while slot >= first and self.values[slot] >= begin:  # no more of them than are needed
            begin, slot = min(begin, self.lows[self.takers[slot]]), slot - 1
        for slot in range(slot + 1, last + 1):
            engine.because_least(self.item(self.takers[slot]), begin)
            engine.because_most(self.item(self.takers[slot]), self.values[last])
        engine.because_least(self.item(item), begin)
        engine.work += 4 * (last - first)
        return engine.infer_least(self.item(item), self.values[last] + 1, reason)

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        """Some interval has more operands within it than it has values."""
        cdef Int one, other, each, low, high, inside
        for one in range(self.count):
            for other in range(self.count):
                low, inside = engine.granted_low(self.items[one]), 0
                high = engine.granted_high(self.items[other])
                for each in range(self.count):
                    inside += (low <= engine.granted_low(self.items[each])
                               and engine.granted_high(self.items[each]) <= high)
                if low <= high and inside > high - low + 1:
                    return True
        return False
