"""Tasks that share a resource, as propagators that explain themselves.

A task has a start, a duration and a demand, and may be absent. Each rule below raises earliest
starts, or finds that a task must be absent. It is run a second time with time reversed, which
lowers latest starts.

Tasks that may not overlap get overload checking and edge finding (Carlier and Pinson 1994). A
cumulative resource gets time-tabling with the reasons of Schutt, Feydy, Stuckey and Wallace (2011),
and overload checking by energy. Time-tabling also makes either exact once all starts are fixed.
"""

cimport cython

import numpy as np

from hslub.constraints.resource.checker cimport Checker, Task
from hslub.kernels.common cimport Int, Wide
from hslub.kernels.learning.propagation cimport Propagation, Propagator
from hslub.kernels.learning.sorting cimport sort_by
from hslub.kernels.learning.trail cimport DEAR, Operand, Small, view_bound

cdef Int NEVER = -((<Int>1) << 60)

cdef enum:
    MOST_FOR_ENERGY = 200  # tasks; beyond it only the last deadline is checked, in linear time


@cython.final
cdef class Resource(Propagator):
    cdef const Int[:, ::1] operands  # keeps `tasks` alive
    cdef const Task* tasks
    cdef Operand limit
    cdef Int count, capacity  # the most that the limit can be, as the rule began
    cdef bint disjunctive  # no two tasks fit together
    cdef Int direction  # of time
    cdef Int[:, ::1] by_start, by_end, by_time  # by direction: orders kept from call to call
    # By task, as the rule began. A task is taken at its least size, which it surely has.
    cdef Int[::1] earliest, latest  # its start, and its end
    cdef Int[::1] durations, demands  # the demand is 0 if it cannot use anything
    cdef Int[::1] sure  # its demand if it is surely present, and otherwise 0
    cdef Int[::1] times  # of the compulsory parts: where task t's begins at 2t, and ends at 2t + 1
    cdef Int steps
    cdef Int[::1] edges, heights  # the profile: its steps, and the demand from each on
    cdef Int[::1] loads, ends, firsts  # by place in `by_start`: see `find_edges`
    cdef Checker checker

    def __init__(self, Propagation engine, const Int[:, ::1] operands):
        cdef Int task, count = operands.shape[0] // 4
        self.operands, self.count, self.tasks = operands, count, <const Task*>&operands[1, 0]
        self.limit = (<const Operand*>&operands[0, 0])[0]
        demands = sorted([engine.low_of(self.tasks[task].demand) for task in range(count)])
        self.disjunctive = demands[0] > 0 and sum(demands[:2]) > engine.high_of(self.limit)
        self.by_start, self.by_end = np.tile(np.arange(count), (2, 2, 1))
        self.by_time = np.tile(np.arange(2 * count), (2, 1))
        self.earliest, self.latest, self.durations, self.demands = np.zeros((4, count), np.int64)
        self.sure, self.loads, self.ends, self.firsts = np.zeros((4, count + 1), np.int64)
        self.times, self.edges, self.heights = np.zeros((3, 2 * count + 1), np.int64)
        self.checker = Checker(count, self.disjunctive)
        engine.add_propagator(self, DEAR)
        views = np.asarray(operands)[:, 0]
        for view in {*views[1:].tolist(), *(views[1::4] ^ 1).tolist(), views[0] ^ 1} - {0, 1}:
            engine.listen(self, view, 0)

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int direction, events = engine.events.size
        cdef bint small = self.count <= MOST_FOR_ENERGY
        if not self.read_sizes(engine):
            return 0
        cdef bint by_edges = small and self.disjunctive
        for direction in range(2):
            if engine.events.size > events:
                break
            self.read_times(engine, direction)
            if not by_edges and not self.time_table(engine):
                return 0
            if engine.events.size == events and (by_edges or not direction):
                if not self.find_edges(engine):
                    return 0
        if engine.events.size > events:  # it goes on after the cheaper rules
            engine.wake(self.number)
        return 1

    cdef int read_sizes(self, Propagation engine) except -1 nogil:
        """It also keeps each task alone within the capacity."""
        cdef Int task
        cdef const Task* own
        cdef Small reason
        self.capacity = engine.high_of(self.limit)
        for task in range(self.count):
            own = &self.tasks[task]
            self.durations[task] = max(engine.low_of(own.duration), 0)
            self.demands[task] = max(engine.low_of(own.demand), 0)
            self.demands[task] *= self.durations[task] > 0 and engine.high_of(own.present) > 0
            self.sure[task] = self.demands[task] * (engine.low_of(own.present) > 0)
        for task in range(self.count):
            if self.sure[task] > max(engine.low_of(self.limit), 0):
                reason = engine.begin_reason()
                self.has_its_size(engine, task)
                if not self.needs(engine, self.sure[task], reason):
                    return 0
            elif self.demands[task] > max(self.capacity, 0):
                reason = engine.begin_reason()
                self.has_its_size(engine, task)
                engine.because_most(self.limit, self.capacity)
                if not engine.infer_most(self.tasks[task].present, 0, reason):
                    return 0
        return 1

    cdef void read_times(self, Propagation engine, Int direction) noexcept nogil:
        cdef Int task
        self.direction = direction
        for task in range(self.count):
            self.earliest[task] = engine.low_of(self.start(task))
            self.latest[task] = engine.high_of(self.start(task)) + self.durations[task]
        engine.work += 24 * self.count

    cdef inline Operand start(self, Int task) noexcept nogil:
        """Backwards, time is negated, and a task starts at its end."""
        cdef Operand start = self.tasks[task].start
        if self.direction:
            return Operand(start.view ^ 1, start.scale, -start.offset - self.durations[task])
        return start

    cdef inline int needs(self, Propagation engine, Int height, Small reason) except -1 nogil:
        return engine.infer(self.limit.view, view_bound(self.limit, height), reason)

    cdef inline int has_its_size(self, Propagation engine, Int task) except -1 nogil:
        """And is present, if it surely is."""
        cdef const Task* own = &self.tasks[task]
        if own.duration.view | own.demand.view | own.present.view:
            engine.because_least(own.duration, self.durations[task])
            engine.because_least(own.demand, self.demands[task])
            engine.because_least(own.present, self.sure[task] > 0)
        return 0

    cdef inline int starts_within(self, Propagation engine, Int task, Int first,
                                  Int last) except -1 nogil:
        engine.because_least(self.start(task), first)
        engine.because_most(self.start(task), last)
        return self.has_its_size(engine, task)

    cdef int delay(self, Propagation engine, Int task, Int time, Small reason) except -1 nogil:
        """A task that may be absent is not moved. It is absent if it cannot start that late."""
        if self.sure[task]:
            return engine.infer(self.start(task).view, view_bound(self.start(task), time), reason)
        engine.because_most(self.start(task), time - 1)
        return engine.infer_most(self.tasks[task].present, 0, reason)

    cdef int time_table(self, Propagation engine) except -1 nogil:
        """A task surely runs from its latest start to its earliest end. Those compulsory parts
        add up to a profile, and no task may run where it would lift that over the capacity."""
        cdef Int* order = &self.by_time[self.direction, 0]
        cdef Int task, at, steps = 0, height = 0, peak = 0, time
        cdef Small reason
        for task in range(self.count):
            self.times[2 * task] = self.latest[task] - self.durations[task]
            self.times[2 * task + 1] = self.earliest[task] + self.durations[task]
        sort_by(order, &self.times[0], 2 * self.count)
        for at in range(2 * self.count):
            task = order[at] >> 1
            if self.times[2 * task] < self.times[2 * task + 1] and self.sure[task]:
                height += self.sure[task] * (1 - 2 * (order[at] & 1))
                steps += not steps or self.edges[steps - 1] < self.times[order[at]]
                self.edges[steps - 1], self.heights[steps - 1] = self.times[order[at]], height
        self.steps = steps
        for at in range(steps - 1):
            peak = at if self.heights[at] > self.heights[peak] else peak
        if not steps:
            return 1
        if self.heights[peak] > engine.low_of(self.limit):
            height = min(self.heights[peak], self.capacity + 1)
            time, reason = (self.edges[peak] + self.edges[peak + 1]) >> 1, engine.begin_reason()
            self.explain_profile(engine, -1, time, time + 1, height - 1)
            if not self.needs(engine, height, reason):
                return 0
        for task in range(self.count):
            if self.demands[task] + self.heights[peak] <= self.capacity or not self.demands[task]:
                continue
            if self.sure[task]:
                if not self.sweep(engine, task):
                    return 0
            elif not self.sweep_if_present(engine, task):
                return 0
        return 1

    cdef Int next_obstacle(self, Propagation engine, Int task, Int start, Int at,
                           Int last) noexcept nogil:
        """The first step from `at` on, and before a time, that keeps a task from a start; or -1."""
        last = min(start + self.durations[task], last)
        while at < self.steps - 1 and self.edges[at] < last:
            if self.edges[at + 1] > start and self.heights[at] + self.demands[task] > self.capacity:
                return at
            at, engine.work = at + 1, engine.work + 1
        return -1

    cdef int explain_obstacle(self, Propagation engine, Int task, Int time,
                              Int end) except -1 nogil:
        engine.because_most(self.limit, self.capacity)
        return self.explain_profile(engine, task, time, end, self.capacity - self.demands[task])

    cdef int sweep(self, Propagation engine, Int task) except -1 nogil:
        """Up to its own compulsory part."""
        cdef Int start = self.earliest[task], last = self.times[2 * task], time
        cdef Int at = self.next_obstacle(engine, task, start, 0, last) if start < last else -1
        cdef Small reason
        while at >= 0:
            time = min(start + self.durations[task], self.edges[at + 1]) - 1
            start, reason = self.edges[at + 1], engine.begin_reason()
            engine.because_least(self.start(task), time + 1 - self.durations[task])
            self.has_its_size(engine, task)
            self.explain_obstacle(engine, task, time, start)
            if not self.delay(engine, task, start, reason):
                return 0
            at = self.next_obstacle(engine, task, start, at + 1, last)
        return 1

    cdef int sweep_if_present(self, Propagation engine, Int task) except -1 nogil:
        """A first pass sees whether it finds no place, and a second gathers the reason."""
        cdef Int start, at, time, explaining, last = self.times[2 * task]
        cdef Small reason = -1
        for explaining in range(2):
            start, at = self.earliest[task], -1
            if explaining:
                reason = engine.begin_reason()
                engine.because_least(self.start(task), start)
                self.has_its_size(engine, task)
            while start <= last:
                at = self.next_obstacle(engine, task, start, at + 1, -NEVER)
                if at < 0:
                    return 1
                time = min(start + self.durations[task], self.edges[at + 1]) - 1
                start = self.edges[at + 1]
                if explaining:
                    self.explain_obstacle(engine, task, time, start)
        return self.delay(engine, task, start, reason)

    cdef int explain_profile(self, Propagation engine, Int skipped, Int begin, Int end,
                             Int room) except -1 nogil:
        """Tasks that run throughout a time, and together demand more than `room`."""
        cdef Int task
        for task in range(self.count):
            if task != skipped and room >= 0 and self.sure[task]:
                if self.times[2 * task] <= begin and self.times[2 * task + 1] >= end:
                    self.starts_within(engine, task, end - self.durations[task], begin)
                    room -= self.sure[task]
        engine.work += self.count
        return 0

    cdef int find_edges(self, Propagation engine) except -1 nogil:
        """For each deadline, of the tasks due by then and from each place in `by_start` on:
        `loads` is their total duration, `ends` the earliest that all can end, and `firsts` the
        place where the run of tasks that decides that end begins."""
        cdef Int* by_start = &self.by_start[self.direction, 0]
        cdef Int* by_end = &self.by_end[self.direction, 0]
        cdef Int count = self.count, last, at, task, deadline, best, load, end
        cdef Wide energy
        cdef Small reason
        sort_by(by_start, &self.earliest[0], count)
        sort_by(by_end, &self.latest[0], count)
        self.loads[count], self.ends[count] = 0, NEVER
        for last in range(0 if count <= MOST_FOR_ENERGY else count - 1, count):
            deadline, energy = self.latest[by_end[last]], 0
            if last + 1 < count and self.latest[by_end[last + 1]] == deadline:
                continue
            engine.work += 3 * count
            for at in range(count - 1, -1, -1):
                task = by_start[at]
                self.loads[at], self.ends[at] = self.loads[at + 1], self.ends[at + 1]
                self.firsts[at] = self.firsts[at + 1]
                if self.latest[task] > deadline or not self.sure[task]:
                    continue
                if self.disjunctive:
                    self.loads[at] += self.durations[task]
                    end = self.earliest[task] + self.loads[at]
                else:
                    energy += <Wide>self.durations[task] * self.demands[task]
                    if energy <= <Wide>self.capacity * (deadline - self.earliest[task]):
                        continue
                    end = self.earliest[task] + <Int>((energy - 1) // self.capacity) + 1
                if end > deadline:
                    reason = engine.begin_reason()
                    engine.because_most(self.limit, self.capacity)
                    self.explain_window(engine, at, count, deadline, self.earliest[task], end - 1)
                    return engine.refute(reason)
                if end > self.ends[at]:
                    self.ends[at], self.firsts[at] = end, at
            best = -1  # the place so far from which those tasks, and any one more, end latest
            for at in range(count if self.disjunctive else 0):
                task, load = by_start[at], self.loads[at]
                if not load:
                    break
                if best < 0 or (
                    self.earliest[task] + load > self.earliest[by_start[best]] + self.loads[best]
                ):
                    best = at
                end = self.earliest[by_start[best]] + self.loads[best] + self.durations[task]
                if (end > deadline and self.demands[task]
                        and (self.latest[task] > deadline or not self.sure[task])):
                    if not self.put_last(engine, task, best, deadline, end):
                        return 0
        return 1

    cdef int put_last(self, Propagation engine, Int task, Int place, Int deadline,
                      Int end) except -1 nogil:
        """With the tasks from a place on, this one would not end before `end`, which is past their
        deadline. So it comes after all of them."""
        cdef Int first = self.firsts[place], begin = self.by_start[self.direction, place]
        cdef Operand start = self.start(task)
        if self.ends[place] <= (engine.low_of(start) if self.sure[task] else engine.high_of(start)):
            return 1
        cdef Small reason = engine.begin_reason()
        begin = self.earliest[begin]
        engine.because_least(start, begin)
        self.has_its_size(engine, task)
        self.explain_window(engine, place, first, deadline, begin, end - 1)
        begin = self.earliest[self.by_start[self.direction, first]]
        self.explain_window(engine, first, self.count, deadline, begin, end - 1)
        return self.delay(engine, task, self.ends[place], reason)

    cdef int explain_window(self, Propagation engine, Int first, Int last, Int deadline, Int begin,
                            Int end) except -1 nogil:
        """The tasks at these places that are due by the deadline run between two times."""
        cdef Int at, task
        for at in range(first, last):
            task = self.by_start[self.direction, at]
            if self.latest[task] <= deadline and self.sure[task]:
                self.starts_within(engine, task, begin, end - self.durations[task])
        return 0

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        return self.checker.refutes(engine, self.tasks, engine.granted_high(self.limit))
