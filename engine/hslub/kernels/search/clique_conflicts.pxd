cimport cython

from hslub.kernels.common cimport Int, Word

ctypedef struct Clique:
    Int start, end  # of its entries
    Int weight  # what is left of it
    Int alive  # how many of its vertices can still be taken
    Int stamp  # the last conflict in which it took part

ctypedef struct Entry:  # a vertex in a clique
    Int vertex, clique
    Int next  # the vertex's entry in an earlier clique, or -1


@cython.final
cdef class CliqueConflicts:
    cdef const Word[:, ::1] graph
    cdef Int words, work
    # The cliques.
    cdef Clique[::1] cliques
    cdef Entry[::1] entries
    cdef Int clique_count, entry_count
    cdef Int[::1] last_entries  # by vertex
    cdef Int[::1] singletons  # the cliques of one vertex
    cdef Int singleton_count
    # Propagation.
    cdef Word[::1] alive  # the cliques' vertices that have no taken neighbour
    cdef Int[::1] removed  # the others, in order
    cdef Int[::1] reasons  # by removed vertex: the clique that forced its neighbour, or -1
    cdef Int[::1] units  # a queue of the cliques that have one vertex left
    cdef Int removed_count, unit_count
    # The cliques of the last conflict.
    cdef Int[::1] involved
    cdef Int involved_count, stamp

    cdef void clear(self) noexcept nogil
    cdef void add(self, const Int* vertices, Int size, Int weight) noexcept nogil
    cdef Int absorb(self, Int vertex, Int weight) noexcept nogil
    cdef Int take(self, Int vertex, Int reason) noexcept nogil
    cdef Int propagate(self, Int vertex) noexcept nogil
    cdef void explain(self, Int emptied) noexcept nogil
    cdef void restore(self) noexcept nogil

    cdef inline bint is_alive(self, Int vertex) noexcept nogil:
        return self.alive[vertex >> 6] >> (vertex & 63) & 1
