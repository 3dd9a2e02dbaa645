"""Between clauses and tables: a table that costs something at one tuple only is a clause."""

import numpy as np

from hslub.kernels.common cimport Flag, Int


def sole_tuples(tables, const Int[::1] domains, const Flag[::1] costly):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef const Int[::1] offsets = tables.offsets
    found, taken = np.empty(offsets.shape[0], np.int64), np.zeros(variables.shape[0], np.int64)
    cdef Int[::1] positions = found, values = taken
    cdef Int table, slot, size, entry, count, last = 0
    with nogil:
        for table in range(offsets.shape[0]):
            size, count = 1, 0
            for slot in range(starts[table], starts[table + 1]):
                size *= domains[variables[slot]]
            for entry in range(size):
                if costly[offsets[table] + entry]:
                    count, last = count + 1, entry
                    if count > 1:
                        break
            positions[table] = offsets[table] + last if count == 1 else -1
            for slot in range(starts[table + 1] - 1, starts[table] - 1, -1):
                values[slot] = last % domains[variables[slot]]
                last //= domains[variables[slot]]
    return found, taken


def add_pairs(
    clauses, const Int[::1] domains, const Int[::1] offsets, Int[::1] costs, Int top
):
    cdef const Int[::1] starts = clauses.starts, variables = clauses.variables
    cdef const Int[::1] values = clauses.values, weights = clauses.weights
    cdef const Flag[::1] equal = clauses.equal
    cdef Int[:, ::1] failing = np.empty((2, np.max(domains)), np.int64)  # values, by variable
    cdef Int[::1] counts = np.empty(2, np.int64)
    cdef Int clause, at, side, variable, value, one, other, entry, width, last
    with nogil:
        for clause in range(weights.shape[0]):
            at = starts[clause]
            last = max(variables[at], variables[starts[clause + 1] - 1])
            while at < starts[clause + 1]:
                variable = variables[at]
                side = variable == last
                if not equal[at]:
                    failing[side, 0], counts[side] = values[at], 1
                    at += 1
                    continue
                failing[side, :domains[variable]] = 1
                while at < starts[clause + 1] and variables[at] == variable:
                    failing[side, values[at]] = 0
                    at += 1
                counts[side] = 0
                for value in range(domains[variable]):
                    if failing[side, value]:
                        failing[side, counts[side]] = value
                        counts[side] += 1
            width = domains[last]
            for one in range(counts[0]):
                for other in range(counts[1]):
                    entry = offsets[clause] + failing[0, one] * width + failing[1, other]
                    costs[entry] = min(costs[entry] + weights[clause], top)
