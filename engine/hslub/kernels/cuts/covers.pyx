"""Lifted cover inequalities of a row read as a knapsack (Gu, Nemhauser and Savelsbergh 1998).

A cover is a set of items that do not all fit, while the items that the relaxation packs in full
are held packed. Every other item is then lifted in turn, exactly, by Zemel's dynamic program: first
the other fractional ones, then those held packed, then those that the relaxation leaves out.
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport uniform

cdef double WHOLE = 1e-6

cdef enum:
    MOST_PROFIT = 3000

ITEM = np.dtype(
    [(name, np.int64) for name in ("column", "weight", "profit")]
    + [("packed", float), ("at_high", np.intc)],
    align=True,
)


@cython.final
cdef class Covers:
    def __init__(self, CutPool pool, seed):
        self.pool, self.lp, self.random = pool, pool.lp, seed
        self.items, self.heap = np.empty(pool.lp.columns, ITEM), Heap(pool.lp.columns)
        self.order = np.empty(pool.lp.columns, np.int64)
        self.lightest = np.zeros(MOST_PROFIT + 1, np.int64)

    cdef bint read(self, Int row, Int sign) noexcept nogil:
        """A column with more than two values is taken at its best. False if nothing can fit."""
        cdef Int at, column, coefficient
        cdef double above
        self.count, self.capacity = 0, -sign * self.lp.bounds[row]
        self.pool.work += 8 * (self.lp.starts[row + 1] - self.lp.starts[row])
        for at in range(self.lp.starts[row], self.lp.starts[row + 1]):
            column, coefficient = self.lp.members[at], sign * self.lp.coefficients[at]
            self.capacity += coefficient * (
                self.pool.high[column] if coefficient > 0 else self.pool.low[column]
            )
            if self.pool.high[column] - self.pool.low[column] == 1 and coefficient:
                if self.count == self.items.shape[0]:
                    return False
                above = self.lp.x[column] - self.pool.low[column]
                self.items[self.count] = Item(
                    column, max(coefficient, -coefficient), 0,
                    above if coefficient < 0 else 1 - above, coefficient < 0,
                )
                self.count += 1
        return self.capacity >= 0

    cdef bint from_row(self, Int row, Int sign, Int style) noexcept nogil:
        """`style` orders the fractional items: 0 by how far they are packed, 1 by that for their
        weight, and any other with some luck. Returns whether the pool keeps the cut."""
        cdef Int at, fractional, covering, limit, profit
        cdef double key, total = 0
        cdef Item* item
        if not self.read(row, sign):
            return False
        for at in range(self.count):
            item = &self.items[at]
            if item.packed > 1 - WHOLE:
                self.capacity -= item.weight
            elif item.packed > WHOLE:
                key = (1 - item.packed) / (item.weight if style == 1 else 1)
                self.heap.put(at, key * uniform(&self.random) if style > 1 else key)
        fractional = self.heap.size
        for at in range(fractional):
            self.order[at] = self.heap.pop()
        self.pool.work += 30 * fractional
        covering = self.find_cover(fractional) if self.capacity >= 0 else 0
        if not covering:
            return False
        limit, self.most_profit = covering - 1, 0
        for at in range(fractional):
            item = &self.items[self.order[at]]
            profit = 1 if at < covering else limit - self.best_profit(self.capacity - item.weight)
            if not self.enter(item, profit):
                return False
            total += profit * item.packed
        if total < limit + 0.01:
            return False
        for at in range(self.count):
            item = &self.items[at]
            if item.packed > 1 - WHOLE:
                self.capacity += item.weight
                profit = max(self.best_profit(self.capacity) - limit, 0)
                limit += profit
                if not self.enter(item, profit):
                    return False
        self.pool.clear_row()
        self.pool.bound = -limit
        for at in range(self.count):
            item = &self.items[at]
            if not item.packed > WHOLE:  # if the table is full, it keeps a profit of 0
                self.enter(item, limit - self.best_profit(self.capacity - item.weight))
            if item.profit and item.at_high:
                self.pool.add(item.column, -item.profit)
                self.pool.bound -= item.profit * self.pool.low[item.column]
            elif item.profit:
                self.pool.add(item.column, item.profit)
                self.pool.bound += item.profit * self.pool.high[item.column]
        return self.pool.offer()

    cdef Int find_cover(self, Int fractional) noexcept nogil:
        """Put a minimal cover first in `order`. Returns its size, or 0 if all of these fit."""
        cdef Int size = 0, weight = 0, at
        while weight <= self.capacity:
            if size == fractional:
                return 0
            weight += self.items[self.order[size]].weight
            size += 1
        for at in range(size - 2, -1, -1):
            if weight - self.items[self.order[at]].weight > self.capacity:
                weight -= self.items[self.order[at]].weight
                size -= 1
                self.order[at], self.order[size] = self.order[size], self.order[at]
        return size

    cdef bint enter(self, Item* item, Int profit) noexcept nogil:
        """Give an item its profit, and enter it in `lightest`. False if there is no room."""
        cdef Int at, rest, most = self.most_profit + profit
        if most > MOST_PROFIT:
            return False
        item.profit = profit
        self.pool.work += 2 * most if profit else 0
        for at in range(most if profit else 0, 0, -1):
            rest = self.lightest[max(at - profit, 0)] + item.weight
            self.lightest[at] = rest if at > self.most_profit else min(self.lightest[at], rest)
        self.most_profit = most
        return True

    cdef Int best_profit(self, Int capacity) noexcept nogil:
        """Of the items entered so far; 0 if even none is too heavy."""
        cdef Int low = 0, high = self.most_profit, middle
        while low < high:
            middle = (low + high + 1) >> 1
            if self.lightest[middle] <= capacity:
                low = middle
            else:
                high = middle - 1
        self.pool.work += 15
        return low
