"""Evaluating an assignment: the entry that it selects in each table, and the clauses it breaks."""

import numpy as np

from hslub.kernels.common cimport Flag, Int, Wide, Word


def packed(values):
    if type(values) is not tuple and type(values) is not list:
        return np.array(values, np.int64)
    result = np.empty(len(values), np.int64)
    cdef Int[::1] found = result
    cdef Int at = 0
    for value in values:
        if type(value) is not int:
            return np.array(values, np.int64)
        found[at] = value
        at += 1
    return result


def positions(tables, const Int[::1] domains, const Int[::1] assignment):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef const Int[::1] offsets = tables.offsets
    result = np.empty(offsets.shape[0], np.int64)
    cdef Int[::1] found = result
    cdef Int table, slot, entry
    with nogil:
        for table in range(offsets.shape[0]):
            entry = 0
            for slot in range(starts[table], starts[table + 1]):
                entry = entry * domains[variables[slot]] + assignment[variables[slot]]
            found[table] = offsets[table] + entry
    return result


def broken(clauses, const Int[::1] assignment):
    cdef const Int[::1] starts = clauses.starts, variables = clauses.variables
    cdef const Int[::1] values = clauses.values
    cdef const Flag[::1] equal = clauses.equal
    result = np.ones(starts.shape[0] - 1, bool)
    cdef Flag[::1] found = result
    cdef Int clause, at
    with nogil:
        for clause in range(found.shape[0]):
            for at in range(starts[clause], starts[clause + 1]):
                if (assignment[variables[at]] == values[at]) == equal[at]:
                    found[clause] = False
                    break
    return result


def total(const Int[::1] costs):
    cdef Wide exact = 0
    cdef Int at
    with nogil:
        for at in range(costs.shape[0]):
            exact += costs[at]
    high, low = <object><Int>(exact >> 64), <object><Word>exact
    return (high << 64) + low
