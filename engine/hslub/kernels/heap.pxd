from hslub.kernels.common cimport Int


cdef class Heap:
    cdef double[::1] keys  # by item
    cdef Int[::1] items  # the first `size` are the heap
    cdef Int[::1] places  # by item: its position in `items`, or -1
    cdef Int size

    cdef void put(self, Int item, double key) noexcept nogil
    cdef Int pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void sift(self, Int item, Int place) noexcept nogil
