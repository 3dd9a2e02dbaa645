"""A few integers beside many listed variables become costs on those.

The integers fall into blocks, which rows join to listed variables. Each block is solved for all
that those can add to its rows. Its least costs are then a table, or the costs of a soft row. What
is left has only listed variables, so every technique can work on it.
"""

import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import (
    LARGEST_SUM,
    NUMBER,
    Ints,
    Linears,
    Matrix,
    Rows,
    Tables,
    both_rows,
    both_tables,
    joined,
    lengths,
    owners,
    some_linears,
    starts,
)
from hslub.kernels.incidence import components
from hslub.network.blocks import listed_part
from hslub.network.network import Network
from hslub.network.postsolve import Absorption, Restriction
from hslub.network.program import total_of_costs
from hslub.network.rebuild import restrict
from hslub.network.rows import reach

_LISTED_PER_INTEGER = 5  # at least; otherwise the techniques for integers suit it better
_MOST_TUPLES = 256
_MOST_SHORTFALLS = 4096  # of a soft row
_WORK, _WORK_PER_CASE = 100_000_000, 20_000  # for all blocks together


class _TooHard(Exception):
    pass


class _Outcome(NamedTuple):
    cost: int  # the network's top if there is no solution
    values: Ints


class _Cases(NamedTuple):
    """A block's outcomes. Each holds from its threshold on, of a sum over listed variables."""

    variables: Ints
    values: Ints
    weights: Ints
    thresholds: list[int]
    outcomes: list[_Outcome]


def absorbed(network: Network) -> tuple[Network, Absorption, Restriction] | None:
    """None unless all the integers can go, and quickly."""
    count = len(network.integers.low)
    if not 0 < count * _LISTED_PER_INTEGER <= network.size or not network.fits_int64:
        return None
    if total_of_costs(network) >= LARGEST_SUM or not all(
        n.implied for n in network.natives.values()
    ):
        return None
    linears, numbers = network.linears, network.linears.values == NUMBER
    edges, members = starts(numbers)[linears.starts], linears.variables[numbers] - network.size
    if not lengths(edges).all():
        return None
    labels, absorber = components(edges, members, count), _Absorber(network)
    by_row = labels[members[edges[:-1]]]
    try:
        blocks = [
            absorber.absorb(np.flatnonzero(labels == label), some_linears(linears, by_row == label))
            for label in np.unique(labels)
        ]
    except _TooHard:
        return None
    step = Absorption(
        starts([len(block.weights) for block in blocks]),
        joined(block.variables for block in blocks),
        joined(block.values for block in blocks),
        joined(block.weights for block in blocks),
        starts([len(block.thresholds) for block in blocks]),
        joined(np.array(block.thresholds) for block in blocks),
        np.unique(labels, return_inverse=True)[1],
        joined(outcome.values for block in blocks for outcome in block.outcomes),
    )
    smaller, restriction = restrict(absorber.rest, np.ones(len(network.unary), bool))
    return smaller, step, restriction


class _Absorber:
    def __init__(self, network: Network) -> None:
        self._network, self._work = network, _WORK
        self.rest = listed_part(network)

    def absorb(self, integers: Ints, rows: Linears) -> _Cases:
        """Adds the block's costs to `rest`. Raises _TooHard."""
        numbers = rows.values == NUMBER
        columns = integers.searchsorted(rows.variables[numbers] - self._network.size)
        own = Matrix(starts(numbers)[rows.starts], columns, rows.coefficients[numbers], rows.bounds)
        variables, values, weights = (field[~numbers] for field in rows[1:4])
        listed = Linears(starts(~numbers)[rows.starts], variables, values, weights, rows.bounds)
        scope = np.unique(variables)
        if math.prod(self._network.domains[scope].tolist()) <= _MOST_TUPLES:
            return self._as_table(integers, own, listed, scope)
        if np.count_nonzero(lengths(listed.starts)) == 1:
            return self._as_row(integers, own, listed)
        raise _TooHard

    def _as_table(self, integers: Ints, own: Matrix, listed: Linears, scope: Ints) -> _Cases:
        sizes, known = self._network.domains[scope], dict[bytes, _Outcome]()
        places, outcomes = scope.searchsorted(listed.variables), []
        for chosen in product(*map(range, sizes.tolist())):
            bounds, taken = own.bounds.copy(), np.array(chosen, np.int64)[places] == listed.values
            np.subtract.at(bounds, owners(listed.starts), listed.coefficients * taken)
            if (key := bounds.tobytes()) not in known:
                known[key] = self._solved(integers, own._replace(bounds=bounds))
            outcomes.append(known[key])
        costs, rest = np.array([outcome.cost for outcome in outcomes]), self.rest
        if len(scope):
            table = Tables(starts([len(scope)]), scope, np.zeros(1, np.int64), costs)
            self.rest = replace(rest, tables=both_tables(rest.tables, table))
        else:
            self.rest = replace(rest, constant=rest.constant + outcomes[0].cost)
        values, strides = joined(map(np.arange, sizes)), len(costs) // sizes.cumprod()
        weights = values * strides.repeat(sizes)
        return _Cases(scope.repeat(sizes), values, weights, [*range(len(costs))], outcomes)

    def _as_row(self, integers: Ints, own: Matrix, listed: Linears) -> _Cases:
        """The more that the one row gets from listed variables, the less the block costs. So it
        costs the same between two sums at which it does, and those in between need no solving."""
        row, unit = lengths(listed.starts).argmax(), np.gcd.reduce(listed.coefficients) or 1
        low, high = (int(ends[row] // unit) for ends in reach(listed))

        def solved(total: int) -> _Outcome:
            bounds = own.bounds - (np.arange(len(own.bounds)) == row) * total * unit
            return self._solved(integers, own._replace(bounds=bounds))

        found, spans = {low: solved(low), high: solved(high)}, [(low, high)]
        while spans:
            begin, end = spans.pop()
            if begin + 1 < end and found[begin].cost > found[end].cost:
                middle = (begin + end) // 2
                found[middle] = solved(middle)
                spans += [(begin, middle), (middle, end)]
        totals = sorted(found)
        costs = -np.array([found[total].cost for total in totals])
        firsts = np.unique(costs, return_index=True)[1]
        thresholds, costs = np.array(totals)[firsts], -costs[firsts]
        rest = replace(self.rest, constant=self.rest.constant + int(costs[-1]))
        items = listed.variables, listed.values, listed.coefficients // unit
        if len(thresholds) > 1:
            if thresholds[-1] - thresholds[1] >= _MOST_SHORTFALLS:
                raise _TooHard
            short = np.arange(thresholds[-1] - 1, thresholds[1] - 2, -1)
            steps = costs[thresholds.searchsorted(short, "right") - 1]
            steps = np.where(steps < rest.top, steps - costs[-1], rest.top)
            soft = Rows(
                starts([len(items[0])]), *items, thresholds[-1:], starts([len(steps)]), steps
            )
            rest = replace(rest, rows=both_rows(rest.rows, soft))
        self.rest = rest
        return _Cases(*items, thresholds.tolist(), [found[total] for total in thresholds.tolist()])

    def _solved(self, integers: Ints, rows: Matrix) -> _Outcome:
        from hslub.kernels.learning.solver import Solver

        low, high, slopes = (field[integers] for field in self._network.integers[:3])
        solver, top = Solver(low, high), self._network.top
        solver.add_rows(rows)
        solver.minimise(slopes)
        solver.branches_on_bounds = True
        finished = solver.descend(self._work)
        self._work -= solver.work + _WORK_PER_CASE
        if not finished or self._work < 0:
            raise _TooHard
        if not solver.solutions:
            return _Outcome(top, low)
        cost = slopes @ (solver.targets() - np.where(slopes < 0, high, low))
        return _Outcome(min(int(cost), top), solver.targets())
