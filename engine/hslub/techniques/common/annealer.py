"""A network for annealing: its costs as floats, and penalties for what it forbids."""

import numpy as np
from numpy.typing import NDArray

from hslub import tuning
from hslub.kernels.arrays import Costs, Floats, lengths, sums
from hslub.kernels.local_search.annealing import Annealing
from hslub.network.network import Network


def soft_costs(network: Network) -> Floats:
    """A sample of the positive costs, rising."""
    parts = network.unary, network.tables.costs, network.clauses.weights, network.rows.costs
    costs = np.concatenate(parts)
    soft = costs[(costs > 0) & (costs < network.top)]
    return (
        np.sort(soft[:: 1 + len(soft) // tuning.Annealer.SAMPLE].astype(float))
        if len(soft)
        else np.ones(1)
    )


def annealer(network: Network, dearest: float, seed: int) -> Annealing:
    """What is forbidden costs a little more than the way out of it.

    Where only variables have soft costs, that is the cheapest of its variables taking a dear
    value, so that swapping one chosen item for another is nearly free. Otherwise it is `dearest`.
    """
    tables, clauses, rows, top = network.tables, network.clauses, network.rows, network.top
    ways = np.maximum.reduceat(
        np.where(network.unary < top, network.unary, 0).astype(float), network.first
    )
    ways[ways == 0] = dearest
    if not network.linear_objective:
        ways[:] = dearest

    def marked(costs: Costs, penalties: Floats | float) -> NDArray[np.float32]:
        return np.where(costs < top, costs, -tuning.Annealer.FORBIDDEN_FACTOR * penalties).astype(
            np.float32
        )

    entries = np.diff(tables.offsets, append=len(tables.costs))
    coefficients = sums(np.abs(rows.coefficients), rows.starts) / np.maximum(
        lengths(rows.starts), 1
    )
    return Annealing(
        network,
        marked(network.unary, dearest),
        marked(
            tables.costs,
            np.minimum.reduceat(ways[tables.variables], tables.starts[:-1]).repeat(entries),
        ),
        marked(clauses.weights, np.minimum.reduceat(ways[clauses.variables], clauses.starts[:-1])),
        marked(rows.costs, dearest),
        dearest / coefficients,
        seed,
    )
