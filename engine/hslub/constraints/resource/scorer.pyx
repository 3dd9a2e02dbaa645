"""A resource's violation is the area of its load above its capacity."""

cimport cython

import numpy as np

from libc.stdlib cimport qsort

from hslub.kernels.common cimport Int, Word, below
from hslub.kernels.local_search.scorer cimport Scorer

cdef Int ALL_TIME = (<Int>1) << 50

ctypedef struct Task:
    Int start, duration, demand, present

ctypedef struct Step:  # of the load
    Int time, rise


cdef int earlier(const void* one, const void* other) noexcept nogil:
    cdef Int lead = (<const Step*>one).time - (<const Step*>other).time
    return (lead > 0) - (lead < 0)


cdef inline bint runs_at(const Task* task, Int time) noexcept nogil:
    return task.present > 0 and task.demand > 0 and task.start <= time < task.start + task.duration


@cython.final
cdef class Overload(Scorer):
    cdef Int[:, ::1] steps
    cdef Int count  # of tasks

    def __init__(self, tasks, typical_area):
        self.steps, self.count = np.zeros((2 * tasks + 2, 2), np.int64), tasks
        self.unit = 1 / typical_area

    cdef double violation(self) noexcept nogil:
        return self.area(-1, -ALL_TIME, ALL_TIME, max(self.values[0], 0), ALL_TIME)

    cdef double share(self, Int operand) noexcept nogil:
        """What its task adds to the others' overload."""
        if not operand:
            return self.violation()
        cdef const Task* task = self.task((operand - 1) // 4)
        if not runs_at(task, task.start):
            return 0
        return self.area((operand - 1) // 4, task.start, task.start + task.duration,
                         max(self.values[0], 0) - task.demand, task.demand)

    cdef Int remedy(self, Word* random, Int* target) noexcept nogil:
        """A task goes before or after another that runs with it, or some operand gives way."""
        cdef Int own = below(random, self.count), other = below(random, self.count), _
        cdef Int way = below(random, 10)
        for _ in range(self.count):
            if self.share(1 + 4 * own):
                break
            own = (own + 1) % self.count
        cdef const Task* task = self.task(own)
        cdef const Task* rival = task
        for _ in range(self.count):
            rival, other = self.task(other), (other + 1) % self.count
            if rival != task and runs_at(rival, max(task.start, rival.start)) and (
                rival.start < task.start + task.duration
            ):
                break
        if way < 6:
            target[0] = rival.start + rival.duration if way % 2 else rival.start - task.duration
            return 1 + 4 * own
        if way == 9:
            target[0] = self.values[0] + 1
            return 0
        target[0] = self.values[4 * own + way - 4] - 1
        return 4 * own + way - 4

    cdef inline const Task* task(self, Int number) noexcept nogil:
        return <const Task*>&self.values[1 + 4 * number]

    cdef double area(self, Int without, Int begin, Int end, Int floor, Int most) noexcept nogil:
        """Of the load of all tasks but one, in a period, above a floor and up to `most` higher."""
        cdef Step* steps = <Step*>&self.steps[0, 0]
        cdef const Task* task
        cdef Int at, size = 2, load = -floor
        cdef double area = 0
        steps[0], steps[1] = Step(begin, 0), Step(end, 0)
        for at in range(self.count):
            task = self.task(at)
            if at != without and task.start < end and runs_at(task, max(begin, task.start)):
                steps[size] = Step(max(begin, task.start), task.demand)
                steps[size + 1] = Step(min(end, task.start + task.duration), -task.demand)
                size += 2
        qsort(steps, size, sizeof(Step), earlier)
        for at in range(size - 1):
            load += steps[at].rise
            area += <double>min(max(load, 0), most) * (steps[at + 1].time - steps[at].time)
        self.work += 2 * self.count + 20 * size
        return area
