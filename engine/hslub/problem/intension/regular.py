"""The cheapest path that spells the scope's values through an automaton."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hslub.problem import diagrams
from hslub.problem.errors import InputError
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Bit, Gates, negate


class Arc(NamedTuple):
    source: int
    value: int | None  # None: whatever the variable's value
    target: int
    cost: int


class Regular(Intension):
    """A weighted automaton. The distances of `sregular` become arcs that pay for each edit."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        params = call.params
        weighted = "metric" not in params
        self.starts, self.ends = (
            _cheapest(params[tag] if weighted else ((state, 0) for state in params[tag]))
            for tag in ("starts", "ends")
        )
        rows = params["transitions"]
        self.arcs = [Arc._make(row if weighted else [*row, 0]) for row in rows]
        if weighted:
            self.arcs = [_carried(arc, params["nb_states"], min(call.sizes)) for arc in self.arcs]
        links = sorted({(arc.source, arc.target) for arc in self.arcs})
        states = sorted({*self.starts, *self.ends, *(state for link in links for state in link)})
        if states and states[-1] >= (count := params["nb_states"]):
            raise InputError(f"state {states[-1]} is out of range: there are {count}, from 0")
        self.insertions: defaultdict[int, list[Arc]] = defaultdict(list)  # they spell nothing
        if not weighted:
            changes = [Arc(source, None, target, params["cost"]) for source, target in links]
            self.arcs += changes
            if params["metric"] == "edit":
                self.arcs += [Arc(state, None, state, params["cost"]) for state in states]
                for arc in changes:
                    self.insertions[arc.source].append(arc)

    def extent(self, domains: Sequence[int]) -> int:
        return (len(self.arcs) + len(self.insertions) ** 2) * len(self.scope)

    def amount(self, assignment: Sequence[int]) -> Amount:
        costs = self._with_insertions(self.starts)
        for variable in self.scope:
            reached = _cheapest(
                (arc.target, costs[arc.source] + arc.cost)
                for arc in self.arcs
                if arc.source in costs and arc.value in (None, assignment[variable])
            )
            costs = self._with_insertions(reached)
        totals = (cost + self.ends[state] for state, cost in costs.items() if state in self.ends)
        return min(totals, default=math.inf)

    def _with_insertions(self, costs: dict[int, int]) -> dict[int, int]:
        """Dijkstra's algorithm, from several states at once."""
        queue, settled = sorted((cost, state) for state, cost in costs.items()), {}
        while queue:
            cost, state = heapq.heappop(queue)
            if state not in settled:
                settled[state] = cost
                for arc in self.insertions.get(state, ()):
                    heapq.heappush(queue, (cost + arc.cost, arc.target))
        return settled

    def encode(self, gates: Gates) -> None:
        layers = self._layers(gates)
        plain = (
            not arc.cost and (x is None) == (arc.value is None) for x, own in layers for arc in own
        )
        size = sum(len(arcs) for _, arcs in layers)
        if diagrams.is_worthwhile(size) and len(layers) == len(self.scope) + 2 and all(plain):
            spelling = [np.array(arcs, np.int64)[:, :3] for _, arcs in layers[1:-1]]
            diagrams.require_path(gates.into, self.scope, spelling)
        else:
            self._encode_paths(gates, layers)

    def _encode_paths(self, gates: Gates, layers: list[tuple[int | None, list[Arc]]]) -> None:
        """A bit for each state and arc of each layer. The true ones must hold a whole path."""
        states: dict[int, Bit] = {0: True}
        for variable, arcs in layers:
            following = {target: gates.fresh() for target in sorted({a.target for a in arcs})}
            leaving, entering, spelling, paying = (
                defaultdict[int | None, list[Bit]](list) for _ in range(4)
            )
            for arc in arcs:
                taken = gates.fresh()
                gates.require(negate(taken), states[arc.source])
                gates.require(negate(taken), following[arc.target])
                if variable is not None and arc.value is not None:
                    gates.require(negate(taken), gates.takes(variable, arc.value))
                leaving[arc.source].append(taken)
                entering[arc.target].append(taken)
                spelling[arc.value].append(taken)
                paying[arc.cost].append(taken)
            for nodes, incident in ((states, leaving), (following, entering)):
                for state, bit in nodes.items():
                    gates.require(negate(bit), *incident[state])
            gates.require(*following.values())
            if variable is not None and None not in spelling:
                for value in range(self.sizes[variable]):
                    gates.require(negate(gates.takes(variable, value)), *spelling[value])
            for cost, bits in paying.items():
                if cost:
                    gates.prefer([negate(gates.either(*bits))], cost)
            states = following

    def _layers(self, gates: Gates) -> list[tuple[int | None, list[Arc]]]:
        """Each variable's arcs, from one source to one sink, without those on no path."""
        skips = [
            Arc(source, None, target, cost)
            for source in sorted({arc.target for arc in self.arcs} if self.insertions else ())
            for target, cost in self._with_insertions({source: 0}).items()
        ]
        starts = self._with_insertions(self.starts).items()
        layers: list[tuple[int | None, list[Arc]]] = [(None, [Arc(0, None, *s) for s in starts])]
        for variable, size in self.sizes.items():
            layers.append((variable, [arc for arc in self.arcs if (arc.value or 0) < size]))
            if skips:
                layers.append((None, list(skips)))
        layers.append((None, [Arc(state, None, 0, cost) for state, cost in self.ends.items()]))
        alive = {0}
        for _, arcs in layers:
            arcs[:] = [a for a in arcs if a.source in alive and not gates.forbids(a.cost)]
            alive = {arc.target for arc in arcs}
        for _, arcs in reversed(layers):
            arcs[:] = [arc for arc in arcs if arc.target in alive]
            alive = {arc.source for arc in arcs}
        return layers


def _carried(arc: Arc, states: int, values: int) -> Arc:
    """toulbar2 reads a target just past the last state as state 0 under the next value.

    Files that it ships rely on this for their published optima.
    """
    if arc.target == states and arc.value is not None and arc.value + 1 < values:
        return arc._replace(value=arc.value + 1, target=0)
    return arc


def _cheapest(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    costs: dict[int, int] = {}
    for state, cost in pairs:
        costs[state] = min(cost, costs.get(state, cost))
    return costs
