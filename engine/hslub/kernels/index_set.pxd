"""A set of small numbers that is changed, and sampled, in constant time."""

from libc.stdint cimport int32_t

from hslub.kernels.common cimport Int


cdef struct IndexSet:
    int32_t* members  # the first `size` of them, in no order
    int32_t* places  # by number: where it is in `members`, or -1
    Int size


cdef inline IndexSet empty_set(int32_t[:, ::1] room) noexcept nogil:
    """In two rows that are filled with -1, and which the caller keeps alive."""
    cdef IndexSet made
    made.members, made.places, made.size = &room[0, 0], &room[1, 0], 0
    return made


cdef inline void add(IndexSet* chosen, Int number) noexcept nogil:
    if chosen.places[number] < 0:
        chosen.members[chosen.size], chosen.places[number] = number, chosen.size
        chosen.size += 1


cdef inline void discard(IndexSet* chosen, Int number) noexcept nogil:
    cdef Int place = chosen.places[number]
    if place >= 0:
        chosen.size -= 1
        chosen.members[place] = chosen.members[chosen.size]
        chosen.places[chosen.members[place]] = place
        chosen.places[number] = -1


cdef inline void mark(IndexSet* chosen, Int number, bint inside) noexcept nogil:
    if inside:
        add(chosen, number)
    else:
        discard(chosen, number)


cdef inline void clear(IndexSet* chosen) noexcept nogil:
    while chosen.size:
        chosen.size -= 1
        chosen.places[chosen.members[chosen.size]] = -1
