from cpython.object cimport PyObject

from hslub.kernels.common cimport Int
from hslub.kernels.learning.checking cimport Checking
from hslub.kernels.learning.trail cimport Literal, Literals, Operand, Small, Smalls

cdef enum:
    ALWAYS = -1

ctypedef struct Listener:
    Small propagator
    Small tag
    Small next  # of the same view, or -1

ctypedef struct Listeners:
    Listener* items
    Small size, room

ctypedef struct Objects:
    PyObject** items
    Small size, room


cdef class Propagation(Checking):
    cdef Objects propagators
    cdef list owned  # keeps the propagators alive
    cdef Listeners listeners
    cdef Smalls first_listeners  # by view, or -1
    cdef Small running  # the propagator, or -1
    cdef Literals* explanation  # where `because` writes
    cdef public Small guard  # a Boolean, or 0. What is added now holds only while that is true.

    cdef int propagate(self) except -1 nogil
    cdef int explain(self, Small event, Small bound, Literals* into) except -1 nogil
    cdef Small begin_reason(self) except -1 nogil
    cdef int because_guarded(self, Small propagator) except -1 nogil
    cdef int because(self, Int view, Int bound) except -1 nogil
    cdef int infer(self, Int view, Int bound, Small reason) except -1 nogil
    cdef int refute(self, Small reason) except -1 nogil
    cdef int infer_lazily(self, Int view, Int bound, Small tag) except -1 nogil
    cdef int explain_lazily(self, Small propagator, Small tag, Small event, Int view, Int bound,
                            Literals* into) except -1 nogil
    cdef bint creeps(self, Int view, Int bound) noexcept nogil
    cdef int because_least(self, Operand operand, Int least) except -1 nogil
    cdef int because_most(self, Operand operand, Int most) except -1 nogil
    cdef int infer_least(self, Operand operand, Int least, Small reason) except -1 nogil
    cdef int infer_most(self, Operand operand, Int most, Small reason) except -1 nogil
    cdef int add_propagator(self, Propagator propagator, Small priority) except -1
    cdef int listen(self, Propagator propagator, Int view, Small tag) except -1
    cdef int notify(self, Small view) except -1 nogil
    cdef int wake(self, Small propagator) except -1 nogil
    cdef int check(self, Small propagator, const Literal* reason, Small size, Small event, Int view,
                   Int bound) except -1 nogil


cdef class Propagator:
    cdef Small number, priority, guard

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil
    cdef int run(self, Propagation engine) except -1 nogil
    cdef int explain(self, Propagation engine, Small tag, Small event, Int bound) except -1 nogil
    cdef bint refutes(self, Propagation engine) noexcept nogil
    cdef bint suggest(self, Propagation engine, Literal* decision) noexcept nogil
