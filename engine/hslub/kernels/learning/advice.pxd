from hslub.kernels.common cimport Int
from hslub.kernels.learning.analysis cimport Analysis
from hslub.kernels.learning.trail cimport Literal, Small


cdef struct Advised:
    Small first, size  # a variable, or if `size` is not 0 the Booleans for a variable's values
    Int offset  # that makes a value what its model calls it
    Small pick  # -1, except at the last item of a strategy, as are the next two
    bint descending, halving


cdef class Advice(Analysis):
    cdef Advised* advice
    cdef Int advice_size, advice_room
    cdef public bint advised  # the strategies decide, until all their variables are fixed

    cdef bint choose_as_advised(self, Literal* decision) noexcept nogil
    cdef Int spread(self, Advised* item, Int* low, Int* high) noexcept nogil
