"""Bucket elimination (Dechter 1999).

A variable's bucket holds the tables in which it is the first to be eliminated. They are replaced by
one message: for each tuple of their other variables, the least sum over this variable's values.
That keeps the optimum, and `restore` gives each variable its best value again, in reverse order.
Sums are capped at `top`.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import Tables, starts
from hslub.kernels.incidence import strides

from libc.stdint cimport uint16_t

from hslub.kernels.common cimport Int, leading_zeros

cdef enum:
    MOST_AXES = 32
    BLOCK = 256  # entries computed side by side


@cython.final
cdef class Buckets:
    cdef const Int[::1] domains, first, unary  # the network's variables, and their cells' costs
    cdef Int top
    cdef const Int[::1] order  # the variables to eliminate; each has a turn, and a bucket
    cdef Int[::1] turns  # by variable; the length of `order` for one that stays
    # The network's `tables` tables, and then each turn's message. Their costs are in `arena`,
    # where a message's space is used again once its own bucket is done.
    cdef Int tables
    cdef Int[::1] starts, scopes, strides, offsets, arena
    cdef object input_costs  # until the first `run` copies them to the arena
    cdef Int[::1] heads, links  # each bucket's tables, as a linked list
    cdef Int[::1] sizes  # by turn: the entries of its message
    cdef uint16_t[::1] best  # for each of those entries, the variable's best value
    cdef Int[::1] best_offsets  # by turn
    # The message being computed. Its last axes form a block, and its `outer` axes count blocks.
    cdef Int turn, entry, block, outer
    cdef Int[::1] digits  # by outer axis: its present value
    cdef Int[::1] sums, least  # by entry of the block: for one value, and over all values
    # For each of the bucket's `members` tables: where the block begins in it, its stride for the
    # eliminated variable and for each axis, and the offset of each entry of the block.
    cdef Int members
    cdef Int[::1] bases, own_strides
    cdef Int[:, ::1] axis_strides, inner
    cdef readonly Int memory  # in bytes
    cdef readonly Int total, done  # work

    def __init__(self, network, order):
        tables = network.tables
        self.domains, self.first, self.order = network.domains, starts(network.domains), order
        self.unary, self.top, self.input_costs = network.unary, network.top, tables.costs
        cdef Int count = len(order), slots = len(tables.variables), table
        self.tables = len(tables.offsets)
        turns = np.full(len(network.domains), count, np.int64)
        turns[order] = np.arange(count)
        self.turns, more = turns, np.zeros(count, np.int64)
        room = np.empty(count * MOST_AXES, np.int64)
        self.starts = np.concatenate((tables.starts, more))
        self.scopes = np.concatenate((tables.variables, room))
        self.strides = np.concatenate((strides(tables, network.domains), room))
        self.offsets = np.concatenate((tables.offsets, more))
        self.sizes, self.best_offsets = np.zeros((2, count + 1), np.int64)
        self.heads = np.full(count + 1, -1, np.int64)
        self.links = np.empty(self.tables + count, np.int64)
        self.starts[self.tables] = slots
        for table in range(self.tables):
            self.put_in_bucket(table)
        cdef Int crowd = self.plan(len(tables.costs))
        self.axis_strides = np.empty((crowd, MOST_AXES), np.int64)
        self.inner = np.empty((crowd, BLOCK), np.int64)
        self.bases, self.own_strides = np.empty((2, crowd), np.int64)
        self.digits, self.sums, self.least = np.zeros((3, BLOCK), np.int64)

    cdef void put_in_bucket(self, Int table) noexcept nogil:
        """Put it in the bucket of its earliest variable. The last bucket is for what stays."""
        cdef Int turn = self.order.shape[0], slot
        for slot in range(self.starts[table], self.starts[table + 1]):
            turn = min(turn, self.turns[self.scopes[slot]])
        self.links[table], self.heads[turn] = self.heads[turn], table

    cdef Int plan(self, Int used) except -1:
        """Work out each message's scope and place. Returns the most tables in one bucket."""
        cdef Int[::1] seen = np.full(self.domains.shape[0], -1, np.int64)
        cdef Int[::1] spare = np.full(64, -1, np.int64)  # messages used up, by size class
        cdef Int[::1] next_spare = np.empty(self.links.shape[0], np.int64)
        cdef Int crowd = 1, turn, made, table, slot, begin, end, variable, at, size, members, kind
        for turn in range(self.order.shape[0]):
            made, table, members = self.tables + turn, self.heads[turn], 0
            begin = end = self.starts[made]
            seen[self.order[turn]] = turn
            while table >= 0:
                for slot in range(self.starts[table], self.starts[table + 1]):
                    variable, at = self.scopes[slot], end
                    if seen[variable] != turn:
                        if end - begin == MOST_AXES:
                            raise ValueError("a bucket has too many variables")
                        seen[variable] = turn
                        while at > begin and self.turns[self.scopes[at - 1]] > self.turns[variable]:
                            self.scopes[at] = self.scopes[at - 1]
                            at -= 1
                        self.scopes[at] = variable
                        end += 1
                members += 1
                table = self.links[table]
            size = 1
            for slot in range(end - 1, begin - 1, -1):
                self.strides[slot] = size
                size *= self.domains[self.scopes[slot]]
            self.starts[made + 1], self.sizes[turn], crowd = end, size, max(crowd, members)
            self.best_offsets[turn + 1] = self.best_offsets[turn] + size
            self.total += size * self.domains[self.order[turn]] * (members + 1)
            kind = 63 - leading_zeros(2 * size - 1)
            if spare[kind] >= 0:
                self.offsets[made], spare[kind] = self.offsets[spare[kind]], next_spare[spare[kind]]
            else:
                self.offsets[made] = used
                used += (<Int>1) << kind
            table = self.heads[turn]
            while table >= 0:
                if table >= self.tables:
                    kind = 63 - leading_zeros(2 * self.sizes[table - self.tables] - 1)
                    next_spare[table], spare[kind] = spare[kind], table
                table = self.links[table]
            self.put_in_bucket(made)
        self.memory = 8 * used + 2 * self.best_offsets[self.order.shape[0]]
        return crowd

    def run(self, Int work):
        cdef Int entries = self.best_offsets[self.order.shape[0]]
        if self.input_costs is not None:
            arena = np.empty((self.memory - 2 * entries) // 8, np.int64)
            arena[:len(self.input_costs)] = self.input_costs
            self.arena, self.best, self.input_costs = arena, np.empty(entries, np.uint16), None
        work += self.done
        with nogil:
            while self.turn < self.order.shape[0] and self.done < work:
                if not self.entry:
                    self.open_bucket()
                self.compute_block()
                if self.entry == self.sizes[self.turn]:
                    self.turn, self.entry = self.turn + 1, 0
        return self.turn == self.order.shape[0]

    cdef void open_bucket(self) noexcept nogil:
        """Split the message's axes into outer ones and a block, and index each table by both."""
        cdef Int begin = self.starts[self.tables + self.turn]
        cdef Int arity = self.starts[self.tables + self.turn + 1] - begin
        cdef Int table = self.heads[self.turn], member = 0, axis, slot, size, width, at
        self.block, self.outer = 1, arity
        while self.outer:
            size = self.block * self.domains[self.scopes[begin + self.outer - 1]]
            if size > BLOCK:
                break
            self.block, self.outer = size, self.outer - 1
        while table >= 0:
            for axis in range(arity):
                self.axis_strides[member, axis] = 0
            for slot in range(self.starts[table], self.starts[table + 1]):
                if self.scopes[slot] == self.order[self.turn]:
                    self.own_strides[member] = self.strides[slot]
                for axis in range(arity):
                    if self.scopes[begin + axis] == self.scopes[slot]:
                        self.axis_strides[member, axis] = self.strides[slot]
            self.bases[member], self.inner[member, 0], size = self.offsets[table], 0, 1
            for axis in range(arity - 1, self.outer - 1, -1):
                width = self.domains[self.scopes[begin + axis]]
                for at in range(size, size * width):
                    self.inner[member, at] = self.inner[member, at - size]
                    self.inner[member, at] += self.axis_strides[member, axis]
                size *= width
            member += 1
            table = self.links[table]
        self.members = member

    cdef void compute_block(self) noexcept nogil:
        cdef Int variable = self.order[self.turn], made = self.tables + self.turn
        cdef Int best = self.best_offsets[self.turn] + self.entry, block = self.block
        cdef Int top = self.top, value, member, at, base, axis, width, cost
        for at in range(block):
            self.least[at], self.best[best + at] = top, 0
        for value in range(self.domains[variable]):
            cost = self.unary[self.first[variable] + value]
            for at in range(block):
                self.sums[at] = cost
            for member in range(self.members):
                base = self.bases[member] + value * self.own_strides[member]
                for at in range(block):
                    cost = self.arena[base + self.inner[member, at]]
                    self.sums[at] = min(self.sums[at] + cost, top)
            for at in range(block):
                cost = self.sums[at] < self.least[at]
                self.best[best + at] += cost * (value - self.best[best + at])
                self.least[at] = min(self.least[at], self.sums[at])
        for at in range(block):
            self.arena[self.offsets[made] + self.entry + at] = self.least[at]
        self.entry += block
        self.done += block * self.domains[variable] * (self.members + 1)
        for axis in range(self.outer - 1, -1, -1):
            width = self.domains[self.scopes[self.starts[made] + axis]]
            self.digits[axis] = (self.digits[axis] + 1) % width
            at = 1 if self.digits[axis] else 1 - width
            for member in range(self.members):
                self.bases[member] += at * self.axis_strides[member, axis]
            if self.digits[axis]:
                break

    def remaining(self):
        cdef Int count = 0, slots = 0, table = self.heads[self.order.shape[0]], slot
        cdef Int[::1] edges = np.zeros(self.links.shape[0] + 1, np.int64)
        cdef Int[::1] offsets = np.empty(self.links.shape[0], np.int64)
        cdef Int[::1] scopes = np.empty(self.starts[self.links.shape[0]], np.int64)
        cdef Int[::1] chain = np.empty(self.links.shape[0], np.int64)
        cdef Int length = 0
        while table >= 0:
            chain[length], table = table, self.links[table]
            length += 1
        for count in range(length):
            table = chain[length - 1 - count]
            for slot in range(self.starts[table], self.starts[table + 1]):
                scopes[slots] = self.scopes[slot]
                slots += 1
            edges[count + 1], offsets[count] = slots, self.offsets[table]
        parts = edges[:length + 1], scopes[:slots], offsets[:length], self.arena
        return Tables(*map(np.asarray, parts))

    def choices(self):
        edges = np.asarray(self.starts)[self.tables:]
        slots = slice(edges[0], edges[self.order.shape[0]])
        return (
            np.diff(edges),
            np.asarray(self.scopes)[slots].copy(),
            np.asarray(self.strides)[slots].copy(),
            np.asarray(self.best_offsets)[:self.order.shape[0]],
            np.asarray(self.best),
        )


ctypedef fused Choice:
    uint16_t
    Int


def restore(Int[::1] assignment, const Int[::1] variables, const Int[::1] arities,
            const Int[::1] scopes, const Int[::1] steps, const Int[::1] offsets,
            const Choice[::1] best):
    cdef Int slot = scopes.shape[0], turn, at, _
    with nogil:
        for turn in range(variables.shape[0] - 1, -1, -1):
            at = offsets[turn]
            for _ in range(arities[turn]):
                slot -= 1
                at += assignment[scopes[slot]] * steps[slot]
            assignment[variables[turn]] = best[at]
