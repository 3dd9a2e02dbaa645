"""Rows for the relaxation of routes.

Rounded capacity rows: a set of stops needs as many vehicles as its demand fills, and at least one
(Laporte, Nobert and Desrochers 1985). Sets are grown greedily from each stop.

Tournament rows: of the forward arcs among the stops of a path that misses a window, fewer are taken
than the path has (Ascheuer, Fischetti and Grötschel 2000). Paths are sought depth first.
"""

cimport cython

import numpy as np

from hslub.kernels.incidence import by_key

from hslub.kernels.common cimport Int, Word, mixed
from hslub.kernels.learning.row_source cimport RowSource
from hslub.kernels.search.dual_simplex cimport DualSimplex

cdef double VIOLATED = 0.05

cdef enum:
    MOST_NODES = 400  # it takes cubic time
    LONGEST_PATH = 12
    DEMAND = 0  # the columns of `stops`
    EARLIEST = 1
    LATEST = 2
    OPTIONAL = 3


@cython.final
cdef class RouteCuts(RowSource):
    cdef Int nodes, capacity
    cdef const Int[:, ::1] stops
    cdef const Int[::1] arc_starts  # by node: where the arcs that leave it begin
    cdef const Int[::1] heads, literals, travel  # by arc; +c is column c - 1, and 0 is always true
    cdef Int[:, ::1] quickest  # between two nodes: the least travel of an arc
    cdef double[:, ::1] flows  # and the arcs' values
    cdef double[::1] pull  # by node: its flow to and from the set
    cdef Int[::1] chosen, places  # the stops of the set or path; by node, its place there or -1
    cdef Word[::1] known  # hashes of the sets that got a row in this round
    cdef Int[::1] weights  # by column, of the row being made
    cdef Int[::1] members, coefficients
    cdef Int count, bound  # of that row

    def __init__(self, tails, heads, literals, travel, stops, capacity):
        nodes = self.nodes = len(stops) * (len(stops) <= MOST_NODES)
        self.arc_starts, order = by_key(tails, len(stops))
        self.heads, self.literals, self.travel = heads[order], literals[order], travel[order]
        self.stops, self.capacity = stops, max(capacity, 1)
        self.flows, self.pull = np.zeros((nodes, nodes)), np.zeros(nodes)
        self.quickest = quickest = np.full((nodes, nodes), 1 << 40)
        if nodes:
            np.minimum.at(quickest, (tails, heads), travel)
        self.chosen, self.places = np.full((2, nodes), -1)
        self.known = np.zeros(nodes, np.uint64)
        self.weights = np.zeros(np.abs(literals).max(initial=0), np.int64)
        self.members, self.coefficients = np.zeros((2, len(tails) + 1), np.int64)

    cdef Int separate(self, DualSimplex lp) noexcept nogil:
        cdef Int node, arc, added = 0
        self.flows[:, :] = 0
        for node in range(self.nodes):
            for arc in range(self.arc_starts[node], self.arc_starts[node + 1]):
                self.flows[node, self.heads[arc]] += self.value(lp, self.literals[arc])
        lp.work += 2 * self.heads.shape[0]
        for node in range(1, self.nodes):
            added += not self.stops[node, OPTIONAL] and self.grow_from(lp, node, added)
        for node in range(1, 0 if added else self.nodes):
            self.chosen[0], self.places[node] = node, 0
            added += self.extend_path(lp, 1, self.stops[node, EARLIEST], 0)
            self.places[node] = -1
        return added

    cdef inline double value(self, DualSimplex lp, Int literal) noexcept nogil:
        if literal > 0:
            return lp.x[literal - 1]
        return 1 - lp.x[-literal - 1] if literal else 1

    cdef inline Int vehicles_for(self, Int demand) noexcept nogil:
        return max((demand + self.capacity - 1) // self.capacity, 1)

    cdef bint grow_from(self, DualSimplex lp, Int seed, Int added) noexcept nogil:
        """The stop with the most flow to the set joins it. The most violated set gets a row."""
        cdef Int size = 0, node = seed, other, demand = 0, best_size = 0, best_demand = 0
        cdef double leaving = 0, worst = VIOLATED
        cdef Word key = 0
        self.pull[:] = 0
        while node > 0:
            self.chosen[size], self.places[node], size = node, size, size + 1
            demand += self.stops[node, DEMAND] * (not self.stops[node, OPTIONAL])
            leaving -= self.pull[node]
            for other in range(self.nodes):
                leaving += self.flows[node, other]
                self.pull[other] += self.flows[node, other] + self.flows[other, node]
            if self.vehicles_for(demand) - leaving > worst:
                worst, best_size, best_demand = self.vehicles_for(demand) - leaving, size, demand
            node = 0
            for other in range(1, self.nodes):
                if self.places[other] < 0 and self.pull[other] > (self.pull[node] if node else 0):
                    node = other
            lp.work += self.nodes
        for other in range(best_size, size):
            self.places[self.chosen[other]] = -1
        for other in range(best_size):
            key ^= mixed(self.chosen[other])
        cdef bint new = best_size > 0
        for other in range(added):
            new &= self.known[other] != key
        self.known[added] = key
        new = new and self.add_capacity_row(lp, best_size, self.vehicles_for(best_demand))
        for other in range(best_size):
            self.places[self.chosen[other]] = -1
        return new

    cdef bint add_capacity_row(self, DualSimplex lp, Int size, Int vehicles) noexcept nogil:
        """On the arcs that leave the set. Or, if they are fewer, on those within it."""
        cdef Int place, arc, node
        cdef bint within = 2 * size <= self.nodes
        for place in range(size):
            within &= not self.stops[self.chosen[place], OPTIONAL]
        self.count, self.bound = 0, vehicles - size * within
        for place in range(size):
            node = self.chosen[place]
            for arc in range(self.arc_starts[node], self.arc_starts[node + 1]):
                if (self.places[self.heads[arc]] >= 0) == within:
                    self.add_term(self.literals[arc], -1 if within else 1)
        return self.finish_row(lp)

    cdef Int extend_path(self, DualSimplex lp, Int size, Int time, double slack) noexcept nogil:
        """Returns 1 once it has added a row. `slack` is what the path's tournament lacks."""
        cdef Int last = self.chosen[size - 1], node, place, arrival, added = 0
        cdef double lacking
        lp.work += self.nodes
        for node in range(1, self.nodes):
            if added or self.places[node] >= 0 or self.flows[last, node] < VIOLATED:
                continue
            lacking, arrival = slack + 1, time + self.quickest[last, node]
            for place in range(size):
                lacking -= self.flows[self.chosen[place], node]
            if lacking > 1 - VIOLATED:
                continue
            self.chosen[size], self.places[node] = node, size
            if arrival > self.stops[node, LATEST]:
                added = self.add_tournament_row(lp, size + 1)
            elif size + 1 < LONGEST_PATH and arrival > self.stops[node, EARLIEST]:
                added = self.extend_path(lp, size + 1, arrival, lacking)
            self.places[node] = -1
        return added

    cdef bint add_tournament_row(self, DualSimplex lp, Int size) noexcept nogil:
        cdef Int place, arc, node
        self.count, self.bound = 0, 2 - size
        for place in range(size):
            node = self.chosen[place]
            for arc in range(self.arc_starts[node], self.arc_starts[node + 1]):
                if self.places[self.heads[arc]] > place:
                    self.add_term(self.literals[arc], -1)
        return self.finish_row(lp)

    cdef void add_term(self, Int literal, Int weight) noexcept nogil:
        if literal <= 0:
            self.bound, weight = self.bound - weight, -weight
        if literal:
            self.members[self.count], self.count = max(literal, -literal) - 1, self.count + 1
            self.weights[self.members[self.count - 1]] += weight

    cdef bint finish_row(self, DualSimplex lp) noexcept nogil:
        """Add it, with each column once, unless the point keeps it."""
        cdef Int at, column, count = 0
        cdef double total = 0
        for at in range(self.count):
            column = self.members[at]
            if self.weights[column]:
                self.members[count], self.coefficients[count] = column, self.weights[column]
                total, count = total + self.weights[column] * lp.x[column], count + 1
                self.weights[column] = 0
        lp.work += 4 * self.count
        if not count or total > self.bound - 0.01:
            return False
        return lp.add_row(count, &self.members[0], &self.coefficients[0], self.bound)
