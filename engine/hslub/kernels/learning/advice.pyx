"""Decisions by the search strategies that a model states, in the terms of MiniZinc."""

from libc.stdlib cimport free, realloc

from hslub.kernels.learning.trail cimport from_signed


cdef class Advice(Analysis):
    def __dealloc__(self):
        free(self.advice)

    def advise(self, Small first, Small size, Int offset):
        cdef void* larger
        if self.advice_size == self.advice_room:
            larger = realloc(self.advice, (2 * self.advice_room + 16) * sizeof(Advised))
            if not larger:
                raise MemoryError
            self.advice, self.advice_room = <Advised*>larger, 2 * self.advice_room + 16
        self.advice[self.advice_size] = Advised(first, size, offset, -1, False, False)
        self.advice_size += 1

    def end_strategy(self, Small pick, bint descending, bint halving):
        cdef Advised* last = self.advice + self.advice_size - 1
        if self.advice_size and last.pick < 0:
            last.pick, last.descending, last.halving = pick, descending, halving

    cdef bint choose_as_advised(self, Literal* decision) noexcept nogil:
        """Returns False if all their variables are fixed."""
        cdef Int begin = 0, end, at, count, low, high, key, least = 0, bound
        cdef Advised* last
        cdef Advised* best = NULL
        for end in range(self.advice_size):
            last = &self.advice[end]
            if last.pick < 0:
                continue
            for at in range(begin, end + 1):
                count = self.spread(&self.advice[at], &low, &high)
                if count < 2:
                    continue
                if last.pick < 3:
                    key = count if last.pick == 1 else -count
                else:
                    key = self.advice[at].offset + (low if last.pick == 3 else high)
                    key = key if last.pick == 3 else -key
                if not best or key < least:
                    best, least = &self.advice[at], key
                if not last.pick:
                    break
            if best:
                self.spread(best, &low, &high)
                if best.size:
                    decision[0] = from_signed(best.first + (high if last.descending else low), 1)
                    return True
                bound = high if last.descending else low + 1
                bound = low + (high - low) // 2 + 1 if last.halving else bound
                decision[0] = from_signed(best.first if last.descending else -best.first, bound)
                return True
            begin = end + 1
        return False

    cdef Int spread(self, Advised* item, Int* low, Int* high) noexcept nogil:
        """How many values are open, and the ends of those."""
        cdef Int count = 0, value
        self.work += 1 + item.size // 4
        if not item.size:
            low[0], high[0] = self.low(2 * item.first), self.high(2 * item.first)
            return high[0] + 1 - low[0]
        for value in range(item.size):
            if self.low(2 * (item.first + value)):
                return 1
            if self.high(2 * (item.first + value)):
                low[0], high[0], count = low[0] if count else value, value, count + 1
        return count
