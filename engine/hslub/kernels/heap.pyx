"""A binary heap of numbered items, least key first, for other kernels.

No item's key is less than its parent's, and `places` is the inverse of `items`.
"""

import numpy as np


cdef class Heap:
    def __init__(self, Int count):
        self.keys, self.items = np.zeros(count), np.empty(count, np.int64)
        self.places = np.full(count, -1, np.int64)

    cdef void put(self, Int item, double key) noexcept nogil:
        """Add an item, or change its key."""
        self.keys[item] = key
        if self.places[item] < 0:
            self.places[item] = self.size
            self.size += 1
        self.sift(item, self.places[item])

    cdef Int pop(self) noexcept nogil:
        cdef Int least = self.items[0]
        self.size -= 1
        if self.size:
            self.sift(self.items[self.size], 0)
        self.places[least] = -1
        return least

    cdef void clear(self) noexcept nogil:
        while self.size:
            self.size -= 1
            self.places[self.items[self.size]] = -1

    cdef void sift(self, Int item, Int place) noexcept nogil:
        cdef double key = self.keys[item]
        cdef Int other
        while place and key < self.keys[self.items[(place - 1) // 2]]:
            other = (place - 1) // 2
            self.items[place] = self.items[other]
            self.places[self.items[place]] = place
            place = other
        while 2 * place + 1 < self.size:
            other = 2 * place + 1
            if other + 1 < self.size:
                other += self.keys[self.items[other + 1]] < self.keys[self.items[other]]
            if self.keys[self.items[other]] >= key:
                break
            self.items[place] = self.items[other]
            self.places[self.items[place]] = place
            place = other
        self.items[place], self.places[item] = item, place
