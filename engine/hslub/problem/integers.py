"""Which variables are held as integers, and the tables on them that are linear in pieces."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import Costs, Ints, Mask, Tables, lengths
from hslub.problem import limits
from hslub.problem.bulk import Bulk
from hslub.problem.functions import FEW_VALUES, FORBIDDEN, Decomposition
from hslub.problem.intension import linear
from hslub.problem.intension.gates import Gates
from hslub.problem.intension.penalty import Penalty
from hslub.problem.problem import Problem

_LISTED_BESIDE_TABLES = 256  # values; techniques for soft tables need their variables listed
_ALWAYS_LISTED = 8
_WIDE = 20_000  # values; such a variable is better an integer even if nothing adds it up
_LISTED_PER_NAMED = 8  # values; a variable with fewer for each that is named is listed
_MOST_PIECES = 16


class Convex(NamedTuple):
    """A table on one variable, as a convex function of its value from `low` to `high`."""

    low: int
    high: int
    least: int
    hinges: list[tuple[int, int]]  # (b, w) adds max(0, w * (value - b))

    def decompose(self, variable: int, into: Decomposition) -> None:
        gates = Gates(into, limits.LARGEST_COST + 1)
        into.narrow(variable, self.low, self.high)
        gates.prefer([], self.least)
        for bend, slope in self.hinges:
            sign = -1 if slope > 0 else 1
            terms = dict.fromkeys(into.number(variable), sign)
            linear.charge(gates, terms, sign * bend, Penalty(abs(slope)))


def convex(costs: Costs) -> Convex | None:
    """None if the values allowed have a gap, or the costs are not convex in a few pieces."""
    allowed = np.flatnonzero(costs != FORBIDDEN)
    if not len(allowed) or allowed[-1] - allowed[0] >= len(allowed):
        return None
    low, costs = int(allowed[0]), costs[allowed]
    slopes = costs[1:] - costs[:-1]
    if len(slopes) and slopes.min() == (slope := int(slopes.max())):
        hinges = [(low if slope > 0 else int(allowed[-1]), slope)] * bool(slope)
        return Convex(low, int(allowed[-1]), int(min(costs[0], costs[-1])), hinges)
    if (slopes[1:] < slopes[:-1]).any() or (slopes[1:] > slopes[:-1]).sum() >= _MOST_PIECES:
        return None
    rises = np.diff(np.maximum(slopes, 0), prepend=0)
    falls = np.diff(np.minimum(slopes, 0), append=0)
    hinges = [(low + at, int(rises[at])) for at in rises.nonzero()[0].tolist()]
    hinges += [(low + at + 1, -int(falls[at])) for at in falls.nonzero()[0].tolist()]
    return Convex(low, int(allowed[-1]), int(costs.min()), hinges)


def integer_variables(problem: Problem, tick: Callable[[], None], *, small: bool = True) -> Mask:
    """Those too wide to list, and those that are wide or added up and that nothing enumerates.

    A variable of a few dozen values becomes one only if `small`, and if no soft table joins two
    variables.
    """
    bulk, sizes = problem.bulk, problem.sizes
    chosen = sizes > _WIDE
    for function in bulk.others:
        if numbers := function.numbers:
            chosen[list(numbers)] = True
    if chosen.any():
        beside_tables = not small or _has_soft_joins(bulk.tables, sizes)
        chosen &= sizes > (_LISTED_BESIDE_TABLES if beside_tables else _ALWAYS_LISTED)
    if chosen.any():
        _drop_enumerated(chosen, bulk, sizes, tick)
    return chosen | (sizes > limits.LARGEST_DOMAIN)


def unary_tables(tables: Tables, sizes: Ints, variables: Mask) -> Iterator[tuple[int, int, Costs]]:
    """Each table that is on one of these variables alone: its index, variable and costs."""
    alone = np.flatnonzero(lengths(tables.starts) == 1)
    for table in alone[variables[tables.variables[tables.starts[alone]]]].tolist():
        variable, begin = int(tables.variables[tables.starts[table]]), tables.offsets[table]
        yield table, variable, tables.costs[begin : begin + sizes[variable]]


def _drop_enumerated(chosen: Mask, bulk: Bulk, sizes: Ints, tick: Callable[[], None]) -> None:
    tables, arities = bulk.tables, lengths(bulk.tables.starts)
    chosen[tables.variables[(arities > 1).repeat(arities)]] = False
    few = np.maximum(FEW_VALUES, sizes // _LISTED_PER_NAMED)
    in_clauses = np.bincount(bulk.clauses.variables, minlength=len(sizes))
    chosen &= in_clauses <= np.where(sizes > _LISTED_BESIDE_TABLES, few, FEW_VALUES)
    chosen[[variable for function in bulk.others for variable in function.enumerated]] = False
    pairs = {pair for function in bulk.others for pair in function.named}
    named = np.bincount(np.array([x for x, _ in pairs], np.int64), minlength=len(sizes))
    chosen &= named <= few
    for _, variable, costs in unary_tables(tables, sizes, chosen):
        chosen[variable] &= convex(costs) is not None
        tick()


def _has_soft_joins(tables: Tables, sizes: Ints) -> bool:
    soft = np.append(0, (tables.costs > 0).cumsum())
    joins = np.flatnonzero(lengths(tables.starts) > 1)
    entries = np.multiply.reduceat(np.append(sizes[tables.variables], 1), tables.starts[:-1])
    begins = tables.offsets[joins]
    return bool((soft[begins + entries[joins]] > soft[begins]).any())
