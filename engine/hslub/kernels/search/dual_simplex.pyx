"""A dual simplex for relaxations that are solved again and again, for other kernels.

It minimises `costs . x` over `lower <= x <= upper`, under rows that must reach their bounds. Only
the tight rows and as many basic columns are held, as an explicit inverse, so rows that hold cost
next to nothing. Its floats only steer: `certify` turns any multipliers into a bound in exact
integers.

A caller changes `lower` and `upper`, keeping 0 <= lower <= upper <= highest < 2^31, and then calls
`refresh`, `solve` and `certify`. The basis stays dual feasible throughout, since a column that is
not basic can always move to its other end.
"""

import numpy as np

from libc.math cimport INFINITY, fabs, ldexp, log2

from hslub.kernels.common cimport Word, uniform

cdef double PIVOT = 1e-7
cdef double NOTHING = 1e-12

cdef enum:
    EXACT_NORMS = 1200  # in a larger basis, the steepest-edge norms are kept only roughly
    LARGEST_BASIS = 4000
    WIDE_RANGE = 1000  # from which rounding errors in the slacks build up


cdef inline double dot(const double* one, const double* other, Int size) noexcept nogil:
    """In four sums, which the processor works on side by side."""
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Int at
    for at in range(0, size - 3, 4):
        a += one[at] * other[at]
        b += one[at + 1] * other[at + 1]
        c += one[at + 2] * other[at + 2]
        d += one[at + 3] * other[at + 3]
    for at in range(size - size % 4, size):
        a += one[at] * other[at]
    return a + b + c + d


cdef class DualSimplex:
    """A column or row that leaves or enters is one number: the column, or the row's complement."""

    def __init__(self, costs, matrix, spare_rows, spare_entries, seed, highest=None):
        starts, members, coefficients, bounds = matrix
        self.columns, self.rows, self.kept_rows = len(costs), len(bounds), len(bounds)
        rows, entries = self.rows + spare_rows, len(members) + spare_entries
        cdef Word state = seed
        scale = max(np.abs(costs).max(), 1)
        highest = np.ones(self.columns, np.int64) if highest is None else highest
        self.lower, self.upper = np.zeros(self.columns, np.int64), highest.copy()
        self.reach = reach = np.maximum(highest, 1).astype(float)
        self.widest, self.cost_weight = reach.max(), (np.abs(costs) * reach).sum()
        # Ties make the method stall. These nudges together stay well below one unit.
        nudges = np.array([1 + uniform(&state) for _ in costs]) * 0.05 / self.columns / reach
        self.costs, self.prices = costs, costs + np.where(costs < 0, -nudges, nudges)
        self.tolerance = max(1e-4 / reach.sum(), 1e-14 * scale)
        self.feasible = max(1e-7, 1e-14 * self.widest)
        self.positions, self.sides = np.full(self.columns, -1), np.ones(self.columns)
        self.x, self.reduced, self.alphas = np.zeros((3, self.columns))
        self.starts, self.bounds = np.resize(starts, rows + 1), np.resize(bounds, rows + 1)
        self.members = np.resize(members, entries + 1)
        self.coefficients = np.resize(coefficients, entries + 1)
        self.entries, self.column_entries = np.empty((2, entries + 1))
        self.column_starts = np.zeros(self.columns + 2, np.int64)
        self.column_rows, self.ages = np.empty(entries + 1, np.int64), np.zeros(rows + 1, np.int64)
        self.scales, self.norms, self.weights, self.slacks = np.zeros((4, rows + 1))
        self.spots, room = np.full(rows + 1, -1), min(self.columns, rows, LARGEST_BASIS) + 2
        self.basic, self.tight, self.nonzero = np.zeros((3, room), np.int64)
        self.inverse = np.empty((room, room))
        self.duals, self.through, self.direction, self.basic_norms = np.zeros((4, room))
        self.moves = np.zeros((rows + 1, 2))
        self.touched, self.candidates = np.zeros((2, self.columns + room), np.int64)
        self.listed, self.exact = np.zeros(self.columns, bool), np.zeros(2 * self.columns, np.int64)
        for row in range(self.rows):
            self.scale_row(row)
        self.index_columns()
        self.restart()

    @property
    def point(self):
        return np.array(self.x)

    def bound_within(self, const Int[::1] lower, const Int[::1] upper, Int cutoff, Int work):
        cdef Int bound = cutoff, status
        cdef Wide unit
        with nogil:
            self.lower[:] = lower
            self.upper[:] = upper
            self.refresh()
            status = self.solve(cutoff, work)
            if not (status == INFEASIBLE and self.certify_infeasible()):
                self.certify(self.ray if status == INFEASIBLE else 0)
                unit = (<Wide>1) << self.shift_bits
                bound = <Int>min((self.total + unit - 1) >> self.shift_bits, cutoff)
        return bound

    cdef void scale_row(self, Int row) noexcept nogil:
        cdef Int at
        cdef double largest = 1, weight = fabs(self.bounds[row])
        for at in range(self.starts[row], self.starts[row + 1]):
            largest = max(largest, fabs(self.coefficients[at]))
            weight += fabs(self.coefficients[at]) * self.reach[self.members[at]]
        self.slacks[row] = -self.bounds[row] / largest
        for at in range(self.starts[row], self.starts[row + 1]):
            self.entries[at] = self.coefficients[at] / largest
            self.slacks[row] += self.entries[at] * self.x[self.members[at]]
        self.scales[row], self.weights[row] = 1 / largest, weight / largest

    cdef bint add_row(self, Int count, Int* members, Int* coefficients, Int bound) noexcept nogil:
        """If there is room. It must hold for every solution. Call `index_columns` afterwards."""
        cdef Int begin = self.starts[self.rows], at
        if self.rows + 2 > self.starts.shape[0] or begin + count >= self.members.shape[0]:
            return False
        for at in range(count):
            self.members[begin + at], self.coefficients[begin + at] = members[at], coefficients[at]
        self.starts[self.rows + 1], self.bounds[self.rows] = begin + count, bound
        self.spots[self.rows], self.ages[self.rows] = -1, 0
        self.scale_row(self.rows)
        self.norms[self.rows] = self.express(~self.rows)
        self.rows += 1
        return True

    cdef void drop_idle_rows(self) noexcept nogil:
        """The added ones that have had slack for a while. Call `index_columns` afterwards."""
        cdef Int kept = self.kept_rows, end = self.starts[kept], row, begin, at
        for row in range(self.kept_rows, self.rows):
            begin, end = end, self.starts[row + 1]
            self.ages[row] += 1 + (self.slacks[row] > 0.1)
            self.ages[row] *= self.spots[row] < 0
            if self.ages[row] > 3:
                continue
            for at in range(end - begin):
                self.members[self.starts[kept] + at] = self.members[begin + at]
                self.coefficients[self.starts[kept] + at] = self.coefficients[begin + at]
            self.starts[kept + 1] = self.starts[kept] + end - begin
            self.bounds[kept], self.ages[kept] = self.bounds[row], self.ages[row]
            self.spots[kept], self.norms[kept] = self.spots[row], self.norms[row]
            if self.spots[kept] >= 0:
                self.tight[self.spots[kept]] = kept
            self.scale_row(kept)
            kept += 1
        self.rows = kept

    cdef void index_columns(self) noexcept nogil:
        cdef Int row, at, place
        self.column_starts[:] = 0
        for at in range(self.starts[self.rows]):
            self.column_starts[self.members[at] + 2] += 1
        for at in range(self.columns):
            self.column_starts[at + 2] += self.column_starts[at + 1]
        for row in range(self.rows):
            for at in range(self.starts[row], self.starts[row + 1]):
                place = self.column_starts[self.members[at] + 1]
                self.column_starts[self.members[at] + 1] += 1
                self.column_rows[place], self.column_entries[place] = row, self.entries[at]
        self.work += 4 * self.starts[self.rows]

    cdef void restart(self) noexcept nogil:
        """From an empty basis, which also clears all rounding errors."""
        cdef Int at
        self.size, self.objective = 0, 0
        for at in range(self.columns):
            self.positions[at], self.x[at], self.reduced[at] = -1, 0, self.prices[at]
            self.sides[at] = 1
        for at in range(self.rows):
            self.spots[at], self.slacks[at] = -1, -self.bounds[at] * self.scales[at]
            self.norms[at] = 1

    cdef void shift(self, Int column, double change) noexcept nogil:
        cdef Int at
        self.x[column] += change
        self.objective += change * self.prices[column]
        self.work += self.column_starts[column + 1] - self.column_starts[column]
        for at in range(self.column_starts[column], self.column_starts[column + 1]):
            self.slacks[self.column_rows[at]] += change * self.column_entries[at]

    cdef void repair(self) noexcept nogil:
        """Move the basic columns so that the tight rows are tight."""
        cdef Int count = 0, at, place
        cdef double change
        for at in range(self.size):
            if fabs(self.slacks[self.tight[at]]) > 1e-10:
                self.nonzero[count], self.direction[count] = at, self.slacks[self.tight[at]]
                count += 1
        self.work += self.size * (count + 1)
        for place in range(self.size if count else 0):
            change = 0
            for at in range(count):
                change -= self.inverse[place, self.nonzero[at]] * self.direction[at]
            if fabs(change) > NOTHING:
                self.shift(self.basic[place], change)

    cdef void refresh(self) noexcept nogil:
        """After the bounds have changed: put each column that is not basic at its proper end."""
        cdef Int column, at, spot, row, again
        cdef double end, slope, drift = 0
        if self.pivots > 100:  # work the reduced costs out again, and correct the duals by them
            self.pivots = 0
            for again in range(2):
                for column in range(self.columns):
                    self.reduced[column] = self.prices[column]
                for spot in range(self.size):
                    row = self.tight[spot]
                    for at in range(self.starts[row], self.starts[row + 1]):
                        self.reduced[self.members[at]] -= self.duals[spot] * self.entries[at]
                drift = 0
                for at in range(self.size):
                    column = self.basic[at]
                    drift = max(drift, fabs(self.reduced[column]))
                    if fabs(self.reduced[column]) > self.tolerance / 10 and not again:
                        for spot in range(self.size):
                            self.duals[spot] += self.reduced[column] * self.inverse[at, spot]
                if drift <= self.tolerance / 10:
                    break
            if not drift < 1e4 * self.tolerance:
                self.restart()
            for row in range(self.rows if self.widest > WIDE_RANGE else 0):
                self.scale_row(row)
        self.work += self.columns
        for column in range(self.columns):
            if self.positions[column] < 0:
                slope = self.reduced[column]
                if fabs(slope) <= 10 * self.tolerance:  # either end will do, so take the nearer
                    slope = self.lower[column] + self.upper[column] - 2 * self.x[column]
                self.sides[column] = -1 if slope < 0 else 1
                end = self.end(column)
                if end != self.x[column]:
                    self.shift(column, end - self.x[column])
                    self.x[column] = end
        self.repair()

    cdef Int solve(self, double enough, Int work) noexcept nogil:
        """Pivot until optimal, or until the objective, which only rises, is above `enough`."""
        cdef Int entering
        cdef double slope
        work += self.work
        while self.objective <= enough:
            self.leaving = self.most_violated()
            if self.leaving == self.columns:
                return OPTIMAL
            if self.work > work:
                return UNFINISHED
            if self.size + 1 >= self.basic.shape[0]:
                return STUCK
            slope = fabs(self.violation(self.leaving))
            self.length = self.express(self.leaving)
            entering = self.ratio_test(slope, enough)
            if entering == self.columns:
                return INFEASIBLE
            self.pivot(entering)
            self.repair()
        return HIGH_ENOUGH

    cdef double violation(self, Int leaving) noexcept nogil:
        """By how much it must rise, or if negative fall."""
        if leaving < 0:
            return -self.slacks[~leaving]
        if self.x[leaving] < self.lower[leaving]:
            return self.lower[leaving] - self.x[leaving]
        return min(self.upper[leaving] - self.x[leaving], 0)

    cdef Int most_violated(self) noexcept nogil:
        """By steepest edge; `columns` if nothing is violated."""
        cdef Int best = self.columns, at
        cdef double steepest = 0, feasible = self.feasible, size
        self.work += self.size + self.rows // 2
        for at in range(self.rows):
            size = self.slacks[at]
            if size < -feasible and size * size > steepest * self.norms[at] and self.spots[at] < 0:
                best, steepest = ~at, size * size / self.norms[at]
        for at in range(self.size):
            size = fabs(self.violation(self.basic[at]))
            if size > feasible and size * size > steepest * self.basic_norms[at]:
                best, steepest = self.basic[at], size * size / self.basic_norms[at]
        return best

    cdef double express(self, Int leaving) noexcept nogil:
        """Set `through` to how the tight rows' slacks raise it. Returns its squared length."""
        cdef Int size = self.size, at, spot, place
        cdef double factor, length = 1e-9 + (leaving < 0)
        if leaving >= 0:
            place, factor = self.positions[leaving], 1 if self.violation(leaving) > 0 else -1
            for spot in range(size):
                self.through[spot] = factor * self.inverse[place, spot]
        else:
            for spot in range(size):
                self.through[spot] = 0
            for at in range(self.starts[~leaving], self.starts[~leaving + 1]):
                place, factor = self.positions[self.members[at]], self.entries[at]
                if place >= 0:
                    self.work += size // 2
                    for spot in range(size):
                        self.through[spot] += factor * self.inverse[place, spot]
        self.work += size
        return length + dot(&self.through[0], &self.through[0], size)

    cdef Int ratio_test(self, double slope, double enough) noexcept nogil:
        """Harris's, flipping columns while that leaves something to mend. `columns` if it all
        does: `ray` is then a step along which the objective passes `enough`."""
        cdef Int leaving = self.leaving, count = 0, flips = 0, at, spot, row, column, best, item
        cdef double factor, limit, mended, alpha, cost, largest, step = 0
        for at in range(self.touches):
            self.alphas[self.touched[at]], self.listed[self.touched[at]] = 0, False
        self.touches = 0
        for spot in range(-(leaving < 0), self.size):
            row, factor = (~leaving, 1.0) if spot < 0 else (self.tight[spot], -self.through[spot])
            if fabs(factor) < NOTHING:
                continue
            if spot >= 0 and -factor > PIVOT:
                self.candidates[count] = ~spot
                count += 1
            self.work += 2 * (self.starts[row + 1] - self.starts[row])
            for at in range(self.starts[row], self.starts[row + 1]):
                column = self.members[at]
                self.alphas[column] += factor * self.entries[at]
                if not self.listed[column]:
                    self.listed[column], self.touched[self.touches] = True, column
                    self.touches += 1
        for at in range(self.touches):
            column = self.touched[at]
            if self.positions[column] < 0 and not self.is_fixed(column):
                alpha = self.pace(column)
                if alpha > PIVOT or alpha * self.span(column) > 1e4 * PIVOT:
                    self.candidates[count] = column
                    count += 1
        while flips < count:
            limit, mended, largest, best = INFINITY, 0, 0, 0
            self.work += 4 * (count - flips)
            for at in range(flips, count):
                item = self.candidates[at]
                alpha, cost = self.pace(item), self.price(item)
                limit = min(limit, (max(cost, 0) + self.tolerance) / alpha)
            spot = flips
            for at in range(flips, count):
                item = self.candidates[at]
                alpha, cost = self.pace(item), self.price(item)
                if not cost / alpha > limit:
                    mended += INFINITY if item < 0 else alpha * self.span(item)
                    if alpha > largest:
                        best, largest = item, alpha
                    self.candidates[at], self.candidates[spot] = self.candidates[spot], item
                    spot += 1
            if not mended < slope - self.feasible:
                for at in range(flips):
                    column = self.candidates[at]
                    self.shift(column, self.sides[column] * self.span(column))
                    self.sides[column] = -self.sides[column]
                return best
            flips, slope, step = spot, slope - mended, limit
        self.ray = step + 2 * (enough + 2 - self.objective) / slope
        return self.columns

    cdef void pivot(self, Int entering) noexcept nogil:
        """A leaving row joins the basis with its slack, and an entering slack takes its row out."""
        cdef Int leaving = self.leaving, size = self.size, count = 0, at, spot, place, other
        cdef double factor, sign = 1
        cdef double step = (
            self.duals[~entering] / self.through[~entering] if entering < 0
            else self.reduced[entering] / self.alphas[entering]
        )
        step = max(step, 0)
        self.pivots += 1
        for at in range(self.touches):
            if self.positions[self.touched[at]] < 0:
                self.reduced[self.touched[at]] -= step * self.alphas[self.touched[at]]
        for spot in range(size):
            self.duals[spot] -= step * self.through[spot]
        if leaving < 0:
            place = self.spots[~leaving] = size
            self.tight[size], self.duals[size] = ~leaving, step
            for spot in range(size):
                self.inverse[size, spot], self.inverse[spot, size] = self.through[spot], 0
            self.inverse[size, size] = -1
            size += 1
        else:
            factor = self.violation(leaving)
            place, self.positions[leaving] = self.positions[leaving], -1
            self.reduced[leaving] = step if factor > 0 else -step
            self.shift(leaving, factor)
            self.sides[leaving] = 1 if factor > 0 else -1
            self.x[leaving] = self.end(leaving)
        if entering < 0:
            for at in range(size):
                self.direction[at] = -self.inverse[at, ~entering]
        else:
            for at in range(size):
                self.direction[at] = 0
            for other in range(self.column_starts[entering], self.column_starts[entering + 1]):
                spot, factor = self.spots[self.column_rows[other]], self.column_entries[other]
                if spot >= 0:
                    self.work += 2 * size
                    for at in range(size):
                        self.direction[at] += factor * self.inverse[at, spot]
        sign /= self.direction[place]
        for spot in range(size):
            factor = self.inverse[place, spot] * sign
            self.through[spot] = self.inverse[place, spot] = factor if fabs(factor) > NOTHING else 0
            self.nonzero[count] = spot
            count += fabs(factor) > NOTHING
        self.eliminate(entering, place, size, count, self.length * sign * sign)
        if entering >= 0:
            self.basic[place], self.positions[entering], self.reduced[entering] = entering, place, 0
        else:
            size -= 1
            if place < size:
                self.basic[place], self.positions[self.basic[size]] = self.basic[size], place
                self.basic_norms[place] = self.basic_norms[size]
                for spot in range(size + 1):
                    self.inverse[place, spot] = self.inverse[size, spot]
            spot = ~entering
            self.spots[self.tight[size]], self.duals[spot] = spot, self.duals[size]
            self.spots[self.tight[spot]], self.tight[spot] = -1, self.tight[size]
            for at in range(size):
                self.inverse[at, spot] = self.inverse[at, size]
        self.size = size
        self.work += 6 * size

    cdef void eliminate(self, Int entering, Int place, Int size, Int count,
                        double length) noexcept nogil:
        """Take the pivot row, `through`, off the others, and keep each row's squared `length`."""
        cdef Int at, spot, other, column, row
        cdef double factor, overlap
        cdef bint sparse = 3 * count < size
        for at in range(size):
            factor = self.direction[at] if fabs(self.direction[at]) > NOTHING else 0
            if at == place:
                overlap, self.basic_norms[at] = factor * length, length
            elif not factor and size > EXACT_NORMS:
                continue
            else:
                overlap = 0 if sparse else dot(&self.inverse[at, 0], &self.through[0], size)
                for other in range(count if sparse else 0):
                    spot = self.nonzero[other]
                    overlap += self.inverse[at, spot] * self.through[spot]
                    self.inverse[at, spot] -= factor * self.through[spot]
                for spot in range(size if factor and not sparse else 0):
                    self.inverse[at, spot] -= factor * self.through[spot]
                self.work += min(2 * count, size // 2)
                self.basic_norms[at] += factor * (factor * length - 2 * overlap)
                self.basic_norms[at] = max(self.basic_norms[at], 1e-4)
            if at < self.size and (factor or overlap):  # a row that has slack follows its columns
                column = self.basic[at]
                self.work += 2 * (self.column_starts[column + 1] - self.column_starts[column])
                for other in range(self.column_starts[column], self.column_starts[column + 1]):
                    self.moves[self.column_rows[other], 0] += factor * self.column_entries[other]
                    self.moves[self.column_rows[other], 1] += overlap * self.column_entries[other]
        if entering >= 0:
            for other in range(self.column_starts[entering], self.column_starts[entering + 1]):
                self.moves[self.column_rows[other], 0] -= self.column_entries[other]
        self.work += self.rows
        for row in range(self.rows):
            factor, overlap = self.moves[row, 0], self.moves[row, 1]
            self.norms[row] = max(self.norms[row] + factor * (factor * length - 2 * overlap), 1)
            self.moves[row, 0] = self.moves[row, 1] = 0
        if entering < 0:
            self.norms[self.tight[~entering]] = max(length, 1)

    cdef void certify(self, double ray) noexcept nogil:
        """Set `total`, times 2 ** shift_bits, to a bound on the objective: the Lagrangian one of
        the duals, moved along the last ratio test's ray and rounded. It holds whatever they are.

        The bound takes each column at `lower` if its `exact_reduced` is positive, else at `upper`.
        """
        self.combine(True, ray)

    cdef bint certify_infeasible(self) noexcept nogil:
        """After INFEASIBLE: as `certify`, but of the ray alone and with all costs zero. Returns
        whether `total` is positive, which proves that no point within the bounds keeps the rows."""
        self.combine(False, 1)
        return self.total > 0

    cdef void combine(self, bint priced, double ray) noexcept nogil:
        """Add up the tight rows, and the leaving one if there is a ray, in exact integers."""
        cdef Int spot, row, at, column, first = -(ray > 0 and self.leaving < 0)
        cdef double dual, magnitude = 2.0**62 + self.cost_weight
        cdef Wide multiplier, cost
        for spot in range(first, self.size):
            row = ~self.leaving if spot < 0 else self.tight[spot]
            magnitude += fabs(self.multiplier(spot, priced, ray)) * self.weights[row]
        cdef bint usable = magnitude < 2.0**110  # so no sum below is past 2^124
        self.shift_bits, self.total = 122 - <Int>log2(magnitude) if usable else 0, 0
        cost = (<Wide>priced) << self.shift_bits
        for column in range(self.columns):
            self.exact_reduced(column)[0] = self.costs[column] * cost
        for spot in range(first, self.size if usable else first):
            row = ~self.leaving if spot < 0 else self.tight[spot]
            dual = self.multiplier(spot, priced, ray)
            if dual > 0:
                multiplier = <Wide>ldexp(dual * self.scales[row], self.shift_bits)
                self.total += multiplier * self.bounds[row]
                self.work += 2 * (self.starts[row + 1] - self.starts[row])
                for at in range(self.starts[row], self.starts[row + 1]):
                    self.exact_reduced(self.members[at])[0] -= multiplier * self.coefficients[at]
        self.work += 3 * self.columns
        for column in range(self.columns):
            cost = self.exact_reduced(column)[0]
            self.total += cost * (self.upper[column] if cost < 0 else self.lower[column])
