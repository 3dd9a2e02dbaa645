"""A network for the search that weights constraints: its costs as int64, which cannot overflow."""

import numpy as np

from hslub.kernels.arrays import Costs, Ints, both_rows
from hslub.kernels.local_search.scores import Scores
from hslub.kernels.local_search.weighting import Weighting
from hslub.network.network import Network
from hslub.network.nogoods import tables_and_clauses
from hslub.network.rows import of_linears

_TOTAL_BITS = 60


def scores_of(network: Network, seed: int) -> tuple[Scores, float]:
    """Also returns the mean of the positive costs. Very large costs lose their lowest bits."""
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
    scores = Scores(
        network.domains,
        unary,
        tables._replace(costs=entries),
        clauses._replace(weights=weights),
        rows._replace(costs=steps),
        (low, high, np.where(slopes < 0, -rates, rates)),
        seed,
    )
    return scores, max(float(typical), 1)


def weighting_for(network: Network, seed: int) -> Weighting:
    return Weighting(*scores_of(network, seed), seed + 1)
