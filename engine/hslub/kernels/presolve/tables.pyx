"""Making tables: from parts of others, from small rows, and as sums of those on one scope."""

import numpy as np

from hslub.kernels.arrays import Tables

from libc.stdint cimport int64_t

from hslub.kernels.common cimport Cost, Int, Word, mixed, power_of_two_above

cdef enum:
    MOST_AXES = 64


def dearest(tables, const Int[::1] domains):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef const Int[::1] offsets = tables.offsets, costs = tables.costs
    result = np.empty(offsets.shape[0], np.int64)
    cdef Int[::1] peaks = result
    cdef Int table, slot, size, entry, peak
    with nogil:
        for table in range(offsets.shape[0]):
            size, peak = 1, 0
            for slot in range(starts[table], starts[table + 1]):
                size *= domains[variables[slot]]
            for entry in range(offsets[table], offsets[table] + size):
                peak = max(peak, costs[entry])
            peaks[table] = peak
    return result


def sliced(tables, const Int[::1] domains, const Int[::1] edges, const Int[::1] values,
           const Int[::1] numbers):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef const Int[::1] offsets = tables.offsets
    cdef Int count = offsets.shape[0], total = 0, kept = 0
    cdef Int table, slot, variable, size, begin, entry, value, width, base
    cdef Int[::1] new_starts = np.zeros(count + 1, np.int64)
    cdef Int[::1] scopes = np.empty(variables.shape[0], np.int64)
    cdef Int[::1] new_offsets = np.empty(count, np.int64)
    with nogil:
        for table in range(count):
            size = 1
            for slot in range(starts[table], starts[table + 1]):
                variable = variables[slot]
                size *= edges[variable + 1] - edges[variable]
                if numbers[variable] >= 0:
                    scopes[kept] = numbers[variable]
                    kept += 1
            new_starts[table + 1], new_offsets[table] = kept, total
            total += size
    cdef Int[::1] sources = np.empty(total, np.int64)
    with nogil:
        for table in range(count):
            begin, size = new_offsets[table], 1
            sources[begin] = 0
            for slot in range(starts[table], starts[table + 1]):  # add one axis, from the back
                variable = variables[slot]
                width = edges[variable + 1] - edges[variable]
                for entry in range(size - 1, -1, -1):
                    base = sources[begin + entry] * domains[variable]
                    for value in range(width):
                        sources[begin + entry * width + value] = (
                            base + values[edges[variable] + value]
                        )
                size *= width
            for entry in range(begin, begin + size):
                sources[entry] += offsets[table]
    costs = tables.costs.take(np.asarray(sources))
    return Tables(np.asarray(new_starts), np.asarray(scopes)[:kept], np.asarray(new_offsets), costs)


def tabulated(rows, const Int[::1] domains):
    cdef const Int[::1] starts = rows.starts, variables = rows.variables, values = rows.values
    cdef const Int[::1] coefficients = rows.coefficients, bounds = rows.bounds
    cdef const Int[::1] steps = rows.offsets
    cdef Int count = bounds.shape[0], total = 0, kept = 0
    cdef Int row, at, size, stride, width, entry, block, short
    cdef Int[::1] new_starts = np.zeros(count + 1, np.int64), offsets = np.empty(count, np.int64)
    cdef Int[::1] scopes = np.empty(variables.shape[0], np.int64)
    with nogil:
        for row in range(count):
            size = 1
            for at in range(starts[row], starts[row + 1]):
                if at == starts[row] or variables[at] != variables[at - 1]:
                    size *= domains[variables[at]]
                    scopes[kept] = variables[at]
                    kept += 1
            new_starts[row + 1], offsets[row] = kept, total
            total += size
    cdef Int[::1] sources = np.zeros(total, np.int64)
    with nogil:
        for row in range(count):
            size = (offsets[row + 1] if row + 1 < count else total) - offsets[row]
            stride = size
            for at in range(starts[row], starts[row + 1]):
                width = domains[variables[at]]
                if at == starts[row] or variables[at] != variables[at - 1]:
                    stride //= width
                for block in range(size // (stride * width)):
                    for entry in range(stride):
                        sources[offsets[row] + (block * width + values[at]) * stride + entry] += (
                            coefficients[at]
                        )
            for entry in range(offsets[row], offsets[row] + size):
                short = bounds[row] - sources[entry]
                sources[entry] = min(steps[row] + short, steps[row + 1]) - 1 if short > 0 else -1
    costs = np.append(rows.costs, 0).take(np.asarray(sources))
    return Tables(np.asarray(new_starts), np.asarray(scopes)[:kept], np.asarray(offsets), costs)


def summed(tables, const Int[::1] domains, unary, constant, top):
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef Int count = starts.shape[0] - 1, size = domains.shape[0]
    # The sums begin with one for the constant and one for each variable.
    cdef Int[::1] new_starts = np.zeros(size + count + 2, np.int64)
    cdef Int[::1] scopes = np.empty(size + variables.shape[0], np.int64)
    cdef Int[::1] offsets = np.zeros(size + count + 2, np.int64)
    cdef Int[::1] targets = np.empty(count, np.int64)
    cdef Int[::1] known = np.zeros(power_of_two_above(2 * count), np.int64)
    cdef Int made = size + 1, table, arity, begin, at, place, variable, entries, other
    cdef Word key
    with nogil:
        offsets[1] = 1
        for variable in range(size):
            scopes[variable], new_starts[variable + 2] = variable, variable + 1
            offsets[variable + 2] = offsets[variable + 1] + domains[variable]
        for table in range(count):
            arity, begin = starts[table + 1] - starts[table], new_starts[made]
            if arity < 2:
                targets[table] = 1 + variables[starts[table]] if arity else 0
                continue
            key, entries = 0, 1
            for at in range(arity):
                variable, place = variables[starts[table] + at], begin + at
                while place > begin and scopes[place - 1] > variable:
                    scopes[place] = scopes[place - 1]
                    place -= 1
                scopes[place] = variable
                key += mixed(variable + 1)
                entries *= domains[variable]
            while True:
                key &= known.shape[0] - 1
                other = known[key]
                if not other:
                    known[key] = other = made
                    new_starts[made + 1], offsets[made + 1] = begin + arity, offsets[made] + entries
                    made += 1
                    break
                if new_starts[other + 1] - new_starts[other] == arity:
                    at = 0
                    while at < arity and scopes[new_starts[other] + at] == scopes[begin + at]:
                        at += 1
                    if at == arity:
                        break
                key += 1
            targets[table] = other
    costs = np.zeros(offsets[made], unary.dtype)
    costs[0], costs[1:1 + len(unary)] = min(constant, top), unary
    sums = Tables(new_starts[:made + 1], scopes, offsets[:made + 1], costs)
    cdef Int kept
    if unary.dtype == object:
        _add[object](tables, tables.costs.astype(object), domains, targets, sums, costs, top)
        kept = _lower[object](sums, costs, size, top)
    else:
        _add[int64_t](tables, tables.costs, domains, targets, sums, costs, top)
        kept = _lower[int64_t](sums, costs, size, top)
    edges = np.asarray(offsets)[size + 1:kept + 1]
    result = Tables(
        np.asarray(new_starts)[size + 1:kept + 1] - size,
        np.array(scopes[size:new_starts[kept]]),
        edges[:kept - size - 1] - offsets[size + 1],
        costs[offsets[size + 1]:offsets[kept]],
    )
    return result, costs[1:offsets[size + 1]], int(costs[0])


cdef _add(tables, Cost[::1] given, const Int[::1] domains, Int[::1] targets, sums,
          Cost[::1] costs, Cost top):
    """Add each table to its sum, whose axes may be in another order."""
    cdef const Int[::1] starts = tables.starts, variables = tables.variables
    cdef const Int[::1] offsets = tables.offsets
    cdef Int[::1] new_offsets = sums.offsets
    cdef Int[::1] strides = np.empty(MOST_AXES, np.int64), digits = np.zeros(MOST_AXES, np.int64)
    cdef Int table, arity, axis, other, source, end, target, width, step, value, begin
    cdef Cost cost
    with nogil(Cost is not object):
        for table in range(targets.shape[0]):
            begin, arity = starts[table], starts[table + 1] - starts[table]
            for axis in range(arity):
                strides[axis] = 1
                for other in range(arity):
                    if variables[begin + other] > variables[begin + axis]:
                        strides[axis] *= domains[variables[begin + other]]
            source, target = offsets[table], new_offsets[targets[table]]
            end = source + new_offsets[targets[table] + 1] - target
            width = domains[variables[begin + arity - 1]] if arity else 1
            step = strides[arity - 1] if arity else 1
            while source < end:
                for value in range(width):
                    cost = given[source + value]
                    if cost < 0 or cost > top:
                        cost = top
                    cost += costs[target + value * step]
                    costs[target + value * step] = cost if cost < top else top
                source += width
                for axis in range(arity - 2, -1, -1):
                    digits[axis] += 1
                    target += strides[axis]
                    if digits[axis] < domains[variables[begin + axis]]:
                        break
                    target -= digits[axis] * strides[axis]
                    digits[axis] = 0


cdef Int _lower(sums, Cost[::1] costs, Int size, Cost top) except -1:
    """Move each sum's least cost to the constant, and close up over the tables left empty."""
    cdef Int[::1] starts = sums.starts, scopes = sums.variables, offsets = sums.offsets
    cdef Int count = offsets.shape[0] - 1, kept = 1, end = 1, scope_end = 0
    cdef Int table, entry, begin, scope_begin, shift
    cdef Cost floor, cost, gap
    cdef Cost[::1] floors = np.zeros(count, sums.costs.dtype)
    cdef bint used
    with nogil(Cost is not object):
        for table in range(1, count):
            floor = top
            for entry in range(offsets[table], offsets[table + 1]):
                floor = costs[entry] if costs[entry] < floor else floor
            floors[table] = floor
            cost = costs[0] + floor
            costs[0] = cost if cost < top else top
        gap = top - costs[0]
        for table in range(1, count):
            begin, end = end, offsets[table + 1]
            scope_begin, scope_end = scope_end, starts[table + 1]
            floor, shift, used = floors[table], begin - offsets[kept], table <= size
            for entry in range(begin, end):
                cost = costs[entry] - floor  # a forbidden one stays so: the floor was paid
                used |= cost > 0
                costs[entry - shift] = cost if cost < gap else top
            if used:
                for entry in range(scope_end - scope_begin):
                    scopes[starts[kept] + entry] = scopes[scope_begin + entry]
                starts[kept + 1] = starts[kept] + scope_end - scope_begin
                offsets[kept + 1] = end - shift
                kept += 1
    return kept
