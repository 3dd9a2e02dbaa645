"""The paper's loop with a relaxation for its hitting program, on two-valued pairwise networks.

A cycle whose tables cannot all be at their best is a core. Those that the relaxation violates are
found by shortest paths, and where it stays fractional the search branches.
"""

import math

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import LARGEST_SUM, Matrix, Program
from hslub.kernels.search.cycles import Cycles
from hslub.network.network import Network, total
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust

# An edge's column z and its variables x and y: z <= x + y, x <= y + z, y <= x + z, x + y + z <= 2.
_TRIANGLE = np.array([[1, 1, -1], [-1, 1, 1], [1, -1, 1], [-1, -1, -1]])
_TRIANGLE_BOUNDS = np.array([0, 0, 0, -2])


def suits(network: Network) -> bool:
    costs, edges = network.tables.costs, len(network.tables.offsets)
    if not (network.binary and network.domains.max() == 2 and network.fits_int64):
        return False
    soft = np.count_nonzero((costs > 0) & (costs < network.top))
    return (
        bool(0 < edges <= tuning.Cycles.MOST_EDGES and soft >= edges // 2)
        and total(costs) + total(network.unary) < LARGEST_SUM // 8
    )


def lists(network: Network, listed: int) -> float:
    return listed == network.size and suits(network)


def search_for(network: Network, cutoff: int, seed: int) -> Cycles:
    """Costs are doubled, so that each table is a whole multiple of x, y and z plus a constant."""
    gap, edges = max(cutoff - network.constant, 1), network.tables.variables.reshape(-1, 2)
    neither, second, first, both = np.minimum(network.tables.costs, gap).reshape(-1, 4).T
    unary = np.minimum(network.unary, gap).reshape(-1, 2)
    own = 2 * (unary[:, 1] - unary[:, 0])
    np.add.at(own, edges[:, 0], first + both - neither - second)
    np.add.at(own, edges[:, 1], second + both - neither - first)
    costs = np.concatenate((own, first + second - neither - both))
    offset = 2 * int(unary[:, 0].sum() + neither.sum())
    unit = math.gcd(offset, *costs.tolist()) or 1
    columns = np.column_stack((edges, network.size + np.arange(len(edges))))
    rows = Matrix(
        3 * np.arange(4 * len(edges) + 1),
        columns.repeat(4, axis=0).ravel(),
        np.tile(_TRIANGLE.ravel(), len(edges)),
        np.tile(_TRIANGLE_BOUNDS, len(edges)),
    )
    return Cycles(
        edges, Program(network.constant, 2, unit, offset // unit, costs // unit, rows), seed
    )


def separate_cycles(turn: Turn) -> None:
    replica = turn.replica
    exhaust(turn, lambda: search_for(replica.network, replica.cutoff, replica.seed()))


TECHNIQUE = Technique(
    "cycles",
    "frustrated cycles as cores of a linear relaxation",
    separate_cycles,
    suits,
    lists=lists,
    **tuning.CLAIMS["cycles"],
)
