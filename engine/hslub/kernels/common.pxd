"""Types and small helpers that the kernels share."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

ctypedef int64_t Int
ctypedef uint64_t Word
ctypedef uint8_t Flag

ctypedef fused Cost:
    int64_t
    object

cdef extern from *:
    ctypedef long long Wide "__int128"
    # Compilers lower these to what the baseline processor has.
    int lowest_bit "__builtin_ctzll" (unsigned long long) noexcept nogil
    int leading_zeros "__builtin_clzll" (unsigned long long) noexcept nogil


cdef inline Word mixed(Word key) noexcept nogil:
    """The finaliser of SplitMix64."""
    key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9ULL
    key = (key ^ (key >> 27)) * 0x94D049BB133111EBULL
    return key ^ (key >> 31)


cdef inline double uniform(Word* state) noexcept nogil:
    """From 0 up to 1, which is left out."""
    state[0] += 0x9E3779B97F4A7C15ULL
    return (mixed(state[0]) >> 11) * (1.0 / 9007199254740992.0)


cdef inline Int below(Word* state, Int count) noexcept nogil:
    return <Int>(uniform(state) * count)


cdef inline Int power_of_two_above(Int number) noexcept nogil:
    return (<Int>1) << (64 - leading_zeros(<Word>number | 1))
