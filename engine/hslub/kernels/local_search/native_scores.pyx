"""The global constraints' part in the scores of moves: their operands' values and violations."""

cimport cython

import numpy as np

from hslub.kernels.arrays import owners
from hslub.kernels.incidence import by_key

from libc.stdlib cimport calloc, free

from hslub.kernels.index_set cimport mark
from hslub.kernels.local_search.scorer cimport Scorer


@cython.final
cdef class NativeScores:
    def __init__(self, scorers, edges, operands, variables):
        cdef Scorer scorer
        cdef Int at
        self.owned, self.operand_starts, self.constraints = list(scorers), edges, owners(edges)
        self.starts, self.variables, self.values, self.coefficients, self.bounds = operands
        self.use_starts, order = by_key(operands.variables, variables)
        self.uses, self.use_operands = order, owners(operands.starts)[order]
        self.sums = np.zeros(len(operands.bounds) + 1, np.int64)
        self.violations, self.weights = np.ones((2, len(scorers)))
        self.scorers = <PyObject**>calloc(len(scorers) + 1, sizeof(PyObject*))
        if not self.scorers:
            raise MemoryError
        for at, scorer in enumerate(self.owned):
            self.scorers[at] = <PyObject*>scorer
            scorer.values, scorer.size = &self.sums[edges[at]], edges[at + 1] - edges[at]

    def __dealloc__(self):
        free(self.scorers)

    def __len__(self):
        return len(self.owned)

    cdef void restart(self, const Int* assignment, IndexSet* broken, Int first) noexcept nogil:
        """In `broken`, the constraints are numbered from `first`."""
        cdef Int operand, at, value
        for operand in range(self.bounds.shape[0]):
            self.sums[operand] = -self.bounds[operand]
            for at in range(self.starts[operand], self.starts[operand + 1]):
                value = assignment[self.variables[at]]
                value = value if self.values[at] < 0 else <Int>(value == self.values[at])
                self.sums[operand] += self.coefficients[at] * value
        for at in range(self.violations.shape[0]):
            self.violations[at] = (<Scorer>self.scorers[at]).violation()
            mark(broken, first + at, self.violations[at] > 0.5)

    cdef void move(self, Int variable, Int old, Int new, IndexSet* broken,
                   Int first) noexcept nogil:
        cdef Int at, own, rise
        for at in range(self.use_starts[variable], self.use_starts[variable + 1]):
            if rise := self.rise(self.uses[at], old, new):
                own = self.constraints[self.use_operands[at]]
                self.violations[own] += self.shift(self.use_operands[at], rise)
                mark(broken, first + own, self.violations[own] > 0.5)

    cdef double change(self, Int variable, Int old, Int new) noexcept nogil:
        """What a move would add to the weighted violation."""
        cdef Int at, own, rise, begin = self.use_starts[variable]
        cdef double added = 0
        for at in range(begin, self.use_starts[variable + 1]):
            if rise := self.rise(self.uses[at], old, new):
                own = self.constraints[self.use_operands[at]]
                added += (self.shift(self.use_operands[at], rise) * self.weights[own]
                          * (<Scorer>self.scorers[own]).unit)
        for at in range(begin, self.use_starts[variable + 1]):
            self.sums[self.use_operands[at]] -= self.rise(self.uses[at], old, new)
        self.work += 2 * (self.use_starts[variable + 1] - begin)
        return added

    cdef Int remedy(self, Int constraint, Word* random, Int* rise) noexcept nogil:
        """An operand of a broken constraint, and how far it had better rise."""
        cdef Int operand = (<Scorer>self.scorers[constraint]).remedy(random, rise)
        operand += self.operand_starts[constraint]
        rise[0] -= self.sums[operand]
        return operand

    cdef double shift(self, Int operand, Int rise) noexcept nogil:
        """Returns what that adds to its constraint's violation."""
        cdef PyObject* scorer = self.scorers[self.constraints[operand]]
        cdef Int place = operand - self.operand_starts[self.constraints[operand]]
        cdef double before = (<Scorer>scorer).share(place)
        self.sums[operand] += rise
        self.work += 20 + (<Scorer>scorer).work
        (<Scorer>scorer).work = 0
        return (<Scorer>scorer).share(place) - before

    cdef inline Int rise(self, Int item, Int old, Int new) noexcept nogil:
        cdef Int value = self.values[item]
        return self.coefficients[item] * (
            new - old if value < 0 else (value == new) - (value == old)
        )
