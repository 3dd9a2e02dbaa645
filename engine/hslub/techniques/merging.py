"""Raise the lower bound by merging the terms of each core into one that counts them."""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

from hslub.network.cores import Core, Merge
from hslub.network.graph import adjacency, members
from hslub.network.objective import Objective
from hslub.parallel.scheduler import Turn
from hslub.parallel.technique import Claim, Technique
from hslub.parallel.view import View
from hslub.techniques.common.oracles import merging, sat_oracle

if TYPE_CHECKING:
    from hslub.oracles.sat.engine import Kind

_FIRST_ATTEMPT_SECONDS = 2.0
_KINDS: tuple["Kind", ...] = ("glucose42", "minisat22", "glucose42", "cadical195")
_MOST_RIVALS = 20_000  # levels in the graph searched for at-most-ones, which is held as bit sets


def merge_by_cores(turn: Turn) -> None:
    """How far merging gets depends greatly on its first cores, so a chain that has had its time
    and is not the best in the pool is given up for a fresh one. The best is always carried on."""
    view, seconds = turn.view, _FIRST_ATTEMPT_SECONDS
    resumed = view.job.index == 0 and view.chain_bound >= 0
    chain = view.best_chain if resumed else view.new_term()
    for attempt in count(view.job.index):
        if _extend(turn, chain, _KINDS[attempt % len(_KINDS)], seconds):
            return
        chain, seconds = view.new_term(), seconds * 1.3


def _extend(turn: Turn, chain: int, kind: "Kind", seconds: float) -> bool:
    """Returns whether the chain ran to its end."""
    view, objective, began = turn.view, turn.view.objective(chain), turn.seconds
    for merge in _at_most_ones(view, objective, chain):
        view.share(merge)
        turn.tick("search")
    turn.prove(objective.bound)

    def outdone() -> bool:
        late = turn.seconds > began + seconds
        tied = view.job.index > 0 and chain != view.best_chain
        return late and (tied or objective.bound < view.chain_bound)

    try:
        oracle, read = sat_oracle(turn, kind, give_up=outdone), 0
        if view.guide is None:
            oracle.check([], 1000)
        for merge in merging(turn, oracle, objective, chain).merges(lambda: view.cutoff):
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


def _at_most_ones(view: View, objective: Objective, chain: int) -> Iterator[Merge]:
    """Merge cliques of levels of which any two are a core: all but one of them are reached."""
    level_of = {
        literal: level for level, literal in view.form.literal_of.items() if objective.weight(level)
    }
    pairs = [
        (level_of[one], level_of[other])
        for one, other in view.form.functions.pairs().tolist()
        if one in level_of and other in level_of
    ]
    levels = list(dict.fromkeys(level for pair in pairs for level in pair))
    if len(levels) > _MOST_RIVALS:
        return
    vertex_of = {level: vertex for vertex, level in enumerate(levels)}
    graph = adjacency(len(levels), [[vertex_of[one], vertex_of[other]] for one, other in pairs])
    left = (1 << len(levels)) - 1
    for root in sorted(range(len(levels)), key=lambda vertex: graph[vertex].bit_count()):
        while left >> root & 1 and (candidates := graph[root] & left):
            clique = [root]
            while candidates:
                vertex = max(
                    members(candidates),
                    key=lambda v: (
                        objective.weight(levels[v]),
                        (graph[v] & candidates).bit_count(),
                    ),
                )
                clique.append(vertex)
                candidates &= graph[vertex]
            rivals = tuple(levels[vertex] for vertex in clique)
            term = view.new_term()
            objective.merge(term, rivals, len(rivals) - 1)
            left &= ~sum(1 << vertex for vertex in clique if not objective.weight(levels[vertex]))
            yield Merge(term, rivals, len(rivals) - 1, chain, objective.bound)


TECHNIQUE = Technique(
    "merging",
    "finds cores by SAT, and merges each into a term that counts it",
    merge_by_cores,
    lb=Claim(),
    ub=Claim(0.7, delay=0.1),
    alone=Claim(3),
    patience=4,
)
