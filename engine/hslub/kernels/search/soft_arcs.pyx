"""Branch and bound that keeps existential directional arc consistency (EDAC).

The algorithm is that of de Givry, Heras, Zytnicki and Larrosa (2005). It raises a node's lower
bound by moving costs, in three ways that leave the total cost of every assignment unchanged:

- Projection: if a table costs at least c whenever x = a, take c off those tuples and add it to the
  unary cost of x = a.
- Extension: the reverse, from a unary cost into a table.
- Unary projection: if every value of x costs at least c, take c off each and add it to `bound`.

No cost ever becomes negative, so `bound` is a lower bound. A table with two unassigned variables
is an arc. In an arc, a support of x = a is a value of the other variable with which the table
costs 0. It is a full support if its own unary cost is 0 too. `propagate` moves costs until these
properties hold, taking the cheapest first:

- Node consistency (NC): each variable has a value of cost 0, and no value costs the whole gap.
- Arc consistency (AC): each value has a support in each arc. Small wider tables get the same (GAC).
- Directional arc consistency (DAC): each value has a full support in each arc to a later variable.
  This makes costs flow to the early variables, where they add up.
- Existential arc consistency (EAC): each variable has a value of cost 0 with a full support in
  every one of its arcs. If it has none, giving its values full supports raises the bound.

Dead-end elimination (DEE; de Givry, Prestwich and O'Sullivan 2013) then removes a value if another
is at least as good whatever the other variables take. A row, or a clause as a row, projects its
costs once it has one variable left. Before that, a hard row may charge a price: see `row_prices`.

The tables are never rewritten. A slot is one variable of a table's scope, and its deltas record
what the table has projected to each value. Every change that backtracking must undo goes through
`put`. Supports are only hints, and are checked before use.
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
    # The queues that a variable is in, as bits.
    IN_AC = 1
    IN_EAC = 2
    IN_DEE = 4

ctypedef struct Slot:
    Int variable
    Int table
    Int stride  # between the table's entries for two consecutive values of the variable
    Int base  # where the variable's values begin in `deltas` and `supports`
    Int partner  # the other slot, while the table has two unassigned variables

ctypedef struct Table:
    Int free  # how many of its variables are unassigned
    Int entry  # its offset in `costs`, advanced by the values of the assigned variables
    Int projected  # the sum of the deltas of those values
    double weight  # how often it has caused a failure, for choosing a variable

SLOT = np.dtype([(name, np.int64) for name in ("variable", "table", "stride", "base", "partner")])
TABLE = np.dtype(
    [("free", np.int64), ("entry", np.int64), ("projected", np.int64), ("weight", float)]
)


@cython.final
cdef class SoftArcs(DepthFirst):
    # Domains. A cell is `first[variable] + value`. The first `sizes[variable]` entries of `live`
    # from there are the values that are left, and `places` has each cell's position among them.
    cdef const Int[::1] first
    cdef Int[::1] sizes, live, places
    # The first `free_count` of `unassigned` are the variables that are not `assigned`, and
    # `positions` has each variable's position there.
    cdef Int[::1] assigned, unassigned, positions
    cdef Int free_count

    # Node consistency: no live value costs the whole gap, and each variable has one that costs 0.
    cdef Int bound  # the cost that has been moved out of all functions
    cdef Int[::1] unary  # by cell
    cdef Int[::1] max_unary  # by variable: at least the cost of its dearest live value
    cdef Int pruned_gap  # the gap when all variables were last checked against it

    # Arc consistency. The present cost of a tuple is its entry in `costs` less its values' deltas.
    cdef Table[::1] tables
    cdef Slot[::1] slots
    cdef const Int[::1] scope_starts  # each table's slots
    cdef const Int[::1] use_starts, uses  # each variable's slots
    cdef const Int[::1] costs
    cdef Int[::1] deltas  # by slot and value: the cost that the table has moved to that value
    cdef Int[::1] supports  # by slot and value: the partner's value that last supported it
    cdef Int[::1] eac_support  # by variable: the value that last had full supports in all arcs

    # Rows, and clauses as rows. A group is one variable's items in one row.
    cdef const Int[::1] item_values, coefficients  # by item
    cdef const Int[::1] group_starts, group_rows, group_variables  # by group
    cdef const Int[::1] row_max  # by group: the most that its variable can add to the row
    cdef const Int[::1] row_groups  # where each row's groups begin
    cdef const Int[::1] member_starts, members  # each variable's groups
    cdef const Int[::1] row_range  # by row: the most that one variable can change its sum
    cdef const Int[::1] cost_starts, row_costs  # by row: the cost of each shortfall from 1 up
    cdef Int[::1] shortfalls  # by row: what is missing even if each free variable adds its most
    cdef Int[::1] row_free  # by row: its unassigned variables, or 0 once it is sure to hold
    cdef Int[::1] row_paid  # by row: the part of its cost that is already in `bound`
    cdef RowPrices pricing
    cdef Int next_priced  # the row whose price was last reviewed
    cdef Backoff nudges  # when to try a price that is a little off: see `evaluate`
    cdef bint has_soft_tables

    # The queues of variables that may break a property. All are empty after `propagate`.
    cdef Int[::1] ac_queue, eac_queue, dee_queue
    cdef Int ac_count, eac_count, dee_count
    cdef Flag[::1] queued  # by variable: IN_AC, IN_EAC and IN_DEE
    cdef Word[::1] dac_bits  # a bit set, so that the last variable can be taken first
    cdef Int dac_top  # no word of it above this one has a bit
    cdef bint failed  # the node has no solution below the cutoff

    # Branching.
    cdef double[::1] row_weights  # as `Table.weight`
    cdef double[::1] degrees  # by variable: the sum of the weights of all its functions
    cdef Int culprit  # the table that last moved a cost; or -2 - row; or -1
    cdef Int last_failed, last_decided  # variables
    cdef Int[::1] guide  # by variable: the value to try first, or -1
    cdef bint listing  # whether every solution is wanted, and not only an optimum
    cdef Int listed  # listed solutions must differ in one of this many first variables
    cdef bint exact  # whether the costs are unscaled
    cdef Word random

    # Scratch space.
    cdef Int[::1] amounts  # by position in `live`: the costs that are about to be projected
    cdef Int[::1] digits  # a tuple of a wide table, as positions in `live`
    cdef Int[::1] last_seen  # by variable: equal to `stamp` once it has been met as a neighbour
    cdef Int stamp

    def __init__(self, network, cutoff, seed=0, listed=None):
        domains, tables, gap = network.domains, network.tables, max(cutoff - network.constant, 1)
        shift = max(gap.bit_length() - 50, 0)
        super().__init__(domains, network.constant, 1, 1 << shift)
        self._lower_cutoff(cutoff)

        def scaled(costs):
            return np.where(costs < gap, costs >> shift, 1 << 62).astype(np.int64, copy=False)

        self.exact, self.random, self.free_count = not shift, seed, len(domains)
        self.listing, self.listed = listed is not None, len(domains) if listed is None else listed
        self.first = first = starts(domains)
        self.sizes, self.unary = domains.copy(), np.minimum(scaled(network.unary), 1 << 51)
        live = np.arange(len(network.unary)) - first[:self.free_count].repeat(domains)
        self.live, self.places, self.costs = live, live.copy(), scaled(tables.costs)
        self.max_unary, self.guide = np.full(self.free_count, 1 << 51), np.full(self.free_count, -1)
        self.eac_support, self.assigned, self.last_seen = np.zeros((3, self.free_count), np.int64)
        self.unassigned, self.positions = np.arange(self.free_count), np.arange(self.free_count)
        self.amounts, self.digits = np.zeros(domains.max(), np.int64), np.zeros(64, np.int64)
        self.queued = np.zeros(self.free_count, np.uint8)
        self.ac_queue, self.eac_queue, self.dee_queue = np.zeros((3, self.free_count), np.int64)
        self.dac_bits, self.dac_top = np.zeros(self.free_count // 64 + 1, np.uint64), -1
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
        for variable in range(self.free_count):
            self.queue_ac(variable)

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
        self.use_starts, self.uses = by_key(tables.variables, self.free_count)
        degrees = np.bincount(tables.variables, records["weight"][of], len(domains))
        self.degrees = degrees.astype(float)

    cdef set_up_rows(self, rows, domains, penalties):
        of = owners(rows.starts)
        begins = np.flatnonzero(np.diff(of * self.free_count + rows.variables, prepend=-1))
        edges, variables = np.append(begins, len(of)), rows.variables[begins]
        self.group_starts, self.group_rows, self.group_variables = edges, of[begins], variables
        self.row_groups = groups = starts(np.bincount(of[begins], minlength=len(rows.bounds)))
        self.member_starts, self.members = by_key(variables, self.free_count)
        self.item_values, self.coefficients = rows.values, rows.coefficients
        highest = lowest = widest = begins
        if len(begins):  # in a normalised row, some value of each variable is not listed
            highest = np.maximum(np.maximum.reduceat(rows.coefficients, begins), 0)
            lowest = np.minimum(np.minimum.reduceat(rows.coefficients, begins), 0)
            widest = np.maximum.reduceat(highest - lowest, groups[:len(rows.bounds)])
        self.row_max, self.row_range = highest, widest
        self.cost_starts, self.row_costs = rows.offsets, penalties
        self.shortfalls, self.row_free = rows.bounds - sums(highest, groups), lengths(groups)
        self.row_paid, self.row_weights = np.zeros_like(rows.bounds), np.ones(len(rows.bounds))
        self.degrees = np.asarray(self.degrees) + lengths(np.asarray(self.member_starts))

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

    cdef inline void queue_ac(self, Int variable) noexcept nogil:
        """It has lost values, which may have supported those of its neighbours."""
        if not self.queued[variable] & IN_AC:
            self.queued[variable] |= IN_AC
            self.ac_queue[self.ac_count] = variable
            self.ac_count += 1
        self.queue_dac(variable)

    cdef inline void queue_dac(self, Int variable) noexcept nogil:
        """Its value of cost 0 is gone or now costs something, so full supports may be lost."""
        self.dac_bits[variable >> 6] |= (<Word>1) << (variable & 63)
        self.dac_top = max(self.dac_top, variable >> 6)

    cdef inline void queue_eac(self, Int variable) noexcept nogil:
        """Its costs or its neighbours' have changed, so check it for EAC, and then for DEE."""
        if not self.queued[variable] & IN_EAC:
            self.queued[variable] |= IN_EAC
            self.eac_queue[self.eac_count] = variable
            self.eac_count += 1
        if not self.queued[variable] & IN_DEE:
            self.queued[variable] |= IN_DEE
            self.dee_queue[self.dee_count] = variable
            self.dee_count += 1

    cdef void project_unary(self, Int variable) noexcept nogil:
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
        if peak != self.max_unary[variable]:
            self.put(&self.max_unary[variable], peak)
        if self.sizes[variable] < size:
            self.queue_ac(variable)

    cdef void project(self, Int variable, Int base, Int culprit) noexcept nogil:
        """Add `amounts` to its unary costs, and to the deltas from `base` unless that is -1."""
        cdef Int cell = self.first[variable], size = self.sizes[variable], at, value, amount
        cdef Int room = self.cutoff - self.bound
        for at in range(size - 1, -1, -1):
            value, amount = self.live[cell + at], self.amounts[at]
            if not amount:
                continue
            if amount >= room - self.unary[cell + value]:
                self.remove(variable, value)
                continue
            if not self.unary[cell + value]:
                self.queue_dac(variable)
            self.put(&self.unary[cell + value], self.unary[cell + value] + amount)
            if base >= 0:
                self.put(&self.deltas[base + value], self.deltas[base + value] + amount)
        self.culprit = culprit
        if self.sizes[variable] < size:
            self.queue_ac(variable)
        self.project_unary(variable)

    # Tables

    cdef bint find_supports(self, Slot* own, Slot* other, Int full) noexcept nogil:
        """Set `amounts` to each value's least cost in an arc. Returns whether any is positive.

        With `full` the partner's unary costs count too. `zero` is the entry whose cost is now 0.
        """
        cdef Table* table = &self.tables[own.table]
        cdef Int cell = self.first[own.variable], other_cell = self.first[other.variable]
        cdef Int width = self.sizes[other.variable], stride = other.stride, base = other.base
        cdef Int size = self.sizes[own.variable], k = 0
        cdef Int at, value, row, least, partner, cost, zero
        cdef bint any = False
        self.work += 2 * size
        for at in range(size):
            value = self.live[cell + at]
            row = table.entry + value * own.stride
            zero = table.projected + self.deltas[own.base + value]
            partner, self.amounts[at] = self.supports[own.base + value], 0
            if self.places[other_cell + partner] < width:
                cost = self.costs[row + partner * stride] - self.deltas[base + partner]
                if cost + full * self.unary[other_cell + partner] == zero:
                    continue
            least = INFINITE + INFINITE // 2
            for k in range(other_cell, other_cell + width):
                cost = self.costs[row + self.live[k] * stride] - self.deltas[base + self.live[k]]
                cost += full * self.unary[other_cell + self.live[k]]
                if cost < least:
                    least, partner = cost, self.live[k]
                    if cost == zero:
                        break
            self.work += k - other_cell
            self.supports[own.base + value], self.amounts[at] = partner, least - zero
            any |= least > zero
        return any

    cdef void enforce_ac(self, Slot* own, Slot* other) noexcept nogil:
        if self.find_supports(own, other, 0):
            self.project(own.variable, own.base, own.table)

    cdef void enforce_dac(self, Slot* own, Slot* other) noexcept nogil:
        """Give each value a full support: extend as little of the partner's unary costs into the
        arc as that takes, and then project."""
        if not self.find_supports(own, other, 1):
            return
        cdef Table* table = &self.tables[own.table]
        cdef Int cell = self.first[own.variable], other_cell = self.first[other.variable]
        cdef Int size = self.sizes[own.variable], room = self.cutoff - self.bound
        cdef Int at, k, partner, value, needed, column, cost
        for k in range(other_cell, other_cell + self.sizes[other.variable]):
            if self.deltas[other.base + self.live[k]] < DEEPEST:
                self.enforce_ac(own, other)
                return
        for k in range(other_cell, other_cell + self.sizes[other.variable]):
            partner, needed = self.live[k], 0
            if not self.unary[other_cell + partner]:
                continue
            column = table.entry + partner * other.stride
            self.work += size
            for at in range(size):
                value = self.live[cell + at]
                if 0 < self.amounts[at] < room - self.unary[cell + value]:
                    cost = self.costs[column + value * own.stride] - table.projected
                    cost -= self.deltas[own.base + value] + self.deltas[other.base + partner]
                    needed = max(needed, self.amounts[at] - cost)
            if needed:
                at = other.base + partner
                self.put(&self.deltas[at], self.deltas[at] - needed)
                at = other_cell + partner
                self.put(&self.unary[at], self.unary[at] - needed)
        self.project(own.variable, own.base, own.table)

    cdef void enforce_gac(self, Int slot) noexcept nogil:
        """Project onto one variable from a table with three or more unassigned variables."""
        cdef Slot* own = &self.slots[slot]
        cdef Table* table = &self.tables[own.table]
        cdef Int begin = self.scope_starts[own.table], end = self.scope_starts[own.table + 1]
        cdef Int cell = self.first[own.variable], size = self.sizes[own.variable]
        cdef Int unsupported = size
        cdef Int other = begin, at, entry, projected, value, variable, cost
        for at in range(size):
            self.amounts[at] = INFINITE
        for at in range(end - begin):
            self.digits[at] = 0
        while other >= begin and unsupported:
            entry, projected = table.entry, table.projected
            for other in range(begin, end):
                variable = self.slots[other].variable
                if other != slot and not self.assigned[variable]:
                    value = self.live[self.first[variable] + self.digits[other - begin]]
                    entry += value * self.slots[other].stride
                    projected += self.deltas[self.slots[other].base + value]
            for at in range(size):
                value = self.live[cell + at]
                cost = self.costs[entry + value * own.stride] - projected
                cost -= self.deltas[own.base + value]
                unsupported -= self.amounts[at] != 0 and cost == 0
                self.amounts[at] = min(self.amounts[at], cost)
            self.work += size + end - begin
            other = end - 1
            while other >= begin:
                if other != slot:
                    self.digits[other - begin] += 1
                    if self.digits[other - begin] < self.sizes[self.slots[other].variable]:
                        break
                    self.digits[other - begin] = 0
                other -= 1
        if unsupported:
            self.project(own.variable, own.base, own.table)

    cdef void revise(self, Int slot) noexcept nogil:
        """The slot's variable has lost values, so find new supports for the table's others."""
        cdef Int table = self.slots[slot].table, tuples = 1, other
        if self.tables[table].free == 2:
            self.enforce_ac(&self.slots[self.slots[slot].partner], &self.slots[slot])
            return
        for other in range(self.scope_starts[table], self.scope_starts[table + 1]):
            tuples *= self.sizes[self.slots[other].variable]
        if tuples <= MOST_TUPLES:
            for other in range(self.scope_starts[table], self.scope_starts[table + 1]):
                if other != slot and not (self.failed or self.assigned[self.slots[other].variable]):
                    self.enforce_gac(other)

    cdef void assign(self, Int variable) noexcept nogil:
        """It has one value left, so take it out of its tables and rows."""
        cdef Int value = self.live[self.first[variable]], place = self.positions[variable]
        cdef Int use, slot, one, other, at, last = self.unassigned[self.free_count - 1]
        cdef Slot* own
        cdef Table* table
        self.put(&self.assigned[variable], 1)
        self.put(&self.free_count, self.free_count - 1)
        self.unassigned[place], self.positions[last] = last, place
        self.unassigned[self.free_count], self.positions[variable] = variable, self.free_count
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            table = &self.tables[own.table]
            if table.free < 2 or self.failed:
                continue
            self.put(&table.free, table.free - 1)
            if table.free == 1:
                at = table.entry + value * own.stride
                self.project_all(&self.slots[own.partner], at, self.deltas[own.base + value])
                continue
            self.put(&table.entry, table.entry + value * own.stride)
            self.put(&table.projected, table.projected + self.deltas[own.base + value])
            if table.free > 2:
                self.revise(self.uses[use])
                continue
            one = other = -1
            for slot in range(self.scope_starts[own.table], self.scope_starts[own.table + 1]):
                if not self.assigned[self.slots[slot].variable]:
                    one, other, place = other, slot, self.slots[slot].variable
                    for at in range(self.first[place + 1] - self.first[place]):
                        self.supports[self.slots[slot].base + at] = 0  # they were another's values
            self.slots[one].partner, self.slots[other].partner = other, one
            self.enforce_dac(&self.slots[one], &self.slots[other])
            if not self.failed:
                self.enforce_ac(&self.slots[other], &self.slots[one])
            self.queue_eac(self.slots[one].variable)
            self.queue_eac(self.slots[other].variable)
        for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
            if not self.failed:
                self.leave_row(self.members[use], value)

    cdef void project_all(self, Slot* last, Int entry, Int projected) noexcept nogil:
        """A table has one unassigned variable left, whose unary costs take all its costs."""
        cdef Int cell = self.first[last.variable], any = 0, at, value
        projected += self.tables[last.table].projected
        self.work += 2 * self.sizes[last.variable]
        for at in range(self.sizes[last.variable]):
            value = self.live[cell + at]
            self.amounts[at] = self.costs[entry + value * last.stride] - projected
            self.amounts[at] -= self.deltas[last.base + value]
            any |= self.amounts[at]
        if any:
            self.project(last.variable, -1, last.table)
        self.queue_eac(last.variable)

    cdef void enforce_eac(self, Int variable) noexcept nogil:
        """Find a value of cost 0 with full supports in all arcs, or else raise the bound."""
        cdef Int cell = self.first[variable], at, value = self.eac_support[variable], use
        cdef Slot* own
        cdef Slot* other
        if self.has(variable, value) and self.fully_supported(variable, value):
            return
        for at in range(cell, cell + self.sizes[variable]):
            if self.live[at] != value and self.fully_supported(variable, self.live[at]):
                self.eac_support[variable] = self.live[at]
                return
        cdef Int before = self.bound
        self.stamp += 1
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            own = &self.slots[self.uses[use]]
            if self.tables[own.table].free == 2 and not self.failed:
                other = &self.slots[own.partner]
                if self.last_seen[other.variable] != self.stamp:
                    self.last_seen[other.variable] = self.stamp
                    self.enforce_dac(own, other)
        if self.bound == before:  # some deltas are too deep to move, and asking again would loop
            self.eac_count = 0

    cdef bint fully_supported(self, Int variable, Int value) noexcept nogil:
        """A neighbour's costs count in the first arc to it only, since they can move only once."""
        cdef Int use, other_cell, row, zero, partner, k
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
            if self.last_seen[other.variable] == self.stamp:
                continue
            self.last_seen[other.variable], other_cell = self.stamp, self.first[other.variable]
            row = self.tables[own.table].entry + value * own.stride
            zero = self.tables[own.table].projected + self.deltas[own.base + value]
            partner, k = self.supports[own.base + value], self.sizes[other.variable]
            while (
                self.unary[other_cell + partner]
                or self.places[other_cell + partner] >= self.sizes[other.variable]
                or self.costs[row + partner * other.stride] - self.deltas[other.base + partner]
                != zero
            ):
                if not k:
                    return False
                k -= 1
                partner = self.live[other_cell + k]
            self.supports[own.base + value] = partner
        return True

    cdef void remove_dominated(self, Int variable) noexcept nogil:
        """Remove its dearest value if the cheapest is no worse, whatever the others take."""
        cdef Int cell = self.first[variable], good = -1, bad = -1, margin = 0
        cdef Int at, use, value, worst, other_cell, entry, cost
        cdef Slot* own
        cdef Slot* other
        for at in range(cell, cell + self.sizes[variable]):
            value = self.live[at]
            if not self.unary[cell + value] and (good < 0 or value == self.eac_support[variable]):
                good = value
        for at in range(cell, cell + self.sizes[variable]):
            if self.live[at] != good and self.unary[cell + self.live[at]] >= margin:
                bad, margin = self.live[at], self.unary[cell + self.live[at]]
        for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
            at = self.members[use]
            if self.row_free[self.group_rows[at]] > 1:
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
            other_cell, worst = self.first[other.variable], -INFINITE
            self.work += self.sizes[other.variable]
            for at in range(other_cell, other_cell + self.sizes[other.variable]):
                entry = self.tables[own.table].entry + self.live[at] * other.stride
                if self.costs[entry + bad * own.stride] < INFINITE:
                    cost = self.costs[entry + good * own.stride]
                    worst = max(worst, cost - self.costs[entry + bad * own.stride])
            margin -= max(worst + self.deltas[own.base + bad] - self.deltas[own.base + good], 0)
            if margin < 0:
                return
        self.remove(variable, bad)
        self.queue_ac(variable)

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
        cdef Int step = min(self.cost_starts[row] + shortfall, self.cost_starts[row + 1]) - 1
        return self.row_costs[step] - self.row_paid[row]

    cdef void leave_row(self, Int group, Int value) noexcept nogil:
        """The group's variable has been assigned this value."""
        cdef Int row = self.group_rows[group], other, cost
        self.work += 4
        if self.row_free[row] < 2:
            return
        cdef Int loss = self.row_max[group] - self.coefficient(group, value)
        cdef Int shortfall = self.shortfalls[row] + loss
        if shortfall + <Wide>self.row_range[row] * (self.row_free[row] - 1) <= 0:
            self.put(&self.row_free[row], 0)  # it holds, whatever the others take
            return
        self.put(&self.row_free[row], self.row_free[row] - 1)
        if loss:
            self.put(&self.shortfalls[row], shortfall)
            cost = self.unpaid(row, shortfall)
            if cost:
                self.put(&self.row_paid[row], self.row_paid[row] + cost)
                self.put(&self.bound, self.bound + cost)
                self.failed, self.culprit = self.bound >= self.cutoff, -2 - row
        cost = self.unpaid(row, shortfall + self.row_range[row])
        if cost and (self.row_free[row] == 1 or loss and cost >= self.cutoff - self.bound):
            self.work += self.row_groups[row + 1] - self.row_groups[row]
            for other in range(self.row_groups[row], self.row_groups[row + 1]):
                if not (self.failed or self.assigned[self.group_variables[other]]):
                    self.project_row(other)

    cdef void project_row(self, Int group) noexcept nogil:
        """A row's last variable takes its costs. An earlier one only loses hopeless values."""
        cdef Int row = self.group_rows[group], variable = self.group_variables[group]
        cdef Int shortfall = self.shortfalls[row] + self.row_max[group], size = self.sizes[variable]
        cdef Int any = 0, at, place, cost = self.unpaid(row, shortfall)
        for at in range(size):
            self.amounts[at] = cost
        for at in range(self.group_starts[group], self.group_starts[group + 1]):
            place = self.places[self.first[variable] + self.item_values[at]]
            if place < size:
                self.amounts[place] = self.unpaid(row, shortfall - self.coefficients[at])
        for at in range(size):
            if self.row_free[row] > 1 and self.amounts[at] < self.cutoff - self.bound:
                self.amounts[at] = 0
            any |= self.amounts[at]
        self.work += size
        if any:
            self.project(variable, -1, -2 - row)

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
            if self.assigned[variable]:
                continue
            cell, least = self.first[variable], self.pricing.least_change(member, price)
            for at in range(cell, cell + self.sizes[variable]):
                value = self.live[at]
                cost = self.unary[cell + value] + self.pricing.change(member, value, price) - least
                if cost != self.unary[cell + value]:
                    self.put(&self.unary[cell + value], cost)
                    self.queue_dac(variable)
            self.project_unary(variable)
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
        self.queue_ac(variable)

    cdef void undo(self, Int mark) noexcept nogil:
        DepthFirst.undo(self, mark)
        if self.entered:
            self.clear_queues()

    cdef void clear_queues(self) noexcept nogil:
        cdef Int at
        for at in range(self.ac_count):
            self.queued[self.ac_queue[at]] = 0
        for at in range(self.dee_count):
            self.queued[self.dee_queue[at]] = 0
        for at in range(self.dac_top + 1):
            self.dac_bits[at] = 0
        self.ac_count = self.eac_count = self.dee_count = 0
        self.dac_top, self.failed = -1, False

    cdef Int evaluate(self) noexcept nogil:
        """Propagate, and then try each row's price 10% higher and lower.

        Costs and prices can each be best for the other while the bound could still rise. A price
        that is a little off gets the costs moving again.
        """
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
        """Returns the bound, or INFINITE. EAC and prices stop once `work` reaches `patience`."""
        cdef Int variable, use, at
        cdef Slot* own
        self.failed |= self.bound >= self.cutoff
        while not self.failed:
            if self.ac_count:
                self.ac_count -= 1
                variable = self.ac_queue[self.ac_count]
                self.queued[variable] &= ~IN_AC
                self.project_unary(variable)
                if self.failed or self.assigned[variable]:
                    continue
                if self.sizes[variable] == 1:
                    self.assign(variable)
                    continue
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    if self.tables[self.slots[self.uses[use]].table].free > 1 and not self.failed:
                        self.revise(self.uses[use])
            elif self.cutoff - self.bound < self.pruned_gap:
                self.put(&self.pruned_gap, self.cutoff - self.bound)
                self.work += self.free_count
                for at in range(self.free_count):
                    if self.max_unary[self.unassigned[at]] >= self.pruned_gap:
                        self.project_unary(self.unassigned[at])
            elif self.dac_top >= 0:
                if not self.dac_bits[self.dac_top]:
                    self.dac_top -= 1
                    continue
                variable = 64 * self.dac_top + 63 - leading_zeros(self.dac_bits[self.dac_top])
                self.dac_bits[self.dac_top] ^= (<Word>1) << (variable & 63)
                if self.assigned[variable]:
                    continue
                self.queue_eac(variable)
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    own = &self.slots[self.uses[use]]
                    if self.tables[own.table].free == 2 and not self.failed:
                        self.queue_eac(self.slots[own.partner].variable)
                        if own.partner < self.uses[use]:
                            self.enforce_dac(&self.slots[own.partner], own)
            elif self.eac_count:
                self.eac_count -= 1
                variable = self.eac_queue[self.eac_count]
                self.queued[variable] &= ~IN_EAC
                if not self.assigned[variable] and self.work < patience:
                    self.enforce_eac(variable)
            elif self.dee_count:
                self.dee_count -= 1
                variable = self.dee_queue[self.dee_count]
                self.queued[variable] = 0
                if self.entered and self.exact and not (self.listing or self.assigned[variable]):
                    self.remove_dominated(variable)
            elif not (pricing and self.work < patience and self.reprice()):
                if self.last_decided == self.last_failed and self.assigned[self.last_decided]:
                    self.last_failed = -1
                return self.bound
        self.weigh_failure()
        return INFINITE

    cdef void weigh_failure(self) noexcept nogil:
        """Raise the weight of the function that caused it (Boussemart et al. 2004)."""
        cdef Int at, row = -2 - self.culprit
        if self.last_failed < 0:
            self.last_failed = self.last_decided
        if self.culprit >= 0:
            self.tables[self.culprit].weight += 1
            for at in range(self.scope_starts[self.culprit], self.scope_starts[self.culprit + 1]):
                self.degrees[self.slots[at].variable] += 1
        elif row >= 0:
            self.row_weights[row] += 1
            for at in range(self.row_groups[row], self.row_groups[row + 1]):
                self.degrees[self.group_variables[at]] += 1
        self.culprit = -1

    cdef Int choose(self) noexcept nogil:
        """The variable that failed last, or one with few values in functions that often fail."""
        cdef Int chosen = self.last_failed, at, variable, use, value, cell, lower = 0
        cdef double urgency = -1, pull, rank
        if not self.free_count:
            for variable in range(self.values.shape[0]):
                self.values[variable] = self.live[self.first[variable]]
            self.found, self.last_failed = True, -1
            for at in range(self.depth if self.listing and self.exact else 0):
                self.untried[at] &= variable_of(self.path[at]) < self.listed
            return -1
        if chosen < 0 or chosen >= self.listed or self.assigned[chosen]:
            self.last_failed = -1
            self.work += self.free_count
            for at in range(self.free_count):
                variable = self.unassigned[at]
                rank = 1 if variable < self.listed else 1e-30
                if (1.001 * self.degrees[variable] + 1e-3) * rank <= urgency * self.sizes[variable]:
                    continue
                pull = 0
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    if self.tables[self.slots[self.uses[use]].table].free > 1:
                        pull += self.tables[self.slots[self.uses[use]].table].weight
                for use in range(self.member_starts[variable], self.member_starts[variable + 1]):
                    if self.row_free[self.group_rows[self.members[use]]] > 1:
                        pull += self.row_weights[self.group_rows[self.members[use]]]
                self.work += self.use_starts[variable + 1] - self.use_starts[variable]
                self.work += self.member_starts[variable + 1] - self.member_starts[variable]
                pull = (pull + 1e-4) * (1 + 1e-3 * uniform(&self.random))
                pull *= rank / self.sizes[variable]
                if pull > urgency:
                    chosen, urgency = variable, pull
        cell, value = self.first[chosen], self.guide[chosen]
        if value < 0 or not self.has(chosen, value):
            value = self.eac_support[chosen]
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
