"""Zero-half cuts (Caprara and Fischetti 1996), by Gaussian elimination modulo 2.

Measure each column from its nearer end, and add up some rows so that the bound is odd. Halving and
rounding up then cuts the solution off if the rows' slacks and the odd columns add up to less than
1. Elimination removes the furthest columns first (Koster, Zymolka and Kutschka 2009). Odd cycles of
conflicts are cuts of this kind.
"""

cimport cython

import numpy as np

from libc.string cimport memset

from hslub.kernels.common cimport below, lowest_bit, mixed, uniform

cdef double WHOLE = 1e-6
cdef double VIOLATED = 0.9

cdef enum:
    MOST_COLUMNS = 2048
    MOST_ROWS = 3072
    HASHES = 4096


@cython.final
cdef class ZeroHalf:
    def __init__(self, Rounding rounding, seed):
        self.rounding, self.pool, self.lp, self.random = rounding, rounding.pool, rounding.lp, seed
        self.heap, self.bit_of = Heap(self.lp.columns), np.zeros(self.lp.columns, np.int64)
        self.distances = np.zeros(self.lp.columns)
        rows, columns = min(self.lp.bounds.shape[0], MOST_ROWS), min(self.lp.columns, MOST_COLUMNS)
        self.table = np.empty(rows * ((rows + columns) // 64 + 2), np.uint64)
        self.rows, self.slacks = np.zeros(rows, np.int64), np.zeros(rows)
        self.odd, self.pivoted = np.zeros((2, rows), bool)
        self.tried = np.zeros(HASHES, np.uint64)

    cdef void separate(self, Int work) noexcept nogil:
        cdef Int at
        work += self.pool.work
        self.number_columns()
        if self.column_bits > MOST_COLUMNS:
            return
        self.read_rows()
        self.tried[:] = 0
        for at in range(self.sums):
            if self.pool.work < work:
                self.check(at)
        for at in range(self.column_bits):
            if self.pool.work < work:
                self.eliminate(at)

    cdef void number_columns(self) noexcept nogil:
        cdef Int column, bit
        for column in range(self.lp.columns):
            self.bit_of[column] = -1
            if self.pool.distance(column) > WHOLE:
                self.heap.put(column, 0.01 * uniform(&self.random) - self.pool.distance(column))
        self.column_bits, self.column_words = self.heap.size, (self.heap.size + 63) // 64
        for bit in range(self.column_bits):
            column = self.heap.pop()
            self.bit_of[column], self.distances[bit] = bit, self.pool.distance(column)
        self.pool.work += 3 * self.lp.columns + 40 * self.column_bits

    cdef void read_rows(self) noexcept nogil:
        """Those with little slack, starting from a random one."""
        cdef Int first = below(&self.random, self.lp.rows), row, at, column, odd, any
        cdef Word* bits
        self.sums = 0
        self.words = self.column_words + (min(self.lp.rows, self.rows.shape[0]) + 63) // 64
        for row in range(self.lp.rows):
            row = (first + row) % self.lp.rows
            if self.lp.slacks[row] > VIOLATED * self.lp.scales[row] or self.lp.scales[row] < 1e-3:
                continue
            if self.sums == self.rows.shape[0]:
                break
            bits, odd, any = &self.table[self.sums * self.words], self.lp.bounds[row], 0
            memset(bits, 0, self.words * sizeof(Word))
            self.pool.work += 2 * (self.lp.starts[row + 1] - self.lp.starts[row]) + self.words
            for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
                column = self.lp.members[at]
                any |= self.bit_of[column] >= 0
                if self.lp.coefficients[at] & 1:
                    odd ^= self.pool.nearer_end(column)
                    if self.bit_of[column] >= 0:
                        bits[self.bit_of[column] >> 6] ^= (<Word>1) << (self.bit_of[column] & 63)
            bits[self.column_words + (self.sums >> 6)] = (<Word>1) << (self.sums & 63)
            self.rows[self.sums], self.odd[self.sums], self.pivoted[self.sums] = row, odd & 1, False
            self.slacks[self.sums] = max(self.lp.slacks[row], 0) / self.lp.scales[row]
            self.sums += any

    cdef void eliminate(self, Int bit) noexcept nogil:
        """By the tightest sum that has the bit, if its slack costs less than the column does."""
        cdef Word* table = &self.table[0]
        cdef Word mask = (<Word>1) << (bit & 63)
        cdef Int pivot = -1, words = self.words, sum, word
        cdef double least = self.distances[bit]
        self.pool.work += 3 * self.sums
        for sum in range(self.sums):
            if table[sum * words + (bit >> 6)] & mask and not self.pivoted[sum]:
                if self.slacks[sum] < least:
                    pivot, least = sum, self.slacks[sum] - WHOLE
        if pivot < 0:
            return
        self.pivoted[pivot] = True
        for sum in range(self.sums):
            if table[sum * words + (bit >> 6)] & mask and sum != pivot:
                for word in range(words):
                    table[sum * words + word] ^= table[pivot * words + word]
                self.odd[sum] ^= self.odd[pivot]
                self.slacks[sum] += self.slacks[pivot]
                self.pool.work += words
                self.check(sum)

    cdef void check(self, Int sum) noexcept nogil:
        """Round the sum if its cut would be violated."""
        cdef const Word* bits = &self.table[sum * self.words]
        cdef double total = self.slacks[sum]
        cdef Int word, count = 0
        cdef Word rest, key = 0
        if not self.odd[sum]:
            return
        for word in range(self.column_words):
            rest = bits[word]
            while rest and total < VIOLATED:
                total += self.distances[64 * word + lowest_bit(rest)]
                rest &= rest - 1
        self.pool.work += self.column_words + 10
        if total >= VIOLATED:
            return
        for word in range(self.words - self.column_words):
            rest = bits[self.column_words + word]
            key = mixed(key + rest + 1)
            while rest:
                self.rounding.rows[count] = self.rows[64 * word + lowest_bit(rest)]
                self.rounding.factors[count] = 1
                count, rest = count + 1, rest & (rest - 1)
        if self.tried[key % HASHES] != key:
            self.tried[key % HASHES], self.rounding.count = key, count
            self.rounding.round_sum(2)
