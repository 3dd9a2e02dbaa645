"""A network for the local searches: its costs as int64, which cannot overflow."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import (
    NO_LINEARS,
    Clauses,
    Costs,
    Floats,
    Ints,
    Tables,
    both_linears,
    both_rows,
    joined,
    lengths,
    starts,
)
from hslub.kernels.local_search.annealing import Annealing
from hslub.kernels.local_search.moves import Moves
from hslub.kernels.local_search.native_scores import NativeScores
from hslub.kernels.local_search.weighting import Weighting
from hslub.network.network import Network
from hslub.network.nogoods import tables_and_clauses
from hslub.network.rows import of_linears

_TOTAL_BITS = 60
_WEIGHT_STEPS = 2**20  # for the dearest cost, since weights are integers


class Scored(NamedTuple):
    moves: Moves
    typical: float  # the mean of the positive costs
    unit: float  # of the costs, which lose their lowest bits if they are very large
    tables: Tables
    clauses: Clauses


def is_scored(network: Network) -> bool:
    """Whether the local searches know all its constraints."""
    return all(natives.implied or natives.has_scorers for natives in network.natives.values())


def scores_of(network: Network, seed: int) -> Scored:
    (tables, clauses), top = tables_and_clauses(network), network.top
    rows, (low, high, slopes, _) = both_rows(network.rows, of_linears(network)), network.integers
    parts = network.unary, tables.costs, clauses.weights, rows.costs
    dearest = max(int(costs.max(initial=0, where=costs < top)) for costs in parts)
    dearest = max(dearest, int((np.abs(slopes) * (high - low)).max(initial=0)))
    shift = max((dearest * network.functions).bit_length() - _TOTAL_BITS, 0)

    def scaled(costs: Costs) -> Ints:
        return np.where(costs < top, -(-costs >> shift) if shift else costs, -1).astype(np.int64)

    unary, entries, weights, steps = costs = [*map(scaled, parts)]
    costs.append(rates := scaled(np.abs(slopes)))
    typical = sum(own.sum(where=own > 0, dtype=float) for own in costs)
    typical /= max(sum(np.count_nonzero(own > 0) for own in costs), 1)
    tables, clauses = tables._replace(costs=entries), clauses._replace(weights=weights)
    integers = low, high, np.where(slopes < 0, -rates, rates)
    rows, natives = rows._replace(costs=steps), _native_scores(network)
    moves = Moves(network.domains, unary, tables, clauses, rows, integers, natives, seed)
    return Scored(moves, max(float(typical), 1), 2.0**shift, tables, clauses)


def _native_scores(network: Network) -> NativeScores:
    kinds = [natives for natives in network.natives.values() if not natives.implied]
    scorers = [scorer for natives in kinds for scorer in natives.scorers()]
    edges = starts(joined(lengths(natives.starts) for natives in kinds))
    operands = reduce(both_linears, (natives.operands for natives in kinds), NO_LINEARS)
    return NativeScores(scorers, edges, operands, network.variables)


def weighting_for(network: Network, seed: int) -> Weighting:
    scored = scores_of(network, seed)
    return Weighting(scored.moves, scored.typical, seed + 1)


def soft_costs(network: Network) -> Floats:
    """A sample of the positive costs, rising."""
    parts = network.unary, network.tables.costs, network.clauses.weights, network.rows.costs
    costs = np.concatenate((*parts, np.abs(network.integers.slopes)))
    soft = costs[(costs > 0) & (costs < network.top)]
    sample = soft[:: 1 + len(soft) // tuning.Annealing.SAMPLE]
    return np.sort(sample.astype(float)) if len(soft) else np.ones(1)


def annealer(network: Network, dearest: float, seed: int) -> Annealing:
    """What is forbidden costs a little more than the way out of it.

    Where only variables have soft costs, that is the cheapest of its variables taking a dear
    value, so that swapping one chosen item for another is nearly free. Otherwise it is `dearest`.
    """
    scored, price = scores_of(network, seed), dearest / _WEIGHT_STEPS
    soft = np.where(network.unary < network.top, network.unary, 0).astype(float)
    ways = np.maximum.reduceat(soft, network.first)
    ways[(ways == 0) | (not network.linear_objective)] = dearest
    ways = np.minimum(tuning.Annealing.FORBIDDEN_FACTOR * ways / price, _WEIGHT_STEPS**2)
    tables, clauses = (
        np.ceil(np.minimum.reduceat(ways[kind.variables], kind.starts[:-1])).astype(np.int64)
        for kind in (scored.tables, scored.clauses)
    )
    scored.moves.set_weights(tables, clauses, _WEIGHT_STEPS)
    return Annealing(scored.moves, scored.unit, price, seed + 1)
