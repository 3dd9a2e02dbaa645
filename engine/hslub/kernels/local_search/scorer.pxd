from hslub.kernels.common cimport Int, Word


cdef class Scorer:
    cdef Int* values  # of its operands
    cdef Int size  # how many those are
    cdef Int work  # since it was last read
    cdef double unit  # what a violation of 1 counts as, beside a broken clause

    cdef double violation(self) noexcept nogil
    cdef double share(self, Int operand) noexcept nogil
    cdef Int remedy(self, Word* random, Int* target) noexcept nogil
