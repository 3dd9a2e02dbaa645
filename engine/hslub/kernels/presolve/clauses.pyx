"""Rewriting clauses once values have been removed.

A clause that is sure to hold is dropped, and so is a literal that cannot hold. In the result, each
variable's literals are adjacent and none is repeated.
"""

import numpy as np

from hslub.kernels.arrays import Clauses

from hslub.kernels.common cimport Flag, Int


def shortened(clauses, const Int[::1] first, const Int[::1] renamed, const Int[::1] numbers,
              const Int[::1] domains):
    cdef const Int[::1] starts = clauses.starts, variables = clauses.variables
    cdef const Int[::1] values = clauses.values
    cdef const Flag[::1] equal = clauses.equal
    cdef Int count = starts.shape[0] - 1, size = variables.shape[0]
    cdef Int[::1] new_starts = np.zeros(count + 1, np.int64), sources = np.empty(count, np.int64)
    cdef Int[::1] new_variables = np.empty(size, np.int64), new_values = np.empty(size, np.int64)
    signs = np.empty(size, bool)
    cdef Flag[::1] new_equal = signs
    cdef Int[::1] seen = np.full(renamed.shape[0], -1, np.int64)  # by cell: in which clause
    cdef Int[::1] heads = np.full(first.shape[0], -1, np.int64)  # of each variable's literals
    cdef Int[::1] links = np.empty(size, np.int64)
    cdef Int kept = 0, clause, at, end, begin, variable, number, literal, cell, value, refused
    cdef bint holds
    with nogil:
        for clause in range(count):
            for at in range(starts[clause + 1] - 1, starts[clause] - 1, -1):
                links[at], heads[variables[at]] = heads[variables[at]], at
            end, holds = new_starts[kept], False
            for at in range(starts[clause], starts[clause + 1]):
                variable = variables[at]
                number, literal, begin, refused = numbers[variable], heads[variable], end, -1
                heads[variable] = -1
                while literal >= 0:
                    cell = first[variable] + values[literal]
                    value = renamed[cell]
                    if value < 0 or number < 0:
                        holds |= (value >= 0) == equal[literal]
                    elif not equal[literal]:
                        holds |= refused >= 0 and refused != cell
                        refused = cell
                    elif seen[cell] != clause:
                        seen[cell] = clause
                        new_variables[end], new_values[end], new_equal[end] = number, value, True
                        end += 1
                    literal = links[literal]
                if refused >= 0:  # which the variable's other literals imply
                    holds |= seen[refused] == clause
                    new_variables[begin], new_equal[begin] = number, domains[number] == 2
                    new_values[begin] = renamed[refused] ^ new_equal[begin]
                    end = begin + 1
                elif end > begin:
                    holds |= end - begin == domains[number]
            if not holds:
                sources[kept], new_starts[kept + 1] = clause, end
                kept += 1
    end = new_starts[kept]
    return Clauses(
        np.asarray(new_starts)[:kept + 1],
        np.asarray(new_variables)[:end],
        np.asarray(new_values)[:end],
        signs[:end],
        clauses.weights.take(np.asarray(sources)[:kept]),
    )


def extents(const Int[::1] starts, const Int[::1] variables, const Int[::1] domains):
    arities, entries = np.zeros((2, starts.shape[0] - 1), np.int64)
    cdef Int[::1] counts = arities, sizes = entries
    cdef Int function, at
    with nogil:
        for function in range(sizes.shape[0]):
            sizes[function] = 1
            for at in range(starts[function], starts[function + 1]):
                if at == starts[function] or variables[at] != variables[at - 1]:
                    counts[function] += 1
                    sizes[function] = min(sizes[function] * domains[variables[at]], 1 << 30)
    return arities, entries
