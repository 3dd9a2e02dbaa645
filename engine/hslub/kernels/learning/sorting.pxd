from hslub.kernels.common cimport Int


cdef inline void sort_by(Int* order, const Int* keys, Int count) noexcept nogil:
    """By insertion, since a propagator's order changes little from one run to the next."""
    cdef Int at, place, item
    for at in range(1, count):
        item, place = order[at], at
        while place and keys[order[place - 1]] > keys[item]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = item
