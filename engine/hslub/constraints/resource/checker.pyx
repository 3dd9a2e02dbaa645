"""A plain test that a resource cannot hold within the bounds of a reason."""

import numpy as np

from hslub.kernels.common cimport Wide

cdef Int NEVER = -((<Int>1) << 60)


cdef class Checker:
    def __init__(self, Int tasks, bint disjunctive):
        self.disjunctive = disjunctive
        self.first_starts, self.last_starts, self.durations, self.demands = np.zeros(
            (4, tasks), np.int64
        )

    cdef bint refutes(self, Propagation engine, const Task* tasks, Int capacity) noexcept nogil:
        cdef Int task, _, first
        self.count, self.capacity = 0, capacity
        for task in range(self.durations.shape[0]):
            self.first_starts[self.count] = engine.granted_low(tasks[task].start)
            self.last_starts[self.count] = engine.granted_high(tasks[task].start)
            self.durations[self.count] = engine.granted_low(tasks[task].duration)
            self.demands[self.count] = engine.granted_low(tasks[task].demand)
            if self.durations[self.count] > 0 and self.demands[self.count] > 0:
                self.count += engine.granted_low(tasks[task].present) > 0
        for _ in range(2):  # forwards, and then backwards
            for task in range(self.count):
                if self.demands[task] > capacity or not self.has_a_place(task):
                    return True
                if self.overruns(self.last_starts[task] + self.durations[task]):
                    return True
            for task in range(self.count):
                first = -self.last_starts[task] - self.durations[task]
                self.last_starts[task], self.first_starts[task] = -self.earliest_end(task), first
        return False

    cdef bint has_a_place(self, Int task) noexcept nogil:
        """Beside the times at which the others surely run."""
        cdef Int start = self.first_starts[task], other = 0, time, load, end, each
        while other < self.count and start <= self.last_starts[task]:
            time = max(start, self.last_starts[other])
            load, end = self.demands[task], -NEVER
            if time < min(start + self.durations[task], self.earliest_end(other)):
                for each in range(self.count):
                    if each != task and self.last_starts[each] <= time < self.earliest_end(each):
                        load, end = load + self.demands[each], min(end, self.earliest_end(each))
            other += 1
            if load > self.capacity:
                start, other = end, 0
        return start <= self.last_starts[task]

    cdef bint overruns(self, Int deadline) noexcept nogil:
        """The tasks of some window that ends there do not fit in it. Or they leave no room for a
        further one, which cannot wait until they have ended either."""
        cdef Int first, task, begin, load, end = NEVER, reach, ending
        cdef Wide energy
        for ending in range(2):  # the first pass finds when they can all have ended
            for first in range(self.count):
                begin, load, energy = self.first_starts[first], 0, 0
                for task in range(self.count):
                    reach = self.last_starts[task] + self.durations[task]
                    if begin <= self.first_starts[task] and reach <= deadline:
                        load += self.durations[task]
                        energy += <Wide>self.durations[task] * self.demands[task]
                if load and energy > <Wide>self.capacity * (deadline - begin):
                    return True
                if not (load and self.disjunctive):
                    continue
                end = max(end, begin + load)
                if end > deadline:
                    return True
                for task in range(self.count if ending else 0):
                    reach = self.last_starts[task] + self.durations[task]
                    if begin <= self.first_starts[task] and reach > deadline:
                        if begin + load + self.durations[task] > deadline:
                            if self.last_starts[task] < end:
                                return True
        return False
