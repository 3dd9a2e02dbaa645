"""Blank-separated text to integers, and back."""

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


def spelled(values, str separator):
    cdef bytes between = separator.encode()
    cdef const char* gap = between
    cdef Int width = len(between), at = 0, end, k
    cdef Word number, rest
    cdef char[::1] room = np.empty((20 + width) * len(values) + 1, np.byte)  # mostly untouched
    cdef char* raw = &room[0]
    for value in values:
        if type(value) is not int:
            raise TypeError("not an integer")
        number = value
        end, rest = at + 1, number
        while rest >= 10:
            end, rest = end + 1, rest // 10
        for k in range(end - 1, at - 1, -1):
            raw[k], number = c"0" + number % 10, number // 10
        for k in range(width):
            raw[end + k] = gap[k]
        at = end + width
    return raw[:max(at - width, 0)].decode()
