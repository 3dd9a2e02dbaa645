"""Connected sets of variables, grown from a root, as neighbourhoods for a search.

Two variables are neighbours if they share a function. A set has just the size asked for: when its
component is used up, it goes on from a random variable.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import owners
from hslub.kernels.incidence import by_key

from hslub.kernels.common cimport Flag, Int, Word, below, uniform
from hslub.kernels.heap cimport Heap

cdef enum:
    REACH = 32  # of a wider function, only so many variables count as neighbours


@cython.final
cdef class Regions:
    cdef const Int[::1] starts, variables  # each function's scope
    cdef const Int[::1] use_starts, uses  # each variable's functions
    cdef Heap frontier  # the neighbours of the set, the next to join first
    cdef Word random

    def __init__(self, starts, variables, Int count, seed):
        self.starts, self.variables, self.random = starts, variables, seed
        self.use_starts, order = by_key(variables, count)
        self.uses, self.frontier = owners(starts)[order], Heap(count)

    def grow(self, Int root, Int size, double luck, double pull):
        cdef Int count = self.use_starts.shape[0] - 1, taken, variable, use, begin, arity, at, other
        result = np.zeros(count, bool)
        cdef Flag[::1] inside = result
        cdef double rank
        with nogil:
            self.frontier.clear()
            self.frontier.put(root, 0)
            for taken in range(min(size, count)):
                variable = self.frontier.pop() if self.frontier.size else below(&self.random, count)
                while inside[variable]:
                    variable = (variable + 1) % count
                inside[variable] = True
                for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
                    begin = self.starts[self.uses[use]]
                    arity = self.starts[self.uses[use] + 1] - begin
                    for at in range(min(arity, REACH)):
                        other = at if arity <= REACH else below(&self.random, arity)
                        other = self.variables[begin + other]
                        if inside[other]:
                            continue
                        rank = self.frontier.keys[other]
                        if self.frontier.places[other] < 0:
                            rank = <double>taken / size + luck * uniform(&self.random)
                        self.frontier.put(other, rank - pull)
        return result

    def breadth_first(self, Int root, Int size):
        cdef Int count = self.use_starts.shape[0] - 1, taken = 1, read = 0, variable, at, other
        cdef Int first, uses, turn, use, function, begin, arity, offset
        result = np.zeros(count, bool)
        cdef Flag[::1] inside = result, seen = np.zeros(self.starts.shape[0], bool)
        cdef Int[::1] queue = np.empty(count, np.int64)
        queue[0], inside[root], size = root, True, min(size, count)
        with nogil:
            while taken < size:
                if read == taken:  # the component is used up
                    variable = below(&self.random, count)
                    while inside[variable]:
                        variable = (variable + 1) % count
                    queue[taken], inside[variable], taken = variable, True, taken + 1
                first, read = self.use_starts[queue[read]], read + 1
                uses = self.use_starts[queue[read - 1] + 1] - first
                turn = below(&self.random, uses)
                for use in range(uses):
                    function = self.uses[first + (turn + use) % uses]
                    begin = self.starts[function]
                    arity = 0 if seen[function] else self.starts[function + 1] - begin
                    seen[function], offset = True, below(&self.random, arity)
                    for at in range(min(arity, REACH)):
                        other = self.variables[begin + (offset + at) % arity]
                        if taken < size and not inside[other]:
                            queue[taken], inside[other], taken = other, True, taken + 1
        return result
