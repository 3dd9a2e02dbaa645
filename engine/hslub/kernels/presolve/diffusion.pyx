"""Soft arc consistency by sequential message passing (Kolmogorov's SRMP).

A message is what a table has handed to a value. Costs move in exact integers, so every total stays
as it was, and no table goes negative, so the variables' least costs add up to a lower bound. At a
fixed point the network is virtually arc consistent, up to rounding.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import owners, starts
from hslub.kernels.incidence import by_key, strides

from hslub.kernels.common cimport Int

LARGEST_GAP = 1 << 50

# Messages stay within 2^56 of 0 and a table has at most 32, so INFINITE stays far above any gap.
cdef Int INFINITE = (<Int>1) << 62
cdef Int DEEPEST = -((<Int>1) << 50)


@cython.final
cdef class Diffusion:
    cdef const Int[::1] first, scope_starts, scopes, offsets, steps, tables, use_starts, uses, bases
    cdef Int[::1] costs, unary, messages, floors, sizes, live, least, digits
    cdef Int gap, floor, way, step
    cdef object network
    cdef readonly Int work

    def __init__(self, network, top):
        domains, tables = network.domains, network.tables
        self.network, self.gap, self.way = network, top - network.constant, 1
        self.first = first = starts(domains)
        self.scope_starts, self.scopes, self.offsets, _ = tables
        self.steps, self.tables = strides(tables, domains), owners(tables.starts)
        self.use_starts, self.uses = by_key(tables.variables, len(domains))
        self.bases = starts(domains[tables.variables])
        self.messages = np.zeros(self.bases[len(tables.variables)], np.int64)
        self.costs = np.where(tables.costs < self.gap, tables.costs, INFINITE)
        self.unary, self.sizes = np.minimum(network.unary, self.gap), domains.copy()
        self.live = np.arange(len(network.unary)) - first[:len(domains)].repeat(domains)
        self.floors = np.zeros(len(domains), np.int64)
        self.least, self.digits = np.empty(domains.max(), np.int64), np.zeros(64, np.int64)

    @property
    def bound(self):
        return self.network.constant + min(self.floor, self.gap)

    def sweep(self, top, Int work):
        cdef Int count = self.sizes.shape[0]
        self.gap = min(self.gap, top - self.network.constant)
        work += self.work
        with nogil:
            while self.step < count and self.work < work and self.floor < self.gap:
                self.visit(self.step if self.way > 0 else count - 1 - self.step)
                self.step += 1
        if self.step < count and self.floor < self.gap:
            return False
        self.way, self.step = -self.way, 0
        return True

    cdef void visit(self, Int variable) noexcept nogil:
        """Gather from the tables behind, drop hopeless values, and share out to those ahead."""
        cdef Int cell = self.first[variable], behind = 0, ahead = 0, floor = self.gap
        cdef Int use, slot, at, value, size = 0, base
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            slot = self.uses[use]
            ahead += self.leads(slot, self.way)
            if self.leads(slot, -self.way):
                behind += 1
                self.gather(slot)
        for at in range(cell, cell + self.sizes[variable]):
            floor = min(floor, self.unary[cell + self.live[at]])
        self.floor += floor - self.floors[variable]
        self.floors[variable] = floor
        if self.floor >= self.gap:
            return
        for at in range(cell, cell + self.sizes[variable]):
            value = self.live[at]
            if self.floor + self.unary[cell + value] - floor < self.gap:
                self.live[cell + size] = value
                self.least[size] = (self.unary[cell + value] - floor) // max(behind, ahead, 1)
                size += 1
        self.sizes[variable] = size
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            base = self.bases[self.uses[use]]
            if self.leads(self.uses[use], self.way):
                for at in range(size):
                    value = self.live[cell + at]
                    if self.messages[base + value] > DEEPEST:
                        self.messages[base + value] -= self.least[at]
                        self.unary[cell + value] -= self.least[at]

    cdef inline bint leads(self, Int slot, Int way) noexcept nogil:
        """Whether the table has a variable further that way. Scopes are sorted."""
        cdef Int table = self.tables[slot]
        return self.scope_starts[table] <= slot + way < self.scope_starts[table + 1]

    cdef void gather(self, Int slot) noexcept nogil:
        cdef Int table = self.tables[slot], cell = self.first[self.scopes[slot]]
        cdef Int begin = self.scope_starts[table], end = self.scope_starts[table + 1]
        cdef Int size = self.sizes[self.scopes[slot]], step = self.steps[slot]
        cdef Int inner = end - 1 - (slot == end - 1), other = begin, at, partner, least
        cdef Int partners = self.first[self.scopes[inner]], width = self.sizes[self.scopes[inner]]
        cdef Int inner_step = self.steps[inner], inner_base = self.bases[inner]
        cdef Int entry, handed, value, row, cost
        for at in range(size):
            self.least[at] = INFINITE
        while other >= begin:  # over the tuples of all variables but this one and the inner one
            entry, handed = self.offsets[table], 0
            for other in range(begin, end):
                if other != slot and other != inner:
                    value = self.live[self.first[self.scopes[other]] + self.digits[other - begin]]
                    entry += value * self.steps[other]
                    handed += self.messages[self.bases[other] + value]
            for at in range(size):
                row, least = entry + self.live[cell + at] * step, self.least[at] + handed
                for partner in range(partners, partners + width):
                    value = self.live[partner]
                    cost = self.costs[row + value * inner_step] - self.messages[inner_base + value]
                    least = min(least, cost)
                self.least[at] = least - handed
            self.work += size * width + 8
            other = end - 1
            while other >= begin:
                if other != slot and other != inner:
                    self.digits[other - begin] += 1
                    if self.digits[other - begin] < self.sizes[self.scopes[other]]:
                        break
                    self.digits[other - begin] = 0
                other -= 1
        for at in range(size):
            value = self.live[cell + at]
            least = self.least[at] - self.messages[self.bases[slot] + value]
            least = min(least, max(self.gap - self.unary[cell + value], 0))
            self.messages[self.bases[slot] + value] += least
            self.unary[cell + value] += least

    def assignment(self):
        result = np.full(self.sizes.shape[0], -1, np.int64)
        cdef Int[::1] chosen = result
        cdef Int step, variable, cell, at, value, use, cost, cheapest, count = chosen.shape[0]
        with nogil:
            for step in range(count):
                variable = step if self.way > 0 else count - 1 - step
                cell, cheapest = self.first[variable], INFINITE
                for at in range(cell, cell + self.sizes[variable]):
                    value = self.live[at]
                    cost = self.unary[cell + value]
                    for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                        if self.leads(self.uses[use], -self.way):
                            cost += self.given(self.uses[use], value, chosen)
                            cost = min(cost, INFINITE // 2)
                    if cost < cheapest:
                        self.least[0], cheapest = value, cost
                chosen[variable] = self.least[0]
        return result

    cdef Int given(self, Int slot, Int own, Int[::1] chosen) noexcept nogil:
        """The table's least cost with the values chosen so far and this one."""
        cdef Int table = self.tables[slot], least = self.gap
        cdef Int begin = self.scope_starts[table], end = self.scope_starts[table + 1]
        cdef Int other = begin, entry, handed, value, variable
        while other >= begin:
            entry, handed = self.offsets[table], 0
            for other in range(begin, end):
                value = own if other == slot else chosen[self.scopes[other]]
                if value < 0:
                    value = self.live[self.first[self.scopes[other]] + self.digits[other - begin]]
                entry += value * self.steps[other]
                handed += self.messages[self.bases[other] + value]
            least = min(least, self.costs[entry] - handed)
            other = end - 1
            while other >= begin:
                variable = self.scopes[other]
                if other != slot and chosen[variable] < 0:
                    self.digits[other - begin] += 1
                    if self.digits[other - begin] < self.sizes[variable]:
                        break
                    self.digits[other - begin] = 0
                other -= 1
        return least

    def result(self):
        unary = np.full(self.unary.shape[0], self.network.top, np.int64)
        costs = np.empty(self.costs.shape[0], np.int64)
        cdef Int[::1] own = unary, entries = costs
        cdef Int top = self.network.top, variable, at, cell, table, slot, begin, size, width, value
        cdef Int handed
        with nogil:
            for variable in range(self.sizes.shape[0]):
                for at in range(self.sizes[variable]):
                    cell = self.first[variable] + self.live[self.first[variable] + at]
                    own[cell] = self.unary[cell]
            for table in range(self.offsets.shape[0]):
                begin, size = self.offsets[table], 1
                entries[begin] = 0
                for slot in range(self.scope_starts[table], self.scope_starts[table + 1]):
                    width = self.bases[slot + 1] - self.bases[slot]
                    for at in range(size - 1, -1, -1):
                        handed = entries[begin + at]
                        for value in range(width):
                            entries[begin + at * width + value] = (
                                handed + self.messages[self.bases[slot] + value]
                            )
                    size *= width
                for at in range(begin, begin + size):  # only a dropped value's can be negative
                    entries[at] = min(max(self.costs[at] - entries[at], 0), top)
        return unary, costs
