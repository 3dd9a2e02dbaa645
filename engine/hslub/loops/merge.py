"""Raise the lower bound by merging the terms of each core into one that counts them."""

from collections.abc import Iterator

from hslub.model.facts import Core, Merge
from hslub.model.graph import adjacency, members
from hslub.model.objective import Objective
from hslub.sat.merging import Merging
from hslub.sat.oracle import Oracle
from hslub.techniques import enabled
from hslub.thread.turns import Turn
from hslub.thread.view import View

_MOST_RIVALS = 20_000  # levels in the graph searched for at-most-ones, which is held as bit sets


def merge_by_cores(turn: Turn) -> None:
    view, chain = turn.view, turn.view.job.index
    objective = view.objective(chain)
    if enabled("at-most-one"):
        for merge in _at_most_ones(view, objective):
            view.share(merge)
            turn.tick("search")
    turn.prove(objective.bound)
    oracle = Oracle(turn)
    if view.guide is None:
        oracle.check([], 1000)
    read = len(view.structure)
    for merge in Merging(oracle, objective, lambda: view.cutoff, view.new_term, chain).merges():
        for position in range(read, len(view.structure)):
            fact = view.structure[position]
            if isinstance(fact, Core | Merge) and oracle.knows(fact.levels):
                oracle.require(fact.levels)
                view.take(position)
        view.share(merge)
        read = len(view.structure)
        turn.prove(objective.bound)
    turn.prove(objective.bound)


def _at_most_ones(view: View, objective: Objective) -> Iterator[Merge]:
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
            merge = Merge(view.new_term(), rivals, len(clique) - 1, view.job.index)
            objective.merge(merge)
            left &= ~sum(1 << vertex for vertex in clique if not objective.weight(levels[vertex]))
            yield merge
