"""Soft arc consistency by sequential message passing (Kolmogorov's SRMP).

Sweeps go over the variables, forwards and backwards in turn. Each variable collects the least costs
of the tables behind it, and shares its own costs out among the tables ahead.

A message is the cost that a table has sent to a value. Costs move in exact integers, so every total
stays as it was. No table goes negative, so the variables' least costs add up to a lower bound. At a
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
    cdef object network
    cdef const Int[::1] first  # each variable's first cell
    cdef Int[::1] sizes, live  # the first `sizes[variable]` of `live` from there are its values
    cdef Int[::1] unary  # by cell, with the messages added
    # A slot is one variable of a table's scope.
    cdef const Int[::1] scope_starts, offsets  # by table
    cdef const Int[::1] scopes, strides, tables  # by slot
    cdef const Int[::1] bases  # by slot: where its values begin in `messages`
    cdef const Int[::1] use_starts, uses  # each variable's slots
    cdef Int[::1] costs  # as given; a tuple's present cost is this less its values' messages
    cdef Int[::1] messages
    cdef Int[::1] min_unary  # by variable, as of its last visit
    cdef Int min_sum  # of those, which is the bound above the network's constant
    cdef Int gap  # from that constant to the cost of the best solution
    cdef Int direction, step  # of the present sweep: 1 or -1, and the variables visited
    cdef Int[::1] amounts, digits  # scratch: a cost for each live value; a tuple of a table
    cdef readonly Int work

    def __init__(self, network, top):
        domains, tables = network.domains, network.tables
        self.network, self.gap, self.direction = network, top - network.constant, 1
        self.first = first = starts(domains)
        self.scope_starts, self.scopes, self.offsets, _ = tables
        self.strides, self.tables = strides(tables, domains), owners(tables.starts)
        self.use_starts, self.uses = by_key(tables.variables, len(domains))
        self.bases = starts(domains[tables.variables])
        self.messages = np.zeros(self.bases[len(tables.variables)], np.int64)
        self.costs = np.where(tables.costs < self.gap, tables.costs, INFINITE)
        self.unary, self.sizes = np.minimum(network.unary, self.gap), domains.copy()
        self.live = np.arange(len(network.unary)) - first[:len(domains)].repeat(domains)
        self.min_unary = np.zeros(len(domains), np.int64)
        self.amounts, self.digits = np.empty(domains.max(), np.int64), np.zeros(64, np.int64)

    @property
    def bound(self):
        return self.network.constant + min(self.min_sum, self.gap)

    def sweep(self, top, Int work):
        cdef Int count = self.sizes.shape[0]
        self.gap = min(self.gap, top - self.network.constant)
        work += self.work
        with nogil:
            while self.step < count and self.work < work and self.min_sum < self.gap:
                self.visit(self.step if self.direction > 0 else count - 1 - self.step)
                self.step += 1
        if self.step < count and self.min_sum < self.gap:
            return False
        self.direction, self.step = -self.direction, 0
        return True

    cdef void visit(self, Int variable) noexcept nogil:
        """Gather from the tables behind, drop hopeless values, and share out to those ahead."""
        cdef Int cell = self.first[variable], behind = 0, ahead = 0, floor = self.gap
        cdef Int use, slot, at, value, size = 0, base
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            slot = self.uses[use]
            ahead += self.continues(slot, self.direction)
            if self.continues(slot, -self.direction):
                behind += 1
                self.collect(slot)
        for at in range(cell, cell + self.sizes[variable]):
            floor = min(floor, self.unary[cell + self.live[at]])
        self.min_sum += floor - self.min_unary[variable]
        self.min_unary[variable] = floor
        if self.min_sum >= self.gap:
            return
        for at in range(cell, cell + self.sizes[variable]):
            value = self.live[at]
            if self.min_sum + self.unary[cell + value] - floor < self.gap:
                self.live[cell + size] = value
                self.amounts[size] = (self.unary[cell + value] - floor) // max(behind, ahead, 1)
                size += 1
        self.sizes[variable] = size
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            base = self.bases[self.uses[use]]
            if self.continues(self.uses[use], self.direction):
                for at in range(size):
                    value = self.live[cell + at]
                    if self.messages[base + value] > DEEPEST:
                        self.messages[base + value] -= self.amounts[at]
                        self.unary[cell + value] -= self.amounts[at]

    cdef inline bint continues(self, Int slot, Int direction) noexcept nogil:
        """Whether the table has a variable further in that direction. Scopes are sorted."""
        cdef Int table = self.tables[slot]
        return self.scope_starts[table] <= slot + direction < self.scope_starts[table + 1]

    cdef void collect(self, Int slot) noexcept nogil:
        cdef Int table = self.tables[slot], cell = self.first[self.scopes[slot]]
        cdef Int begin = self.scope_starts[table], end = self.scope_starts[table + 1]
        cdef Int size = self.sizes[self.scopes[slot]], step = self.strides[slot]
        cdef Int inner = end - 1 - (slot == end - 1), other = begin, at, partner, least
        cdef Int partners = self.first[self.scopes[inner]], width = self.sizes[self.scopes[inner]]
        cdef Int inner_step = self.strides[inner], inner_base = self.bases[inner]
        cdef Int entry, sent, value, row, cost
        for at in range(size):
            self.amounts[at] = INFINITE
        while other >= begin:  # over the tuples of all variables but this one and the inner one
            entry, sent = self.offsets[table], 0
            for other in range(begin, end):
                if other != slot and other != inner:
                    value = self.live[self.first[self.scopes[other]] + self.digits[other - begin]]
                    entry += value * self.strides[other]
                    sent += self.messages[self.bases[other] + value]
            for at in range(size):
                row, least = entry + self.live[cell + at] * step, self.amounts[at] + sent
                for partner in range(partners, partners + width):
                    value = self.live[partner]
                    cost = self.costs[row + value * inner_step] - self.messages[inner_base + value]
                    least = min(least, cost)
                self.amounts[at] = least - sent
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
            least = self.amounts[at] - self.messages[self.bases[slot] + value]
            least = min(least, max(self.gap - self.unary[cell + value], 0))
            self.messages[self.bases[slot] + value] += least
            self.unary[cell + value] += least

    def assignment(self):
        result = np.full(self.sizes.shape[0], -1, np.int64)
        cdef Int[::1] chosen = result
        cdef Int step, variable, cell, at, value, use, cost, cheapest, count = chosen.shape[0]
        with nogil:
            for step in range(count):
                variable = step if self.direction > 0 else count - 1 - step
                cell, cheapest = self.first[variable], INFINITE
                for at in range(cell, cell + self.sizes[variable]):
                    value = self.live[at]
                    cost = self.unary[cell + value]
                    for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                        if self.continues(self.uses[use], -self.direction):
                            cost += self.least_given(self.uses[use], value, chosen)
                            cost = min(cost, INFINITE // 2)
                    if cost < cheapest:
                        self.amounts[0], cheapest = value, cost
                chosen[variable] = self.amounts[0]
        return result

    cdef Int least_given(self, Int slot, Int own, Int[::1] chosen) noexcept nogil:
        """The table's least cost with the values chosen so far and this one."""
        cdef Int table = self.tables[slot], least = self.gap
        cdef Int begin = self.scope_starts[table], end = self.scope_starts[table + 1]
        cdef Int other = begin, entry, sent, value, variable
        while other >= begin:
            entry, sent = self.offsets[table], 0
            for other in range(begin, end):
                value = own if other == slot else chosen[self.scopes[other]]
                if value < 0:
                    value = self.live[self.first[self.scopes[other]] + self.digits[other - begin]]
                entry += value * self.strides[other]
                sent += self.messages[self.bases[other] + value]
            least = min(least, self.costs[entry] - sent)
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
        cdef Int sent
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
                        sent = entries[begin + at]
                        for value in range(width):
                            entries[begin + at * width + value] = (
                                sent + self.messages[self.bases[slot] + value]
                            )
                    size *= width
                for at in range(begin, begin + size):  # only a dropped value's can be negative
                    entries[at] = min(max(self.costs[at] - entries[at], 0), top)
        return unary, costs
