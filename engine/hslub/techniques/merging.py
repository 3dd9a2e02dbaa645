"""Raise the lower bound by merging the terms of each core into one that counts them."""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hslub.kernels.presolve.cliques import Cliques, adjacency
from hslub.network.cores import Core, Merge
from hslub.network.network import Network
from hslub.network.objective import Objective
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.parallel.view import View
from hslub.techniques.common.oracles import SAT_SECONDS, merging, sat_oracle, suits_sat

if TYPE_CHECKING:
    from hslub.oracles.sat.engine import Kind

_FIRST_ATTEMPT_SECONDS = 2.0
_MOST_RIVALS = 20_000  # levels in the graph searched for at-most-ones, which is held as bit sets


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


def lists(network: Network, listed: int) -> bool:
    return network.plain


def merge_by_cores(turn: Turn) -> None:
    """How far merging gets depends greatly on its first cores, so a chain that has had its time
    and is not the best in the pool is given up for a fresh one. The best is always carried on."""
    view, seconds = turn.view, _FIRST_ATTEMPT_SECONDS
    resumed = view.job.number == 0 and view.chain_bound >= 0
    chain = view.best_chain if resumed else view.new_term()
    for attempt in count(view.job.number, 2):
        if _extend(turn, chain, _STYLES[attempt % len(_STYLES)], seconds):
            return
        chain, seconds = view.new_term(), seconds * 1.3


def _extend(turn: Turn, chain: int, style: _Style, seconds: float) -> bool:
    """Returns whether the chain ran to its end."""
    view, objective, began = turn.view, turn.view.objective(chain), turn.seconds
    for merge in _at_most_ones(view, objective, chain, style.by_weight):
        view.share(merge)
        turn.tick("search")
    turn.prove(objective.bound)

    def outdone() -> bool:
        late = turn.seconds > began + seconds
        tied = view.job.number > 0 and chain != view.best_chain
        return late and (tied or objective.bound < view.chain_bound)

    try:
        kind = style.kind if suits_sat(view.network) else None
        oracle, read = sat_oracle(turn, kind, give_up=outdone), 0
        if view.guide is None:
            oracle.check([], 1000)
        for merge in merging(turn, oracle, objective, chain, style.eager).merges(
            lambda: view.cutoff, view.job.listed, turn.prove
        ):
            for position in range(read, len(view.structure)):
                fact = view.structure[position]
                if isinstance(fact, Core | Merge) and oracle.knows(fact.levels):
                    oracle.require(fact.levels)
                    view.take(position)
            view.share(merge)
            read = len(view.structure)
            turn.prove(objective.bound)
    except TimeoutError:
        return False
    turn.prove(objective.bound)
    return True


def _at_most_ones(view: View, objective: Objective, chain: int, by_weight: bool) -> Iterator[Merge]:
    """Merge cliques of levels of which any two are a core: all but one of them are reached."""
    form = view.form
    level_of = np.zeros(2 * form.count + 1, np.int64)
    level_of[form.level_literals[:-1]] = view.levels.all
    pairs = level_of[form.functions.pairs()]
    levels, edges = np.unique(pairs[pairs.all(axis=1)], return_inverse=True)
    if not 0 < len(levels) <= _MOST_RIVALS or not view.network.fits_int64:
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
            rivals, term = tuple(levels[clique].tolist()), view.new_term()
            objective.merge(term, rivals, len(rivals) - 1)
            yield Merge(term, rivals, len(rivals) - 1, chain, objective.bound)


TECHNIQUE = Technique(
    "merging",
    "finds cores by SAT, and merges each into a term that counts it",
    merge_by_cores,
    lb=5,
    ub=1.5,
    patience=1.5,
    library=SAT_SECONDS,
    set_up=0.3,
    least=0.02,
    integers=True,
    lists=lists,
)
