"""MaxSAT branch and bound, for small two-valued networks with many soft functions."""

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import lengths, spans, starts
from hslub.kernels.incidence import strides
from hslub.kernels.search.lookahead import Lookahead
from hslub.network.network import Network
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.exhaustive import exhaust


def suits(network: Network) -> bool:
    if (
        network.size > tuning.Lookahead.MOST_VARIABLES
        or network.domains.max() > 2
        or len(network.rows.bounds)
    ):
        return False
    clauses = np.count_nonzero(network.tables.costs) + len(network.clauses.weights)
    return network.fits_int64 and bool(clauses <= tuning.Lookahead.MOST_CLAUSES)


def search_for(network: Network, cutoff: int) -> Lookahead:
    """Each costly tuple is a clause, once each table has handed its variables all that it can."""
    tables, clauses, gap = network.tables, network.clauses, max(cutoff - network.constant, 1)
    costs, unary = np.minimum(tables.costs, gap), np.minimum(network.unary, gap)
    for _, scopes, entries in network.blocks():
        block = costs[entries]
        for axis, variables in enumerate(scopes.T, 1):
            others = tuple({*range(1, block.ndim)} - {axis})
            least = block.min(axis=others, keepdims=True)
            block = np.where(block < gap, block - least, gap)
            moved = np.zeros(len(unary), object)
            np.add.at(moved, 2 * variables[:, None] + np.arange(2), least.reshape(-1, 2))
            unary = np.minimum(unary + moved, gap).astype(np.int64)
        costs[entries] = block
    costly = np.flatnonzero(costs)
    table = tables.offsets.searchsorted(costly, "right") - 1
    arities = lengths(tables.starts)[table]
    slots = spans(tables.starts[table], arities)
    values = (costly - tables.offsets[table]).repeat(arities) // strides(tables, network.domains)[
        slots
    ]
    literals = (
        2 * tables.variables[slots] + 1 - values % 2,
        2 * clauses.variables + (clauses.values ^ ~clauses.equal),
    )
    return Lookahead(
        unary.reshape(-1, 2)[:, ::-1].ravel(),
        starts(np.concatenate((arities, lengths(clauses.starts)))),
        np.concatenate(literals),
        np.concatenate((costs[costly], clauses.weights)),
        network.constant,
        gap,
    )


def look_ahead(turn: Turn) -> None:
    exhaust(turn, lambda: search_for(turn.replica.network, turn.replica.cutoff))


TECHNIQUE = Technique(
    "lookahead",
    "branch and bound with cores from unit propagation",
    look_ahead,
    suits,
    **tuning.CLAIMS["lookahead"],
)
