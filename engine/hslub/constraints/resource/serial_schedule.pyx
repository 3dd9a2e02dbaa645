"""The serial schedule generation scheme (Kelley 1963), inside a subproblem of the learning oracle.

A job is all the tasks that start at one view. Jobs are taken in a given order. Each is fixed at the
earliest start that its lower bound and the jobs before it allow, and the oracle propagates that.
The oracle needs no resource propagators, since a profile for each resource records what has been
placed. There is no backtracking.

Of a job's tasks that may be absent, the one that can end first is made present, and so on until
none is left open. A task gets its least size, and a resource its greatest capacity.

Backwards, time is negated: a task starts at -(start + duration), and so goes as late as it can.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import lengths, owners, starts
from hslub.kernels.incidence import by_key

from libc.string cimport memmove

from hslub.constraints.resource.checker cimport Task
from hslub.kernels.common cimport Int
from hslub.kernels.learning.solver cimport Solver
from hslub.kernels.learning.trail cimport DECISION, Operand, at_least, negated, view_bound

cdef Int FAR = (<Int>1) << 60


@cython.final
cdef class SerialSchedule:
    cdef Solver solver
    cdef const Int[:, :, ::1] operands  # keeps `tasks` alive
    cdef const Task* tasks
    cdef const Int[:, ::1] limits  # by resource: the operand of its capacity
    cdef const Int[::1] job_starts, members  # by job: its tasks
    cdef const Int[::1] resources  # by task
    cdef Int[::1] capacities, peaks
    # A resource's profile is `step_counts` steps, from its place in `first_steps`. A step has a
    # height from its time until the next one's. The first and the last have height 0.
    cdef const Int[::1] first_steps
    cdef Int[::1] step_counts, times, heights
    cdef bint backwards

    def __init__(self, Solver solver, edges, const Int[:, :, ::1] tasks, jobs, limits):
        self.solver, self.resources, self.limits = solver, owners(edges), limits
        self.operands, self.tasks = tasks, <const Task*>&tasks[0, 0, 0]
        self.job_starts, self.members = by_key(jobs, jobs.max() + 1)
        self.first_steps = first_steps = starts(2 * lengths(edges) + 2)
        self.times, self.heights = np.zeros((2, first_steps.max()), np.int64)
        self.step_counts, self.capacities, self.peaks = np.zeros((3, len(limits)), np.int64)

    def clear(self, bint backwards):
        cdef Int resource, first
        self.backwards = backwards
        for resource in range(self.capacities.shape[0]):
            first, self.step_counts[resource] = self.first_steps[resource], 2
            self.times[first], self.times[first + 1] = -FAR, FAR
            self.heights[first] = self.heights[first + 1] = self.peaks[resource] = 0
            self.capacities[resource] = self.solver.high_of(self.limit(resource))

    def place(self, const Int[::1] jobs):
        cdef Int at = 0
        with nogil:
            while at < jobs.shape[0] and self.fix(jobs[at]):
                at += 1
        return at == jobs.shape[0]

    def place_by_end(self, Int[::1] jobs):
        cdef Int first = 0, at, best, task, end, soonest
        with nogil:
            while first < jobs.shape[0]:
                best, soonest = first, FAR
                for at in range(first, jobs.shape[0]):
                    end = self.soonest_end(jobs[at], False, &task)
                    if end < soonest:
                        best, soonest = at, end
                jobs[first], jobs[best] = jobs[best], jobs[first]
                if not self.fix(jobs[first]):
                    break
                first += 1
        return first == jobs.shape[0]

    cdef inline Operand limit(self, Int resource) noexcept nogil:
        return (<const Operand*>&self.limits[resource, 0])[0]

    cdef inline Int duration(self, Int task) noexcept nogil:
        return max(self.solver.low_of(self.tasks[task].duration), 0)

    cdef inline Int demand(self, Int task) noexcept nogil:
        return max(self.solver.low_of(self.tasks[task].demand), 0) * (self.duration(task) > 0)

    cdef inline Operand start(self, Int task) noexcept nogil:
        cdef Operand start = self.tasks[task].start
        if self.backwards:
            return Operand(start.view ^ 1, start.scale, -start.offset - self.duration(task))
        return start

    cdef int impose(self, Operand operand, Int least) except -1 nogil:
        """Returns whether that is consistent."""
        if self.solver.refuted or least > self.solver.high_of(operand):
            return False
        if least > self.solver.low_of(operand):
            self.solver.push(at_least(operand.view, view_bound(operand, least)), DECISION)
            self.solver.to_root()
        return not self.solver.refuted

    cdef inline int keep_least(self, Operand operand) except -1 nogil:
        return self.impose(negated(operand), -self.solver.low_of(operand))

    cdef Int earliest(self, Int job, Int further) noexcept nogil:
        """The least value of a job's view that suits its tasks that are present, and one more."""
        cdef Int value = self.solver.low(self.start(self.members[self.job_starts[job]]).view)
        cdef Int tried = value - 1, at, task
        while tried < value < FAR:
            tried = value
            for at in range(self.job_starts[job], self.job_starts[job + 1]):
                task = self.members[at]
                if task == further or self.solver.low_of(self.tasks[task].present):
                    value = self.first_fit(task, value) if value < FAR else FAR
        return value

    cdef Int soonest_end(self, Int job, bint open_only, Int* best) noexcept nogil:
        """Among a job's tasks that can be present. `best` gets that task, or -1."""
        cdef Int soonest = FAR + 1, at, task, end
        cdef Operand present
        best[0] = -1
        for at in range(self.job_starts[job], self.job_starts[job + 1]):
            task, present = self.members[at], self.tasks[self.members[at]].present
            if self.solver.high_of(present) and not (open_only and self.solver.low_of(present)):
                end = self.earliest(job, task)
                if end > self.solver.high(self.start(task).view):
                    end = FAR
                else:
                    end = self.time_of(task, end) + self.duration(task)
                if end < soonest:
                    best[0], soonest = task, end
                if not open_only and self.solver.low_of(present):
                    break
        return soonest

    cdef int fix(self, Int job) except -1 nogil:
        """At its earliest time. Returns whether that is consistent."""
        cdef Int first = self.job_starts[job], last = self.job_starts[job + 1], task = 0, at, value
        cdef Operand view = Operand(self.start(self.members[first]).view, 1, 0), present
        cdef bint runs = False
        while task >= 0 and not self.solver.refuted:
            value = self.soonest_end(job, True, &task)
            if task >= 0:
                present = self.tasks[task].present
                self.impose(present if value < FAR else negated(present), value < FAR)
        for at in range(first, last):
            task = self.members[at]
            if self.solver.low_of(self.tasks[task].present):
                runs = True
                self.keep_least(self.tasks[task].duration)
                self.keep_least(self.tasks[task].demand)
        if not runs:
            return not self.solver.refuted
        value = self.earliest(job, -1)
        if not (self.impose(view, value) and self.impose(negated(view), -value)):
            return False
        for at in range(first, last):
            task = self.members[at]
            if self.solver.low_of(self.tasks[task].present) and not self.occupy(task, value):
                return False
        return True

    cdef inline Int time_of(self, Int task, Int value) noexcept nogil:
        return self.start(task).offset + self.start(task).scale * value

    cdef Int step_at(self, Int resource, Int time) noexcept nogil:
        cdef Int low = self.first_steps[resource], high = low + self.step_counts[resource], middle
        while high - low > 1:
            middle = (low + high) >> 1
            if self.times[middle] <= time:
                low = middle
            else:
                high = middle
        return low

    cdef Int first_fit(self, Int task, Int value) noexcept nogil:
        """The least value of its view, from this one on, at which a task has room; or FAR."""
        cdef Int resource = self.resources[task], start = self.time_of(task, value)
        cdef Int room = self.capacities[resource] - self.demand(task), length = self.duration(task)
        cdef Int step = self.step_at(resource, start)
        if room < 0 or not self.demand(task):
            return FAR if room < 0 else value
        while self.times[step] < start + length:
            if self.heights[step] > room:
                start = self.times[step + 1]
            step += 1
        return view_bound(self.start(task), start)

    cdef int occupy(self, Int task, Int value) except -1 nogil:
        """Returns whether the capacity can be what that needs."""
        cdef Int resource = self.resources[task], start = self.time_of(task, value), step
        cdef Int first = self.split(resource, start)
        for step in range(first, self.split(resource, start + self.duration(task))):
            self.heights[step] += self.demand(task)
            self.peaks[resource] = max(self.peaks[resource], self.heights[step])
        return self.impose(self.limit(resource), self.peaks[resource])

    cdef Int split(self, Int resource, Int time) noexcept nogil:
        """The step that begins at a time, which is made if there is none."""
        cdef Int step = self.step_at(resource, time)
        cdef Int moved = self.first_steps[resource] + self.step_counts[resource] - step
        if self.times[step] == time:
            return step
        memmove(&self.times[step + 1], &self.times[step], moved * sizeof(Int))
        memmove(&self.heights[step + 1], &self.heights[step], moved * sizeof(Int))
        self.times[step + 1] = time
        self.step_counts[resource] += 1
        return step + 1
