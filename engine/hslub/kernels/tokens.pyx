"""Blank-separated text to integers."""

import numpy as np

from libc.stdint cimport INT64_MAX, INT64_MIN

from hslub.kernels.common cimport Int, Word


def integers(bytes text):
    cdef const unsigned char[::1] raw = text
    cdef Int size = len(text), at = 0, count = 0, words = 0, begin, digits
    cdef Word number
    cdef bint plain
    found = np.empty(size // 2 + 1, np.int64)
    cdef Int[::1] values = found
    cdef Int[:, ::1] spans = np.empty((size // 2 + 1, 3), np.int64)
    with nogil:
        while at < size:
            if raw[at] == c" " or raw[at] == c"\n":
                at += 1
                continue
            begin, number = at, 0
            at += raw[at] == c"-" or raw[at] == c"+"
            digits = at
            while at < size and c"0" <= raw[at] <= c"9" and number <= INT64_MAX // 10:
                number = 10 * number + (raw[at] - c"0")
                at += 1
            plain = at > digits and number <= <Word>INT64_MAX
            while at < size and raw[at] != c" " and raw[at] != c"\n":
                plain = False
                at += 1
            if plain:
                values[count] = -<Int>number if raw[begin] == c"-" else <Int>number
            else:
                values[count] = INT64_MIN
                spans[words, 0], spans[words, 1], spans[words, 2] = count, begin, at
                words += 1
            count += 1
    others = {spans[at, 0]: text[spans[at, 1]:spans[at, 2]].decode() for at in range(words)}
    return found[:count].copy(), others
