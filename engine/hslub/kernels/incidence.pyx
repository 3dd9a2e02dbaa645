"""Indexes over functions' scopes: by counting sort, strides, and components by union-find."""

import numpy as np

from hslub.kernels.common cimport Int


def by_key(const Int[::1] keys, Int count):
    edges, order = np.zeros(count + 2, np.int64), np.empty(keys.shape[0], np.int64)
    cdef Int[::1] starts = edges, items = order
    cdef Int at
    with nogil:
        for at in range(keys.shape[0]):
            starts[keys[at] + 2] += 1
        for at in range(count):
            starts[at + 2] += starts[at + 1]
        for at in range(keys.shape[0]):
            items[starts[keys[at] + 1]] = at
            starts[keys[at] + 1] += 1
    return edges[:count + 1], order


def strides(tables, const Int[::1] domains):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    result = np.empty(variables.shape[0], np.int64)
    cdef Int[::1] found = result
    cdef Int table, slot, stride
    with nogil:
        for table in range(starts.shape[0] - 1):
            stride = 1
            for slot in range(starts[table + 1] - 1, starts[table] - 1, -1):
                found[slot] = stride
                stride *= domains[variables[slot]]
    return result


def components(const Int[::1] starts, const Int[::1] variables, Int count):
    result = np.arange(count)
    cdef Int[::1] parents = result
    cdef Int function, at, root, other
    with nogil:
        for function in range(starts.shape[0] - 1):
            root = -1
            for at in range(starts[function], starts[function + 1]):
                other = variables[at]
                while parents[other] != other:
                    parents[other] = parents[parents[other]]
                    other = parents[other]
                if root >= 0:
                    parents[max(root, other)] = min(root, other)
                root = other if root < 0 else min(root, other)
        for at in range(count):
            parents[at] = parents[parents[at]]
    return result
