"""A label goes off once none of its arcs is on a whole path.

Each layer keeps its live arcs first, so backtracking only has to restore their number. A reason is
a set of labels that are off and cut all those paths (Gange, Stuckey and Szymanek 2011).
"""

cimport cython

import numpy as np

from hslub.kernels.common cimport Flag, Int
from hslub.kernels.learning.propagation cimport Propagation, Propagator
from hslub.kernels.learning.trail cimport DEAR, Operand, Small, negated, view_bound

ctypedef struct Arc:
    Small label, source, target


@cython.final
cdef class Paths(Propagator):
    cdef const Int[:, ::1] label_rows  # keeps `labels` alive
    cdef Small[:, ::1] arc_rows  # likewise
    cdef const Operand* labels
    cdef Arc* arcs
    cdef const Int[::1] layers, label_starts, arc_starts  # by label; by layer
    cdef Int[::1] live  # by layer: where its live arcs end
    cdef Int[::1] reached, reaching  # by node: the `stamp` at which it was found to be so
    cdef Int[::1] needed  # by label, likewise
    cdef Flag[::1] allowed, doomed  # by label
    cdef Int stamp

    def __init__(self, Propagation engine, labels, fields):
        cdef Int at, count = len(labels)
        edges = np.arange(fields[count - 1, 0] + 2)
        self.label_rows, self.arc_rows = labels, fields[count:, 1:].astype(np.int32)
        self.labels, self.arcs = <const Operand*>&self.label_rows[0, 0], <Arc*>&self.arc_rows[0, 0]
        self.layers, ends = fields[:count, 0].copy(), fields[count:, 0].searchsorted(edges)
        self.label_starts = fields[:count, 0].searchsorted(edges)
        self.arc_starts, self.live = ends, ends[1:].copy()
        self.reached, self.reaching = np.zeros((2, fields[:, 3].max() + 1), np.int64)
        self.needed = np.zeros(count, np.int64)
        self.allowed, self.doomed = np.zeros((2, count), bool)
        engine.add_propagator(self, DEAR)
        for at in range(count):
            if self.labels[at].view:
                engine.listen(self, self.labels[at].view ^ 1, at)

    cdef inline void begin(self) noexcept nogil:
        self.stamp += 1
        self.reached[0] = self.reaching[self.reaching.shape[0] - 1] = self.stamp

    cdef int run(self, Propagation engine) except -1 nogil:
        cdef Int layer, label, count = self.live.shape[0]
        cdef Operand off
        self.begin()
        for label in range(self.layers.shape[0]):
            self.allowed[label] = engine.high_of(self.labels[label]) > 0
        for layer in range(count):
            self.sift(engine, layer, True)
        for layer in range(count - 1, -1, -1):
            self.sift(engine, layer, False)
        engine.work += 3 * self.layers.shape[0]
        for label in range(self.layers.shape[0]):
            self.doomed[label] = self.allowed[label] and self.needed[label] != self.stamp
        for label in range(self.layers.shape[0]):  # explaining one changes the stamps
            if self.doomed[label]:
                off = negated(self.labels[label])
                if not engine.infer_lazily(off.view, view_bound(off, 0), label):
                    return 0
        return 1

    cdef inline int sift(self, Propagation engine, Int layer, bint forwards) except -1 nogil:
        """Drop the arcs that the first node does not reach, or that do not reach the last."""
        cdef Int at = self.arc_starts[layer], end = self.live[layer], stamp = self.stamp
        cdef Arc arc
        engine.work += 2 * (end - at)
        while at < end:
            arc = self.arcs[at]
            if forwards and self.reached[arc.source] == stamp and self.allowed[arc.label]:
                self.reached[arc.target], at = stamp, at + 1
            elif not forwards and self.reaching[arc.target] == stamp:
                self.reaching[arc.source], self.needed[arc.label], at = stamp, stamp, at + 1
            else:
                end -= 1
                self.arcs[at], self.arcs[end] = self.arcs[end], arc
        return end < self.live[layer] and engine.assign(&self.live[layer], end)

    cdef int explain(self, Propagation engine, Small tag, Small event, Int bound) except -1 nogil:
        cdef Int own = self.layers[tag], layer, label, at
        cdef Operand on
        cdef Arc arc
        self.begin()
        for label in range(self.layers.shape[0]):
            on = self.labels[label]
            self.allowed[label] = label == tag if self.layers[label] == own else (
                on.offset > on.scale * engine.low_before(on.view ^ 1, event)
            )
            if self.layers[label] == own and label != tag:
                self.needed[label] = self.stamp  # it is cut already
        for at in range(self.arc_starts[self.live.shape[0]] - 1, -1, -1):
            arc = self.arcs[at]
            if self.allowed[arc.label] and self.reaching[arc.target] == self.stamp:
                self.reaching[arc.source] = self.stamp
        for layer in range(self.live.shape[0]):
            for at in range(self.arc_starts[layer], self.arc_starts[layer + 1]):
                arc = self.arcs[at]
                if self.reached[arc.source] == self.stamp == self.reaching[arc.target] and (
                    self.needed[arc.label] != self.stamp
                ):
                    self.needed[arc.label] = self.stamp
                    engine.because_most(self.labels[arc.label], 0)
            for at in range(self.arc_starts[layer], self.arc_starts[layer + 1]):
                arc = self.arcs[at]
                if self.reached[arc.source] == self.stamp != self.needed[arc.label]:
                    self.reached[arc.target] = self.stamp
        engine.work += 4 * self.arc_starts[self.live.shape[0]]
        return 0

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        cdef Int layer, label, at, chosen
        cdef Arc arc
        self.begin()
        for layer in range(self.live.shape[0]):
            chosen = -1
            for label in range(self.label_starts[layer], self.label_starts[layer + 1]):
                if engine.granted_low(self.labels[label]) > 0:
                    if chosen >= 0:
                        return True
                    chosen = label
            for at in range(self.arc_starts[layer], self.arc_starts[layer + 1]):
                arc = self.arcs[at]
                if self.reached[arc.source] == self.stamp and (chosen < 0 or arc.label == chosen):
                    if engine.granted_high(self.labels[arc.label]) > 0:
                        self.reached[arc.target] = self.stamp
        return self.reached[self.reached.shape[0] - 1] != self.stamp
