"""The ordinary functions of .wcsp and .wcnf files, from their tokens.

Each reader stops at anything unusual or wrong, which its caller then reads or reports.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import Clauses, Tables

from hslub.kernels.common cimport Flag, Int, Wide, Word, mixed

cdef enum:
    FORBIDDEN = -1
    TABLE = 0
    CLAUSE = 1
    NOGOOD = 2
    MOST_AXES = 30
    ENTRIES_PER_TUPLE = 16
    ALWAYS_DENSE = 1024
    LARGEST_DOMAIN = 1000000
    DENSE_PAIR = 65536
    RECENT = 4096  # tables remembered, since files repeat theirs
    SPARE_ENTRIES = 33554432


@cython.final
cdef class TableReader:
    cdef const Int[::1] tokens, domains
    cdef Int top
    # By function, of the `count` taken: its first token, an earlier equal table or -1, its kind.
    cdef Int[::1] places, same_as
    cdef Flag[::1] kinds
    cdef Int count
    cdef Int[::1] recent  # by hash of a table's tokens: the last function that had it
    cdef Int[::1] seen  # by variable: the first token of the last function that named it
    cdef Int spare_entries  # how many more may be spent on making sparse tables dense
    cdef Int tables, slots, entries, literals  # the sizes of the arrays that are to be made

    def __init__(self, tokens, domains, top):
        self.tokens, self.domains, self.top = tokens, domains, top
        self.spare_entries = SPARE_ENTRIES
        self.places = np.empty(len(tokens) // 4 + 1, np.int64)
        self.same_as, self.recent = np.empty_like(self.places), np.full(RECENT, -1)
        self.kinds = np.empty(len(tokens) // 4 + 1, np.uint8)
        self.seen = np.full(len(domains), -1, np.int64)

    def skim(self, Int position, Int most):
        cdef Int before = self.count, end
        with nogil:
            while self.count - before < most:
                end = self.take(position)
                if end < 0:
                    break
                position = end
        return position, np.asarray(self.kinds[before:self.count]).tobytes()

    cdef Int take(self, Int at) noexcept nogil:
        """Note the function there. Returns where it ends, or -1 if it is not ordinary."""
        cdef Int left = self.tokens.shape[0] - at, size = 1, arity, count, axis, variable, row
        if left < 4 or not 0 < self.tokens[at] <= left - 3:
            return -1
        arity = self.tokens[at]
        count = self.tokens[at + arity + 2]
        if self.tokens[at + arity + 1] < 0 or not 0 <= count <= (left - arity - 3) // (arity + 1):
            return -1
        for axis in range(arity):
            variable = self.tokens[at + 1 + axis]
            if not 0 <= variable < self.domains.shape[0] or self.seen[variable] == at:
                return -1
            self.seen[variable] = at
            size = <Int>min(<Wide>size * self.domains[variable], (<Wide>1) << 40)
        cdef Int end = at + arity + 3 + count * (arity + 1)
        cdef Word key = size
        row = at + arity + 3
        while row < end:
            for axis in range(arity):
                if not 0 <= self.tokens[row + axis] < self.domains[self.tokens[at + 1 + axis]]:
                    return -1
                key += self.tokens[row + axis]
            if self.tokens[row + arity] < 0:
                return -1
            key = 31 * key + self.tokens[row + arity]
            row += arity + 1
        cdef bint nogood = count == 1 and arity > 1 and self.tokens[at + arity + 1] == 0
        key = mixed(key + self.tokens[at + arity + 1]) % RECENT
        self.same_as[self.count] = self.recent[key]
        if self.recent[key] >= 0 and self.repeats(at, self.places[self.recent[key]], end):
            self.tables += 1
            self.slots += arity
            return self.note(at, TABLE, end)
        self.same_as[self.count] = -1
        if arity > MOST_AXES or size > ENTRIES_PER_TUPLE * (count + 1):
            if nogood:
                self.literals += arity
                return self.note(at, NOGOOD, end)
            if arity > 1 and size > (DENSE_PAIR if arity == 2 else ALWAYS_DENSE):
                return -1
            if arity > MOST_AXES or size > min(self.spare_entries, LARGEST_DOMAIN):
                return -1
            self.spare_entries -= size
        self.tables += 1
        self.slots += arity
        self.entries += size
        self.recent[key] = self.count
        return self.note(at, TABLE, end)

    cdef bint repeats(self, Int at, Int earlier, Int end) noexcept nogil:
        """Whether two functions differ only in their variables, and not in their domains."""
        cdef Int arity = self.tokens[at], step
        if self.tokens[earlier] != arity:
            return False
        for step in range(1, arity + 1):
            if self.domains[self.tokens[at + step]] != self.domains[self.tokens[earlier + step]]:
                return False
        for step in range(arity + 1, end - at):
            if self.tokens[at + step] != self.tokens[earlier + step]:
                return False
        return True

    cdef inline Int note(self, Int at, Flag kind, Int end) noexcept nogil:
        self.places[self.count], self.kinds[self.count] = at, kind
        self.count += 1
        return end

    cdef inline Int cost(self, Int at) noexcept nogil:
        return FORBIDDEN if 0 < self.top <= self.tokens[at] else self.tokens[at]

    def arrays(self):
        nogoods = self.count - self.tables
        tables = Tables(
            np.zeros(self.tables + 1, np.int64),
            *[np.empty(size, np.int64) for size in (self.slots, self.tables, self.entries)],
        )
        clauses = Clauses(
            np.zeros(nogoods + 1, np.int64),
            np.empty(self.literals, np.int64),
            np.empty(self.literals, np.int64),
            np.zeros(self.literals, bool),
            np.empty(nogoods, np.int64),
        )
        cdef Int[::1] starts = tables.starts, scopes = tables.variables
        cdef Int[::1] offsets = tables.offsets, costs = tables.costs
        cdef Int[::1] edges = clauses.starts, variables = clauses.variables
        cdef Int[::1] values = clauses.values, weights = clauses.weights
        cdef Int[::1] begins = np.empty(self.count, np.int64)
        cdef Int table = 0, clause = 0, offset = 0
        cdef Int function, at, arity, axis, size, entry, row, default, _
        with nogil:
            for function in range(self.count):
                at = self.places[function] + 1
                arity = self.tokens[at - 1]
                row = at + arity + 2
                if self.kinds[function] == NOGOOD:
                    for axis in range(arity):
                        variables[edges[clause] + axis] = self.tokens[at + axis]
                        values[edges[clause] + axis] = self.tokens[row + axis]
                    weights[clause] = self.cost(row + arity)
                    edges[clause + 1] = edges[clause] + arity
                    clause += 1
                    continue
                size, default = 1, self.cost(at + arity)
                for axis in range(arity):
                    scopes[starts[table] + axis] = self.tokens[at + axis]
                    size *= self.domains[self.tokens[at + axis]]
                starts[table + 1] = starts[table] + arity
                entry = self.same_as[function]
                offsets[table] = begins[function] = offset if entry < 0 else begins[entry]
                table += 1
                if self.same_as[function] >= 0:
                    continue
                for entry in range(offset, offset + size):
                    costs[entry] = default
                for _ in range(self.tokens[row - 1]):
                    entry = 0
                    for axis in range(arity):
                        entry *= self.domains[self.tokens[at + axis]]
                        entry += self.tokens[row + axis]
                    costs[offset + entry] = self.cost(row + arity)
                    row += arity + 1
                offset += size
        return tables, clauses


@cython.final
cdef class ClauseReader:
    cdef const Int[::1] tokens
    cdef const Flag[::1] marked  # by token: whether it is the `h` of a hard clause
    cdef Int variables  # the highest that a literal may name
    cdef bint weighted  # whether each clause starts with its weight
    cdef Int hard  # the weight from which a clause is hard, or 0
    cdef Int[::1] starts, literals, weights  # of the `count` clauses taken
    cdef Int count

    def __init__(self, tokens, marked, variables, weighted, hard):
        self.tokens, self.marked = tokens, marked
        self.variables, self.weighted, self.hard = variables, weighted, hard
        self.starts = np.zeros(len(tokens) + 1, np.int64)
        self.literals = np.empty(len(tokens), np.int64)
        self.weights = np.empty(len(tokens), np.int64)

    def skim(self, Int position, Int most):
        cdef Int before = self.count, size = self.tokens.shape[0], at, end, weight
        with nogil:
            while self.count - before < most and position < size:
                weight = self.tokens[position] if self.weighted else 1
                if self.weighted and (self.marked[position] or 0 < self.hard <= weight):
                    weight = FORBIDDEN
                elif weight < 0:
                    break
                at, end = position + self.weighted, self.starts[self.count]
                while at < size and self.tokens[at]:
                    if not -self.variables <= self.tokens[at] <= self.variables:
                        break
                    self.literals[end] = self.tokens[at]
                    at += 1
                    end += 1
                if at >= size or self.tokens[at]:
                    break
                self.weights[self.count], self.starts[self.count + 1] = weight, end
                self.count += 1
                position = at + 1
        return position, bytes([CLAUSE]) * (self.count - before)

    def arrays(self):
        literals = np.asarray(self.literals)[:self.starts[self.count]]
        return Clauses(
            np.array(self.starts[:self.count + 1]),
            np.abs(literals) - 1,
            (literals > 0).astype(np.int64),
            np.ones(len(literals), bool),
            np.array(self.weights[:self.count]),
        )
