from hslub.kernels.common cimport Int
from hslub.kernels.learning.trail cimport Literal, Literals, Small, Smalls, Trail, Watch, Watches

cdef enum:
    HEADER = 2  # places in the arena before a clause's literals

ctypedef struct Clause:
    Small size
    Small glue  # decision levels that it spanned; 0 for a clause that was given; -1 once dropped
    Small used  # the reductions that it will survive, for having taken part in conflicts
    Small resume  # where the search for a literal to watch last ended


cdef class Watching(Trail):
    cdef Literals arena  # clauses, end to end
    cdef Smalls touched  # the views whose watches `collect` has to visit

    cdef Small attach(self, const Literal* literals, Small size, Small glue) except -1 nogil
    cdef int watch(self, Small place) except -1 nogil
    cdef int visit_clauses(self, Small event) except -1 nogil
    cdef Small visit_watches(self, Watches* own, Small event) except -2 nogil
    cdef int sort_watches(self) except -1 nogil
    cdef int sort_into_buckets(self, Small view) except -1 nogil
    cdef int trim_watches(self) except -1 nogil
    cdef int collect(self, Small first) except -1 nogil

    cdef inline Clause* clause(self, Small place) noexcept nogil:
        return <Clause*>&self.arena.items[place]
