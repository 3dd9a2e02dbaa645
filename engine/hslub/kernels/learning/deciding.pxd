from hslub.kernels.common cimport Int
from hslub.kernels.learning.advice cimport Advice
from hslub.kernels.learning.trail cimport Literal, Small, Smalls


cdef class Deciding(Advice):
    cdef Smalls groups  # by variable: the first of those of which exactly one holds, or 0
    cdef Int since_restart, restarts
    cdef double fast_glue, slow_glue  # moving averages
    cdef bint has_targets  # from a solution, and not merely from a long trail
    cdef Small longest_trail  # without a conflict, lately
    cdef Small favoured, next_in_order  # so many first variables; the first that may be open
    cdef public bint in_order  # those are decided first, whatever their activity
    cdef public bint guided  # decisions follow the target values, not the last ones
    cdef public bint optimistic  # and those on the objective's variables take the cheaper side
    cdef public Int restart_unit  # conflicts, times Luby's sequence; 0 restarts as glue rises

    cdef void note_trail(self) noexcept nogil
    cdef void note_glue(self) noexcept nogil
    cdef bint restart_is_due(self) noexcept nogil
    cdef bint choose(self, Literal* decision) noexcept nogil
    cdef bint choose_in_order(self, Literal* decision) noexcept nogil
    cdef Small chosen_of_group(self, Small variable) noexcept nogil
    cdef bint choose_integer(self, Literal* decision) noexcept nogil
