"""Raise the lower bound by merging the terms of each core into one that counts them."""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hslub import tuning
from hslub.kernels.presolve.cliques import Cliques, adjacency
from hslub.network.cores import Core, Merge
from hslub.network.network import Network
from hslub.network.objective import Objective
from hslub.network.sizes import is_large
from hslub.parallel.replica import Replica
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.oracles import SAT_SECONDS, merging, sat_oracle, suits_sat

if TYPE_CHECKING:
    from hslub.oracles.sat.engine import Kind


class _Style(NamedTuple):
    kind: "Kind"
    eager: bool  # whether new terms are asked about at once
    by_weight: bool  # whether an at-most-one only takes levels of equal weight


# None is best everywhere, so each thread and each attempt takes the next.
_STYLES = (
    _Style("glucose42", eager=False, by_weight=True),
    _Style("minisat22", eager=True, by_weight=True),
    _Style("minisat22", eager=False, by_weight=True),
    _Style("glucose42", eager=True, by_weight=False),
    _Style("cadical195", eager=False, by_weight=False),
)


def suits(network: Network) -> bool:
    """Not a large network with integers, where a further learning oracle only takes memory."""
    return network.all_listed or not is_large(network)


def lists(network: Network, listed: int) -> bool:
    return network.all_listed


def merge_by_cores(turn: Turn) -> None:
    """How far merging gets depends greatly on its first cores, so a chain that has had its time
    and is not the best in the pool is given up for a fresh one. The best is always carried on."""
    replica, seconds = turn.replica, tuning.Merging.FIRST_ATTEMPT_SECONDS
    resumed = replica.job.number == 0 and replica.chain_bound >= 0
    chain = replica.best_chain if resumed else replica.new_term()
    for attempt in count(replica.job.number, 2):
        if _extend(turn, chain, _STYLES[attempt % len(_STYLES)], seconds):
            return
        chain, seconds = replica.new_term(), seconds * tuning.Merging.GROWTH


def _extend(turn: Turn, chain: int, style: _Style, seconds: float) -> bool:
    """Returns whether the chain ran to its end."""
    replica, objective, began = turn.replica, turn.replica.objective(chain), turn.seconds
    for merge in _at_most_ones(replica, objective, chain, style.by_weight):
        replica.share(merge)
        turn.tick("search")
    turn.prove(objective.bound)

    def outdone() -> bool:
        late = turn.seconds > began + seconds
        tied = replica.job.number > 0 and chain != replica.best_chain
        return late and (tied or objective.bound < replica.chain_bound)

    try:
        kind = style.kind if suits_sat(replica.network) else None
        oracle, read = sat_oracle(turn, kind, give_up=outdone), 0
        if replica.incumbent is None:
            oracle.check([], tuning.Merging.FIRST_CONFLICTS)
        for merge in merging(turn, oracle, objective, chain, style.eager).merges(
            lambda: replica.cutoff, replica.job.listed, turn.prove
        ):
            for position in range(read, len(replica.structure)):
                fact = replica.structure[position]
                if isinstance(fact, Core | Merge) and oracle.knows(fact.levels):
                    oracle.require(fact.levels)
                    replica.take(position)
            replica.share(merge)
            read = len(replica.structure)
            turn.prove(objective.bound)
    except TimeoutError:
        return False
    turn.prove(objective.bound)
    return True


def _at_most_ones(
    replica: Replica, objective: Objective, chain: int, by_weight: bool
) -> Iterator[Merge]:
    """Merge cliques of levels of which any two are a core: all but one of them are reached."""
    form = replica.form
    level_of = np.zeros(2 * form.count + 1, np.int64)
    level_of[form.level_literals[:-1]] = replica.levels.all
    pairs = level_of[form.functions.pairs()]
    levels, edges = np.unique(pairs[pairs.all(axis=1)], return_inverse=True)
    if not 0 < len(levels) <= tuning.Merging.MOST_RIVALS or not replica.network.fits_int64:
        return
    graph = adjacency(len(levels), edges.reshape(-1, 2))
    weights = np.zeros(64 * graph.shape[1], np.int64)
    weights[: len(levels)] = [objective.weight(level) for level in levels.tolist()]
    cliques = Cliques(graph)
    for root in np.bitwise_count(graph).sum(axis=1).argsort(kind="stable").tolist():
        while weights[root]:
            usable = weights == weights[root] if by_weight else weights > 0
            left = np.packbits(usable, bitorder="little").view("<u8")
            if len(clique := cliques.grow(root, left, left, weights)) < 2:
                break
            weights[clique] -= weights[clique].min()
            rivals, term = tuple(levels[clique].tolist()), replica.new_term()
            objective.merge(term, rivals, len(rivals) - 1)
            yield Merge(term, rivals, len(rivals) - 1, chain, objective.bound)


TECHNIQUE = Technique(
    "merging",
    "finds cores by SAT, and merges each into a term that counts it",
    merge_by_cores,
    suits,
    library=SAT_SECONDS,
    integers=True,
    lists=lists,
    **tuning.CLAIMS["merging"],
)
