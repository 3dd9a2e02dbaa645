from hslub.kernels.common cimport Int
from hslub.kernels.learning.propagation cimport Propagation
from hslub.kernels.learning.trail cimport Operand

ctypedef struct Task:
    Operand start
    Operand duration
    Operand demand
    Operand present


cdef class Checker:
    cdef Int count, capacity
    cdef bint disjunctive
    cdef Int[::1] first_starts, last_starts, durations, demands  # of the tasks that surely run

    cdef bint refutes(self, Propagation engine, const Task* tasks, Int capacity) noexcept nogil
    cdef bint has_a_place(self, Int task) noexcept nogil
    cdef bint overruns(self, Int deadline) noexcept nogil

    cdef inline Int earliest_end(self, Int task) noexcept nogil:
        return self.first_starts[task] + self.durations[task]
