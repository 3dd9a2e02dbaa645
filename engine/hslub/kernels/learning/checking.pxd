from hslub.kernels.common cimport Int
from hslub.kernels.learning.linear cimport Linear
from hslub.kernels.learning.trail cimport Literal, Literals, Operand, Small, Smalls


cdef class Checking(Linear):
    cdef public bint checking  # each of a propagator's reasons is put to its checker
    cdef Literals premises  # of the reason being checked
    cdef Smalls granted  # by view: its bound among those

    cdef bint held(self, const Literal* reason, Small size, Small event) noexcept nogil
    cdef int grant(self, const Literal* reason, Small size, Int view, Int bound) except -1 nogil
    cdef void revoke(self) noexcept nogil
    cdef Int granted_low(self, Operand operand) noexcept nogil
    cdef Int granted_high(self, Operand operand) noexcept nogil
