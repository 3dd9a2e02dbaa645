"""Branch and bound that keeps existential directional arc consistency (de Givry et al. 2005).

A slot is one variable of a table's scope, and its deltas are what the table has handed to that
variable's values. A table with two variables left is an arc in each direction. One with more hands
over its least costs. A row, or a clause as a row, hands over its costs once one variable is left.
Before that, a hard row may put a price on its variables' values: see `row_prices`.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import as_rows, both_rows, lengths, owners, starts, sums
from hslub.kernels.incidence import by_key, strides

from hslub.kernels.common cimport Flag, Int, Wide, Word, leading_zeros, uniform
from hslub.kernels.search.depth_first cimport (ABOVE, AT_MOST, TAKES, DepthFirst, decision,
                                               value_of, variable_of)
from hslub.kernels.search.row_prices cimport Backoff, RowPrices

# Costs are scaled down to a gap of 2^50, deltas stay within 2^56 of 0, and a table has at most 32.
cdef Int INFINITE = (<Int>1) << 62
cdef Int DEEPEST = -((<Int>1) << 50)

cdef enum:
    HALVED_ABOVE = 10  # values
    MOST_TUPLES = 600  # that are looked through for a wide table's least costs
    PATIENCE = 20000000  # work at one node, whose bound may creep up a unit at a time
    CHANGED = 1
    SUSPECT = 2
    TOUCHED = 4

ctypedef struct Slot:
    Int variable
    Int table
    Int stride
    Int base  # of its deltas and supports
    Int partner  # the other slot, while the table has two variables left

ctypedef struct Table:
    Int free  # variables left
    Int entry  # where its costs are, given the others
    Int handed  # to the values of the others
    double weight

SLOT = np.dtype([(name, np.int64) for name in ("variable", "table", "stride", "base", "partner")])
TABLE = np.dtype([("free", np.int64), ("entry", np.int64), ("handed", np.int64), ("weight", float)])


@cython.final
cdef class SoftArcs(DepthFirst):
    cdef Slot[::1] slots
    cdef Table[::1] tables
    cdef const Int[::1] first, scope_starts, use_starts, uses, costs
    cdef Int[::1] sizes, live, places, unary, peaks, favourites, deltas, supports, settled
    cdef Int[::1] unsettled, positions, guide, moved, digits, met
    # Rows. A group is one variable's items in one row.
    cdef const Int[::1] group_starts, group_rows, group_variables, row_groups, member_starts
    cdef const Int[::1] members, item_values, coefficients, mosts, widest, steps, penalties
    cdef Int[::1] shortfalls, left, paid
    cdef double[::1] row_weights, totals
    cdef RowPrices pricing
    cdef Int next_priced
    cdef Backoff nudges
    cdef bint has_soft_tables
    # What is still to be propagated.
    cdef Int[::1] changed, suspects, touched
    cdef Flag[::1] queued
    cdef Word[::1] raised
    cdef Int changes, suspicions, touches, highest, stamp
    cdef Int bound, pruned_gap, count, culprit, last_failed, last_decided
    cdef const Int[::1] order
    cdef Int listed
    cdef bint failed, exact, listing
    cdef Word random

    def __init__(self, network, cutoff, seed=0, listed=None, order=None):
        domains, tables, gap = network.domains, network.tables, max(cutoff - network.constant, 1)
        shift = max(gap.bit_length() - 50, 0)
        super().__init__(domains, network.constant, 1, 1 << shift)
        self._lower_cutoff(cutoff)

        def scaled(costs):
            return np.where(costs < gap, costs >> shift, 1 << 62).astype(np.int64, copy=False)

        self.exact, self.random, self.count = not shift, seed, len(domains)
        self.listing, self.listed = listed is not None, len(domains) if listed is None else listed
        self.order = domains[:0] if order is None else order
        self.first = first = starts(domains)
        self.sizes, self.unary = domains.copy(), np.minimum(scaled(network.unary), 1 << 51)
        live = np.arange(len(network.unary)) - first[:self.count].repeat(domains)
        self.live, self.places, self.costs = live, live.copy(), scaled(tables.costs)
        self.peaks, self.guide = np.full(self.count, 1 << 51), np.full(self.count, -1)
        self.favourites, self.settled, self.met = np.zeros((3, self.count), np.int64)
        self.unsettled, self.positions = np.arange(self.count), np.arange(self.count)
        self.moved, self.digits = np.zeros(domains.max(), np.int64), np.zeros(64, np.int64)
        self.queued = np.zeros(self.count, np.uint8)
        self.changed, self.suspects, self.touched = np.zeros((3, self.count), np.int64)
        self.raised, self.highest = np.zeros(self.count // 64 + 1, np.uint64), -1
        self.pruned_gap, self.last_failed, self.culprit = INFINITE, -1, -1
        self.set_up_tables(network, gap)
        rows = both_rows(as_rows(network.clauses), network.rows)
        self.set_up_rows(rows, domains, np.minimum(scaled(rows.costs), 1 << 51))
        # A list needs the bound at a leaf to be its cost, which prices would lower.
        firsts = network.rows.offsets[:len(network.rows.bounds)]
        hard = (network.rows.costs[firsts] >= gap) & (not self.listing)
        self.pricing = RowPrices(network.rows, hard, domains, self.sizes, self.live, self.unary)
        self.nudges = Backoff(self.pricing.count)
        self.has_soft_tables = self.pricing.count and not network.linear_objective
        for variable in range(self.count):
            self.shrunk(variable)

    cdef set_up_tables(self, network, gap):
        tables, domains = network.tables, network.domains
        slots, records = np.zeros(len(tables.variables), SLOT), np.zeros(len(tables.offsets), TABLE)
        bases, of = starts(domains[tables.variables]), owners(tables.starts)
        slots["variable"], slots["table"], slots["base"] = tables.variables, of, bases[:len(of)]
        slots["stride"] = strides(tables, domains)
        slots["partner"] = 2 * tables.starts[of] + 1 - np.arange(len(of))
        records["free"], records["entry"] = lengths(tables.starts), tables.offsets
        if len(records):
            capped = np.minimum(tables.costs, gap).astype(float)
            means = np.add.reduceat(capped, tables.offsets)
            means /= np.diff(tables.offsets, append=len(capped))
            records["weight"] = 0.1 + means / max(means.mean(), 1e-9)
        self.slots, self.tables, self.scope_starts = slots, records, tables.starts
        self.deltas, self.supports = np.zeros((2, bases[len(of)]), np.int64)
        self.use_starts, self.uses = by_key(tables.variables, self.count)
        self.totals = np.bincount(tables.variables, records["weight"][of], self.count).astype(float)

    cdef set_up_rows(self, rows, domains, penalties):
        of = owners(rows.starts)
        begins = np.flatnonzero(np.diff(of * self.count + rows.variables, prepend=-1))
        edges, variables = np.append(begins, len(of)), rows.variables[begins]
        self.group_starts, self.group_rows, self.group_variables = edges, of[begins], variables
        self.row_groups = groups = starts(np.bincount(of[begins], minlength=len(rows.bounds)))
        self.member_starts, self.members = by_key(variables, self.count)
        self.item_values, self.coefficients = rows.values, rows.coefficients
        mosts = leasts = widest = begins
        if len(begins):  # in a normalised row, some value of each variable is not listed
            mosts = np.maximum(np.maximum.reduceat(rows.coefficients, begins), 0)
            leasts = np.minimum(np.minimum.reduceat(rows.coefficients, begins), 0)
            widest = np.maximum.reduceat(mosts - leasts, groups[:len(rows.bounds)])
        self.mosts, self.widest, self.steps, self.penalties = mosts, widest, rows.offsets, penalties
        self.shortfalls, self.left = rows.bounds - sums(mosts, groups), lengths(groups)
        self.paid, self.row_weights = np.zeros_like(rows.bounds), np.ones(len(rows.bounds))
        self.totals = np.asarray(self.totals) + lengths(np.asarray(self.member_starts))

    def follow(self, guide):
        self.guide = guide.copy()

    # Domains and unary costs

    cdef inline bint has(self, Int variable, Int value) noexcept nogil:
        return self.places[self.first[variable] + value] < self.sizes[variable]

    cdef inline void remove(self, Int variable, Int value) noexcept nogil:
        """The last live value takes its place, so go through the values backwards."""
        cdef Int cell = self.first[variable], size = self.sizes[variable] - 1
        cdef Int place = self.places[cell + value], other = self.live[cell + size]
        self.live[cell + place], self.places[cell + other] = other, place
        self.live[cell + size], self.places[cell + value] = value, size
        self.put(&self.sizes[variable], size)
        self.failed |= not size

    cdef inline void shrunk(self, Int variable) noexcept nogil:
        if not self.queued[variable] & CHANGED:
            self.queued[variable] |= CHANGED
            self.changed[self.changes] = variable
            self.changes += 1
        self.dearer(variable)

    cdef inline void dearer(self, Int variable) noexcept nogil:
        """A value that cost nothing is gone or costs something, so full supports may be lost."""
        self.raised[variable >> 6] |= (<Word>1) << (variable & 63)
        self.highest = max(self.highest, variable >> 6)

    cdef inline void suspect(self, Int variable) noexcept nogil:
        if not self.queued[variable] & SUSPECT:
            self.queued[variable] |= SUSPECT
            self.suspects[self.suspicions] = variable
            self.suspicions += 1
        if not self.queued[variable] & TOUCHED:
            self.queued[variable] |= TOUCHED
            self.touched[self.touches] = variable
            self.touches += 1

    cdef void level(self, Int variable) noexcept nogil:
        """Move its least cost to the bound, and remove the values that cost the whole gap."""
        cdef Int cell = self.first[variable], size = self.sizes[variable], least = INFINITE
        cdef Int peak = 0, at, value, cost
        for at in range(cell, cell + size):
            least = min(least, self.unary[cell + self.live[at]])
        if least >= self.cutoff - self.bound:
            self.failed = True
            return
        cdef Int room = self.cutoff - self.bound
        if least:
            self.put(&self.bound, self.bound + least)
        for at in range(cell + size - 1, cell - 1, -1):
            value = self.live[at]
            cost = self.unary[cell + value]
            if cost >= room:
                self.remove(variable, value)
                continue
            if least:
                self.put(&self.unary[cell + value], cost - least)
            peak = max(peak, cost - least)
        if peak != self.peaks[variable]:
            self.put(&self.peaks[variable], peak)
        if self.sizes[variable] < size:
            self.shrunk(variable)

    cdef void absorb(self, Int variable, Int base, Int culprit) noexcept nogil:
        """Add `moved`, by place, to its values. Unless `base` is -1, those deltas record it."""
        cdef Int cell = self.first[variable], size = self.sizes[variable], at, value, amount
        cdef Int room = self.cutoff - self.bound
        for at in range(size - 1, -1, -1):
            value, amount = self.live[cell + at], self.moved[at]
            if not amount:
                continue
            if amount >= room - self.unary[cell + value]:
                self.remove(variable, value)
                continue
            if not self.unary[cell + value]:
                self.dearer(variable)
            self.put(&self.unary[cell + value], self.unary[cell + value] + amount)
            if base >= 0:
                self.put(&self.deltas[base + value], self.deltas[base + value] + amount)
        self.culprit = culprit
        if self.sizes[variable] < size:
            self.shrunk(variable)
        self.level(variable)

    # Tables

    cdef bint lacking(self, Slot* own, Slot* other, Int full) noexcept nogil:
        """Set `moved` to each value's least cost in an arc, and with `full` the partner's too."""
        cdef Table* table = &self.tables[own.table]
        cdef Int cell = self.first[own.variable], partners = self.first[other.variable]
        cdef Int width = self.sizes[other.variable], stride = other.stride, base = other.base
        cdef Int size = self.sizes[own.variable], k = 0
        cdef Int at, value, row, least, partner, cost, wanted
        cdef bint any = False
        self.work += 2 * size
        for at in range(size):
            value = self.live[cell + at]
            row = table.entry + value * own.stride
            wanted = table.handed + self.deltas[own.base + value]
            partner, self.moved[at] = self.supports[own.base + value], 0
            if self.places[partners + partner] < width:
                cost = self.costs[row + partner * stride] - self.deltas[base + partner]
                if cost + full * self.unary[partners + partner] == wanted:
                    continue
            least = INFINITE + INFINITE // 2
            for k in range(partners, partners + width):
                cost = self.costs[row + self.live[k] * stride] - self.deltas[base + self.live[k]]
                cost += full * self.unary[partners + self.live[k]]
                if cost < least:
                    least, partner = cost, self.live[k]
                    if cost == wanted:
                        break
            self.work += k - partners
            self.supports[own.base + value], self.moved[at] = partner, least - wanted
            any |= least > wanted
        return any

    cdef void support(self, Slot* own, Slot* other) noexcept nogil:
        if self.lacking(own, other, 0):
            self.absorb(own.variable, own.base, own.table)

    cdef void support_fully(self, Slot* own, Slot* other) noexcept nogil:
        """Move the partners' own costs into the arc, as far as that gives each value its least."""
        if not self.lacking(own, other, 1):
            return
        cdef Table* table = &self.tables[own.table]
        cdef Int cell = self.first[own.variable], partners = self.first[other.variable]
        cdef Int size = self.sizes[own.variable], room = self.cutoff - self.bound
        cdef Int at, k, partner, value, needed, column, cost
        for k in range(partners, partners + self.sizes[other.variable]):
            if self.deltas[other.base + self.live[k]] < DEEPEST:
                self.support(own, other)
                return
        for k in range(partners, partners + self.sizes[other.variable]):
            partner, needed = self.live[k], 0
            if not self.unary[partners + partner]:
                continue
            column = table.entry + partner * other.stride
            self.work += size
            for at in range(size):
                value = self.live[cell + at]
                if 0 < self.moved[at] < room - self.unary[cell + value]:
                    cost = self.costs[column + value * own.stride] - table.handed
                    cost -= self.deltas[own.base + value] + self.deltas[other.base + partner]
                    needed = max(needed, self.moved[at] - cost)
            if needed:
                at = other.base + partner
                self.put(&self.deltas[at], self.deltas[at] - needed)
                self.put(&self.unary[partners + partner], self.unary[partners + partner] - needed)
        self.absorb(own.variable, own.base, own.table)

    cdef void support_widely(self, Int slot) noexcept nogil:
        """Hand a variable its least costs in a table with three or more left."""
        cdef Slot* own = &self.slots[slot]
        cdef Table* table = &self.tables[own.table]
        cdef Int begin = self.scope_starts[own.table], end = self.scope_starts[own.table + 1]
        cdef Int cell = self.first[own.variable], size = self.sizes[own.variable], lacking = size
        cdef Int other = begin, at, entry, handed, value, variable, cost
        for at in range(size):
            self.moved[at] = INFINITE
        for at in range(end - begin):
            self.digits[at] = 0
        while other >= begin and lacking:
            entry, handed = table.entry, table.handed
            for other in range(begin, end):
                variable = self.slots[other].variable
                if other != slot and not self.settled[variable]:
                    value = self.live[self.first[variable] + self.digits[other - begin]]
                    entry += value * self.slots[other].stride
                    handed += self.deltas[self.slots[other].base + value]
            for at in range(size):
                value = self.live[cell + at]
                cost = self.costs[entry + value * own.stride] - handed
                cost -= self.deltas[own.base + value]
                lacking -= self.moved[at] != 0 and cost == 0
                self.moved[at] = min(self.moved[at], cost)
            self.work += size + end - begin
            other = end - 1
            while other >= begin:
                if other != slot:
                    self.digits[other - begin] += 1
                    if self.digits[other - begin] < self.sizes[self.slots[other].variable]:
                        break
                    self.digits[other - begin] = 0
                other -= 1
        if lacking:
            self.absorb(own.variable, own.base, own.table)

    cdef void revise(self, Int slot) noexcept nogil:
        """That variable has lost values: find the table's others their supports."""
        cdef Int table = self.slots[slot].table, tuples = 1, other
        if self.tables[table].free == 2:
            self.support(&self.slots[self.slots[slot].partner], &self.slots[slot])
            return
        for other in range(self.scope_starts[table], self.scope_starts[table + 1]):
            tuples *= self.sizes[self.slots[other].variable]
        if tuples <= MOST_TUPLES:
            for other in range(self.scope_starts[table], self.scope_starts[table + 1]):
                if other != slot and not (self.failed or self.settled[self.slots[other].variable]):
                    self.support_widely(other)

    cdef void settle(self, Int variable) noexcept nogil:
        """It has one value left, and leaves its functions."""
        cdef Int value = self.live[self.first[variable]], place = self.positions[variable]
        cdef Int use, slot, one, other, at, last = self.unsettled[self.count - 1]
        cdef Slot* own
        cdef Table* table
        self.put(&self.settled[variable], 1)
        self.put(&self.count, self.count - 1)
        self.unsettled[place], self.positions[last] = last, place
        self.unsettled[self.count], self.positions[variable] = variable, self.count
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            table = &self.tables[own.table]
            if table.free < 2 or self.failed:
                continue
            self.put(&table.free, table.free - 1)
            if table.free == 1:
                at = table.entry + value * own.stride
                self.hand_over(&self.slots[own.partner], at, self.deltas[own.base + value])
                continue
            self.put(&table.entry, table.entry + value * own.stride)
            self.put(&table.handed, table.handed + self.deltas[own.base + value])
            if table.free > 2:
                self.revise(self.uses[use])
                continue
            one = other = -1
            for slot in range(self.scope_starts[own.table], self.scope_starts[own.table + 1]):
                if not self.settled[self.slots[slot].variable]:
                    one, other, place = other, slot, self.slots[slot].variable
                    for at in range(self.first[place + 1] - self.first[place]):
                        self.supports[self.slots[slot].base + at] = 0  # they were another's values
            self.slots[one].partner, self.slots[other].partner = other, one
            self.support_fully(&self.slots[one], &self.slots[other])
            if not self.failed:
                self.support(&self.slots[other], &self.slots[one])
            self.suspect(self.slots[one].variable)
            self.suspect(self.slots[other].variable)
        for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
            if not self.failed:
                self.leave_row(self.members[use], value)

    cdef void hand_over(self, Slot* last, Int entry, Int handed) noexcept nogil:
        """All that is left of a table goes to its last variable."""
        cdef Int cell = self.first[last.variable], any = 0, at, value
        handed += self.tables[last.table].handed
        self.work += 2 * self.sizes[last.variable]
        for at in range(self.sizes[last.variable]):
            value = self.live[cell + at]
            self.moved[at] = self.costs[entry + value * last.stride] - handed
            self.moved[at] -= self.deltas[last.base + value]
            any |= self.moved[at]
        if any:
            self.absorb(last.variable, -1, last.table)
        self.suspect(last.variable)

    cdef void support_existentially(self, Int variable) noexcept nogil:
        """If no free value has full supports in all arcs, finding them raises the bound."""
        cdef Int cell = self.first[variable], at, value = self.favourites[variable], use
        cdef Slot* own
        cdef Slot* other
        if self.has(variable, value) and self.fully_supported(variable, value):
            return
        for at in range(cell, cell + self.sizes[variable]):
            if self.live[at] != value and self.fully_supported(variable, self.live[at]):
                self.favourites[variable] = self.live[at]
                return
        cdef Int before = self.bound
        self.stamp += 1
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            if self.tables[own.table].free == 2 and not self.failed:
                other = &self.slots[own.partner]
                if self.met[other.variable] != self.stamp:
                    self.met[other.variable] = self.stamp
                    self.support_fully(own, other)
        if self.bound == before:  # some deltas are too deep to move, and asking again would loop
            self.suspicions = 0

    cdef bint fully_supported(self, Int variable, Int value) noexcept nogil:
        """A neighbour's costs count in the first arc to it only, since they can move only once."""
        cdef Int use, partners, row, wanted, partner, k
        cdef Slot* own
        cdef Slot* other
        if self.unary[self.first[variable] + value]:
            return False
        self.stamp += 1
        self.work += 3 * (self.use_starts[variable + 1] - self.use_starts[variable])
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            if self.tables[own.table].free != 2:
                continue
            other = &self.slots[own.partner]
            if self.met[other.variable] == self.stamp:
                continue
            self.met[other.variable], partners = self.stamp, self.first[other.variable]
            row = self.tables[own.table].entry + value * own.stride
            wanted = self.tables[own.table].handed + self.deltas[own.base + value]
            partner, k = self.supports[own.base + value], self.sizes[other.variable]
            while (
                self.unary[partners + partner]
                or self.places[partners + partner] >= self.sizes[other.variable]
                or self.costs[row + partner * other.stride] - self.deltas[other.base + partner]
                != wanted
            ):
                if not k:
                    return False
                k -= 1
                partner = self.live[partners + k]
            self.supports[own.base + value] = partner
        return True

    cdef void end_dead_ends(self, Int variable) noexcept nogil:
        """Remove its dearest value if the cheapest is no worse, whatever the others take."""
        cdef Int cell = self.first[variable], good = -1, bad = -1, margin = 0
        cdef Int at, use, value, worst, partners, entry, cost
        cdef Slot* own
        cdef Slot* other
        for at in range(cell, cell + self.sizes[variable]):
            value = self.live[at]
            if not self.unary[cell + value] and (good < 0 or value == self.favourites[variable]):
                good = value
        for at in range(cell, cell + self.sizes[variable]):
            if self.live[at] != good and self.unary[cell + self.live[at]] >= margin:
                bad, margin = self.live[at], self.unary[cell + self.live[at]]
        for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
            at = self.members[use]
            if self.left[self.group_rows[at]] > 1:
                if self.coefficient(at, good) < self.coefficient(at, bad):
                    return
        if self.pricing.count:
            cost = self.pricing.charged(variable, bad)
            margin += self.pricing.charged(variable, good) - cost
            if cost < 0 or margin < 0:
                return
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            if self.tables[own.table].free > 2:
                return
            if self.tables[own.table].free < 2:
                continue
            other = &self.slots[own.partner]
            partners, worst = self.first[other.variable], -INFINITE
            self.work += self.sizes[other.variable]
            for at in range(partners, partners + self.sizes[other.variable]):
                entry = self.tables[own.table].entry + self.live[at] * other.stride
                if self.costs[entry + bad * own.stride] < INFINITE:
                    cost = self.costs[entry + good * own.stride]
                    worst = max(worst, cost - self.costs[entry + bad * own.stride])
            margin -= max(worst + self.deltas[own.base + bad] - self.deltas[own.base + good], 0)
            if margin < 0:
                return
        self.remove(variable, bad)
        self.shrunk(variable)

    # Rows

    cdef inline Int coefficient(self, Int group, Int value) noexcept nogil:
        cdef Int item
        for item in range(self.group_starts[group], self.group_starts[group + 1]):
            if self.item_values[item] == value:
                return self.coefficients[item]
        return 0

    cdef inline Int unpaid(self, Int row, Int shortfall) noexcept nogil:
        if shortfall <= 0:
            return 0
        cdef Int step = min(self.steps[row] + shortfall, self.steps[row + 1]) - 1
        return self.penalties[step] - self.paid[row]

    cdef void leave_row(self, Int group, Int value) noexcept nogil:
        """`shortfalls` has what is missing even if each variable left adds its most."""
        cdef Int row = self.group_rows[group], other, cost
        self.work += 4
        if self.left[row] < 2:
            return
        cdef Int loss = self.mosts[group] - self.coefficient(group, value)
        cdef Int shortfall = self.shortfalls[row] + loss
        if shortfall + <Wide>self.widest[row] * (self.left[row] - 1) <= 0:
            self.put(&self.left[row], 0)  # it holds, whatever the others take
            return
        self.put(&self.left[row], self.left[row] - 1)
        if loss:
            self.put(&self.shortfalls[row], shortfall)
            cost = self.unpaid(row, shortfall)
            if cost:
                self.put(&self.paid[row], self.paid[row] + cost)
                self.put(&self.bound, self.bound + cost)
                self.failed, self.culprit = self.bound >= self.cutoff, -2 - row
        cost = self.unpaid(row, shortfall + self.widest[row])
        if cost and (self.left[row] == 1 or loss and cost >= self.cutoff - self.bound):
            self.work += self.row_groups[row + 1] - self.row_groups[row]
            for other in range(self.row_groups[row], self.row_groups[row + 1]):
                if not (self.failed or self.settled[self.group_variables[other]]):
                    self.charge(other)

    cdef void charge(self, Int group) noexcept nogil:
        """A row's last variable takes its costs. An earlier one only loses hopeless values."""
        cdef Int row = self.group_rows[group], variable = self.group_variables[group]
        cdef Int shortfall = self.shortfalls[row] + self.mosts[group], size = self.sizes[variable]
        cdef Int any = 0, at, place, cost = self.unpaid(row, shortfall)
        for at in range(size):
            self.moved[at] = cost
        for at in range(self.group_starts[group], self.group_starts[group + 1]):
            place = self.places[self.first[variable] + self.item_values[at]]
            if place < size:
                self.moved[place] = self.unpaid(row, shortfall - self.coefficients[at])
        for at in range(size):
            if self.left[row] > 1 and self.moved[at] < self.cutoff - self.bound:
                self.moved[at] = 0
            any |= self.moved[at]
        self.work += size
        if any:
            self.absorb(variable, -1, -2 - row)

    cdef bint reprice(self) noexcept nogil:
        """Give a row a better price. Returns whether one had any."""
        cdef Int _, row, price
        cdef bint changed = False
        for _ in range(self.pricing.count):
            row = self.next_priced = (self.next_priced + 1) % self.pricing.count
            price = self.pricing.better_price(row, self.cutoff - self.bound)
            if price != self.pricing.prices[row]:
                self.set_price(row, price)
                changed = True
                break
        self.work, self.pricing.work = self.work + self.pricing.work, 0
        return changed

    cdef void set_price(self, Int row, Int price) noexcept nogil:
        cdef Wide bound = self.bound + self.pricing.gain(row, price)
        cdef Int member, variable, cell, least, at, value, cost
        self.failed |= bound >= self.cutoff
        if self.failed or bound < 0:
            return
        self.put(&self.bound, <Int>bound)
        self.put(&self.pruned_gap, INFINITE)
        for member in range(self.pricing.starts[row], self.pricing.starts[row + 1]):
            variable = self.pricing.variables[member]
            if self.settled[variable]:
                continue
            cell, least = self.first[variable], self.pricing.least_change(member, price)
            for at in range(cell, cell + self.sizes[variable]):
                value = self.live[at]
                cost = self.unary[cell + value] + self.pricing.change(member, value, price) - least
                if cost != self.unary[cell + value]:
                    self.put(&self.unary[cell + value], cost)
                    self.dearer(variable)
            self.level(variable)
        self.put(&self.pricing.prices[row], price)

    # The search

    cdef void decide(self, Int chosen) noexcept nogil:
        cdef Int variable = variable_of(chosen), value = value_of(chosen), kind = chosen & 3
        cdef Int cell = self.first[variable], at, own
        self.last_decided = variable
        for at in range(cell + self.sizes[variable] - 1, cell - 1, -1):
            own = self.live[at]
            if (own > value if kind >= AT_MOST else own != value) != (kind & 1):
                self.remove(variable, own)
        self.shrunk(variable)

    cdef void undo(self, Int mark) noexcept nogil:
        DepthFirst.undo(self, mark)
        if self.entered:
            self.forget()

    cdef void forget(self) noexcept nogil:
        cdef Int at
        for at in range(self.changes):
            self.queued[self.changed[at]] = 0
        for at in range(self.touches):
            self.queued[self.touched[at]] = 0
        for at in range(self.highest + 1):
            self.raised[at] = 0
        self.changes = self.suspicions = self.touches = 0
        self.highest, self.failed = -1, False

    cdef Int evaluate(self) noexcept nogil:
        """Tables only hand over costs where a variable lacks a free value, so at the best price
        for the present costs both may be stuck. A price a little off gets them moving again."""
        cdef Int patience = self.work + PATIENCE, bound = self.propagate(patience, True)
        cdef Int row, way, before, price
        for row in range(self.pricing.count if self.has_soft_tables else 0):
            if self.failed or not self.pricing.prices[row] or not self.nudges.is_due(row):
                continue
            for way in range(1, -2, -2):
                while not self.failed and self.work < patience:
                    before, price = self.bound, self.pricing.prices[row]
                    self.set_price(row, min(price + way * price // 10, self.pricing.highest[row]))
                    bound = max(bound, self.propagate(patience, False))
                    if not self.failed:
                        bound = max(bound, self.propagate(patience, True))
                    if not self.failed and self.bound - before <= (self.cutoff - before) // 50:
                        break
                    self.nudges.succeeded(row)
        return bound

    cdef Int propagate(self, Int patience, bint pricing) noexcept nogil:
        cdef Int variable, use, at
        cdef Slot* own
        self.failed |= self.bound >= self.cutoff
        while not self.failed:
            if self.changes:
                self.changes -= 1
                variable = self.changed[self.changes]
                self.queued[variable] &= ~CHANGED
                self.level(variable)
                if self.failed or self.settled[variable]:
                    continue
                if self.sizes[variable] == 1:
                    self.settle(variable)
                    continue
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    if self.tables[self.slots[self.uses[use]].table].free > 1 and not self.failed:
                        self.revise(self.uses[use])
            elif self.cutoff - self.bound < self.pruned_gap:
                self.put(&self.pruned_gap, self.cutoff - self.bound)
                self.work += self.count
                for at in range(self.count):
                    if self.peaks[self.unsettled[at]] >= self.pruned_gap:
                        self.level(self.unsettled[at])
            elif self.highest >= 0:
                if not self.raised[self.highest]:
                    self.highest -= 1
                    continue
                variable = 64 * self.highest + 63 - leading_zeros(self.raised[self.highest])
                self.raised[self.highest] ^= (<Word>1) << (variable & 63)
                if self.settled[variable]:
                    continue
                self.suspect(variable)
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    own = &self.slots[self.uses[use]]
                    if self.tables[own.table].free == 2 and not self.failed:
                        self.suspect(self.slots[own.partner].variable)
                        if own.partner < self.uses[use]:
                            self.support_fully(&self.slots[own.partner], own)
            elif self.suspicions:
                self.suspicions -= 1
                variable = self.suspects[self.suspicions]
                self.queued[variable] &= ~SUSPECT
                if not self.settled[variable] and self.work < patience:
                    self.support_existentially(variable)
            elif self.touches:
                self.touches -= 1
                variable = self.touched[self.touches]
                self.queued[variable] = 0
                if self.entered and self.exact and not (self.listing or self.settled[variable]):
                    self.end_dead_ends(variable)
            elif not (pricing and self.work < patience and self.reprice()):
                if self.last_decided == self.last_failed and self.settled[self.last_decided]:
                    self.last_failed = -1
                return self.bound
        self.blame()
        return INFINITE

    cdef void blame(self) noexcept nogil:
        cdef Int at, row = -2 - self.culprit
        if self.last_failed < 0:
            self.last_failed = self.last_decided
        if self.culprit >= 0:
            self.tables[self.culprit].weight += 1
            for at in range(self.scope_starts[self.culprit], self.scope_starts[self.culprit + 1]):
                self.totals[self.slots[at].variable] += 1
        elif row >= 0:
            self.row_weights[row] += 1
            for at in range(self.row_groups[row], self.row_groups[row + 1]):
                self.totals[self.group_variables[at]] += 1
        self.culprit = -1

    cdef Int choose(self) noexcept nogil:
        """The variable that failed last, or one with few values in functions that often fail."""
        cdef Int chosen = self.last_failed, at, variable, use, value, cell, lower = 0
        cdef double urgency = -1, pull, rank
        if not self.count:
            for variable in range(self.values.shape[0]):
                self.values[variable] = self.live[self.first[variable]]
            self.found, self.last_failed = True, -1
            for at in range(self.depth if self.listing and self.exact else 0):
                self.untried[at] &= variable_of(self.path[at]) < self.listed
            return -1
        for at in range(self.order.shape[0]):
            if not self.settled[self.order[at]]:
                chosen = self.order[at]
                break
        if chosen < 0 or chosen >= self.listed or self.settled[chosen]:
            self.last_failed = -1
            self.work += self.count
            for at in range(self.count):
                variable = self.unsettled[at]
                rank = 1 if variable < self.listed else 1e-30
                if (1.001 * self.totals[variable] + 1e-3) * rank <= urgency * self.sizes[variable]:
                    continue
                pull = 0
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    if self.tables[self.slots[self.uses[use]].table].free > 1:
                        pull += self.tables[self.slots[self.uses[use]].table].weight
                for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
                    if self.left[self.group_rows[self.members[use]]] > 1:
                        pull += self.row_weights[self.group_rows[self.members[use]]]
                self.work += self.use_starts[variable + 1] - self.use_starts[variable]
                self.work += self.member_starts[variable + 1] - self.member_starts[variable]
                pull = (pull + 1e-4) * (1 + 1e-3 * uniform(&self.random))
                pull *= rank / self.sizes[variable]
                if pull > urgency:
                    chosen, urgency = variable, pull
        cell, value = self.first[chosen], self.guide[chosen]
        if value < 0 or not self.has(chosen, value):
            value = self.favourites[chosen]
            if not self.has(chosen, value) or self.unary[cell + value]:
                for at in range(cell, cell + self.sizes[chosen]):
                    if not self.unary[cell + self.live[at]]:
                        value = self.live[at]
        if self.sizes[chosen] <= HALVED_ABOVE:
            return decision(chosen, value, TAKES)
        at = -1
        while 2 * lower < self.sizes[chosen] - 1:
            at += 1
            lower += self.has(chosen, at)
        return decision(chosen, at, AT_MOST if value <= at else ABOVE)
