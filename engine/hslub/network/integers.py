"""A network's integers and the rows on them: their costs, and their normal form."""

import operator

import numpy as np

from hslub.kernels.arrays import (
    NUMBER,
    Costs,
    Integers,
    Ints,
    Linears,
    starts,
    sums,
)


def distances(integers: Integers, values: Ints) -> Ints:
    """How far each integer is from its cheaper end."""
    return np.where(integers.slopes < 0, integers.high - values, values - integers.low)


def integer_costs(integers: Integers, values: Ints, top: int) -> Costs:
    """A value outside its range is forbidden."""
    inside = (integers.low <= values) & (values <= integers.high)
    costs: Costs = np.abs(integers.slopes) * (distances(integers, values) * inside)
    costs[~inside] = top
    return costs


def affordable(integers: Integers, gap: int) -> Integers:
    """Without the values that cost the whole gap. An integer with one value has no slope."""
    low, high, slopes, stated = integers
    reach = np.minimum((gap - 1) // np.maximum(np.abs(slopes), 1), high - low).astype(np.int64)
    low, high = np.where(slopes < 0, high - reach, low), np.where(slopes > 0, low + reach, high)
    return Integers(low, high, slopes * (low < high), stated)


def narrowed(integers: Integers, low: Ints, high: Ints) -> tuple[Integers, int]:
    """With these ranges within their own; and what they then cost at the least."""
    moved = distances(integers, np.where(integers.slopes < 0, high, low))
    paid = sum(map(operator.mul, np.abs(integers.slopes).tolist(), moved.tolist()))
    return Integers(low, high, integers.slopes * (low < high), integers.stated), paid


def linear_sums(linears: Linears, values: Ints) -> Ints:
    own = values[linears.variables]
    factors = np.where(linears.values == NUMBER, own, own == linears.values)
    return sums(linears.coefficients * factors, linears.starts)


def reduced_linears(linears: Linears, first: Ints, renamed: Ints, numbers: Ints) -> Linears:
    """Over fewer values. `renamed` has each cell's new value and `numbers` each variable's new
    number, the integers' too; both have -1 for what is gone."""
    values, listed = np.full(len(linears.values), -1), linears.values != NUMBER
    values[listed] = renamed[first[linears.variables[listed]] + linears.values[listed]]
    variables = numbers[linears.variables]
    certain = (values >= 0) & (variables < 0)
    kept = ((values >= 0) | (linears.values == NUMBER)) & ~certain
    items = variables[kept], values[kept], linears.coefficients[kept]
    bounds = linears.bounds - sums(linears.coefficients * certain, linears.starts)
    return Linears(starts(kept)[linears.starts], *items, bounds)
