from hslub.kernels.common cimport Int


cdef class Heap:
    cdef double[::1] keys
    cdef Int[::1] items, places
    cdef Int size

    cdef void put(self, Int item, double key) noexcept nogil
    cdef Int pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void settle(self, Int item, Int place) noexcept nogil
