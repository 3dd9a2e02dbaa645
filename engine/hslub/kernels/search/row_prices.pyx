"""Lagrangian prices for hard rows, so that a search's bound on value costs can see them.

A value's loss is how much less it adds to a row than its variable's best value does. The row holds
if the losses add up to at most its room. So no solution gets dearer if each value is charged a
price times its loss, rounded down, and the bound gives back that price times the room, rounded up.

The best price for one row is the dual of a multiple-choice knapsack, as in Montalbano, de Givry and
Katsirelos (2022). It is sought in floats, where tangents meet. Its gain is then found in integers.
"""

cimport cython

import numpy as np

from hslub.kernels.arrays import lengths, owners, starts
from hslub.kernels.incidence import by_key

from libc.math cimport INFINITY

cdef enum:
    MOST_ROWS = 32  # with more, pricing one row at a time gains too little for its cost
    MOST_LOSSES = 2000000
    TANGENTS = 8
    LONGEST_REST = 200
    WORTH = 100  # a price must close one part in so many of the gap


@cython.final
cdef class Backoff:
    """What keeps failing for a row is tried less and less often."""

    def __init__(self, count):
        self.failures, self.rests = np.zeros((2, count), np.int64)

    cdef bint is_due(self, Int row) noexcept nogil:
        """If so, the try counts as a failure unless `succeeded` is called."""
        if self.rests[row]:
            self.rests[row] -= 1
            return False
        self.rests[row] = min(self.failures[row] // 4, LONGEST_REST)
        self.failures[row] += 1
        return True


@cython.final
cdef class RowPrices:
    def __init__(self, rows, hard, domains, sizes, live, unary):
        """Only the rows marked `hard` get prices, as far as there is room for their losses."""
        self.first, self.sizes, self.live, self.unary = starts(domains), sizes, live, unary
        of = owners(rows.starts)
        begins = np.diff(of * len(domains) + rows.variables, prepend=-1) != 0
        needs = np.bincount(of[begins], domains[rows.variables[begins]], len(hard))
        hard = hard & (np.cumsum(needs * hard) <= MOST_LOSSES) & (hard.sum() <= MOST_ROWS)
        items = hard[of]
        begins, self.count = begins[items], np.count_nonzero(hard)
        self.variables = variables = rows.variables[items][begins]
        self.rows = members = (np.cumsum(hard) - 1)[of[items][begins]]
        self.starts = edges = starts(np.bincount(members, minlength=self.count))
        self.bases = bases = starts(domains[variables])
        self.use_starts, self.uses = by_key(variables, len(domains))
        self.prices, self.backoff = np.zeros(self.count, np.int64), Backoff(self.count)
        if not self.count:
            return
        adds = np.zeros(bases[len(variables)], np.int64)
        adds[bases[np.cumsum(begins) - 1] + rows.values[items]] = rows.coefficients[items]
        mosts = np.maximum.reduceat(adds, bases[:len(variables)])
        self.losses = losses = mosts.repeat(lengths(bases)) - adds
        self.rooms = rooms = np.add.reduceat(mosts, edges[:self.count]) - rows.bounds[hard]
        widest = np.maximum(np.maximum.reduceat(losses, bases[edges[:self.count]]), 1)
        self.shifts = shifts = np.frexp(widest)[1].astype(np.int64) + 4
        # No charge passes 2^50, and nothing that is given back passes 2^58.
        reach = np.maximum(widest, np.abs(rooms) / 256)
        self.highest = np.ldexp(1 / reach, 49 + shifts).astype(np.int64)

    cdef Int better_price(self, Int row, Int gap) noexcept nogil:
        """Or the present one, if no other would gain enough."""
        cdef Int present = self.prices[row], _
        cdef Tangent low, high, middle, best
        cdef double meeting, wanted = max(gap // WORTH, 1)
        self.work += 1
        if not (present or self.backoff.is_due(row)):
            return present
        low = self.tangent(row, present, True)
        if low.slope > 0:
            high = self.tangent(row, self.highest[row], False)
        elif present:
            high = self.tangent(row, present, False)
            if high.slope >= 0:
                return present
            low = self.tangent(row, 0, True)
        else:
            return present
        best = high if high.gain > low.gain else low
        for _ in range(TANGENTS):
            if not low.slope > 0 > high.slope:
                break
            meeting = high.gain - low.gain + high.slope * (low.price - high.price)
            meeting /= low.slope - high.slope
            if low.gain + low.slope * meeting < max(wanted, 1.05 * best.gain):
                break
            middle = self.tangent(row, min(max(low.price + meeting, low.price), high.price), True)
            best = middle if middle.gain > best.gain else best
            if middle.slope > 0:
                low = middle
            else:
                high = middle
        if best.gain < wanted or self.gain(row, <Int>best.price) <= 0:
            return present
        self.backoff.succeeded(row)
        return <Int>best.price

    cdef Tangent tangent(self, Int row, double price, bint rising) noexcept nogil:
        """Its slope is the one to the right if `rising`, and otherwise the one to the left."""
        cdef double unit = 1 / <double>((<Wide>1) << self.shifts[row])
        cdef double step = (price - self.prices[row]) * unit, slope = -self.rooms[row]
        cdef double gain = step * slope, least, cost, loss, taken
        cdef Int member, cell, at
        for member in range(self.starts[row], self.starts[row + 1]):
            cell, least, taken = self.first[self.variables[member]], INFINITY, 0
            self.work += 2 * self.sizes[self.variables[member]]
            for at in range(cell, cell + self.sizes[self.variables[member]]):
                loss = self.losses[self.bases[member] + self.live[at]]
                cost = self.unary[cell + self.live[at]] + step * loss
                if cost < least or cost == least and (loss < taken) == rising:
                    least, taken = cost, loss
            gain += least
            slope += taken
        return Tangent(price, gain, slope * unit)

    cdef Wide gain(self, Int row, Int price) noexcept nogil:
        """Exactly what the bound gains if the row gets this price."""
        cdef Wide room = self.rooms[row], gain
        cdef Int member, shift = self.shifts[row]
        gain = (-price * room >> shift) - (-self.prices[row] * room >> shift)
        for member in range(self.starts[row], self.starts[row + 1]):
            gain += self.least_change(member, price)
        return gain

    cdef Int least_change(self, Int member, Int price) noexcept nogil:
        """What the variable's cheapest value would cost at this price. It may be negative."""
        cdef Int cell = self.first[self.variables[member]], least = (<Int>1) << 62, at, value
        self.work += 4 * self.sizes[self.variables[member]]
        for at in range(cell, cell + self.sizes[self.variables[member]]):
            value = self.live[at]
            least = min(least, self.unary[cell + value] + self.change(member, value, price))
        return least

    cdef Int charged(self, Int variable, Int value) noexcept nogil:
        """The part of a value's cost that comes from prices; -1 if that is too much to add up."""
        cdef Int use, member
        cdef Wide total = 0
        for use in range(self.use_starts[variable], self.use_starts[variable + 1]):
            member = self.uses[use]
            total += self.charge(member, value, self.prices[self.rows[member]])
        return <Int>total if total < (<Int>1) << 56 else -1
