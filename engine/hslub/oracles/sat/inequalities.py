"""Linear inequalities as clauses: by a decision diagram, a cardinality network or adders.

A group of literals that exclude each other becomes a ladder, whose k-th rung says that the group
adds its k-th weight or more. Inequalities that order a variable's values alike share its ladder.
"""

import math
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from itertools import accumulate, combinations, groupby, pairwise, product
from typing import NamedTuple

from pysat.card import CardEnc, EncType

from hslub.kernels.arrays import runs
from hslub.network.clausal import Inequalities

_DIAGRAM_EDGES = 30_000  # for one inequality; a diagram propagates fully, so it is tried first
_ALL_DIAGRAMS = 600_000
_EDGES_PER_LITERAL = 8  # so many are always allowed
_PAIRWISE = 24  # literals, of which at most one may be false


class _Ladder(NamedTuple):
    rungs: list[int]
    weights: list[int]  # rising from 0, which needs no rung


class Encoder:
    def __init__(self, count: int) -> None:
        self.count = count  # the highest SAT variable
        self._clauses: list[list[int]] = []
        self._shared: dict[tuple[tuple[int, ...], ...], list[int]] = {}

    def clauses(self, rows: Inequalities, tick: Callable[[], None]) -> Iterator[list[int]]:
        items = zip(
            rows.groups.tolist(), rows.literals.tolist(), rows.coefficients.tolist(), strict=True
        )
        most = min(_DIAGRAM_EDGES, _ALL_DIAGRAMS // max(len(rows.bounds), 1))
        for row, bound in zip(runs(list(items), rows.sizes), rows.bounds.tolist(), strict=True):
            tick()
            ladders = []
            for _, group in groupby(row, key=lambda item: item[0]):
                ladder, least = self._ladder([item[1:] for item in group])
                ladders.append(ladder)
                bound -= least
            self._at_least(ladders, bound, max(most, _EDGES_PER_LITERAL * len(row)))
            yield from self._clauses
            self._clauses.clear()

    def _fresh(self) -> int:
        self.count += 1
        return self.count

    def _ladder(self, items: list[tuple[int, int]]) -> tuple[_Ladder, int]:
        """And the least that the group can add. With no literal true it adds nothing."""
        by_weight = defaultdict[int, list[int]](list, {0: []})
        for literal, weight in items:
            by_weight[weight].append(literal)
        weights = sorted(by_weight)
        key = tuple(tuple(by_weight[weight]) if weight else () for weight in weights)
        if len(items) == 1 and len(weights) == 2:
            rungs = [items[0][0] if items[0][1] > 0 else -items[0][0]]
        elif not (rungs := self._shared.get(key, [])):
            rungs = self._shared[key] = [self._fresh() for _ in weights[1:]]
            self._clauses += [[-high, low] for low, high in pairwise(rungs)]
            for rank, literals in enumerate(key):
                above, own = rungs[rank : rank + 1], rungs[max(rank - 1, 0) : rank]
                self._clauses += [[-literal, -rung] for literal in literals for rung in above]
                self._clauses += [[-literal, rung] for literal in literals for rung in own]
                if weights[rank] > 0:
                    self._clauses.append([-own[0], *above, *literals])
                elif weights[rank] < 0:
                    self._clauses.append([*(-rung for rung in own), *above, *literals])
        return _Ladder(rungs, [weight - weights[0] for weight in weights]), weights[0]

    def _at_least(self, ladders: list[_Ladder], bound: int, most_edges: int) -> None:
        steps = [
            (rung, high - low)
            for rungs, weights in ladders
            for rung, (low, high) in zip(rungs, pairwise(weights), strict=True)
        ]
        if bound <= 0:
            return
        if bound > sum(step for _, step in steps):
            self._clauses += [[self._fresh()], [-self.count]]
            return
        literals, sizes = [rung for rung, _ in steps], {step for _, step in steps}
        needed = -(-bound // min(sizes)) if len(sizes) == 1 else None
        if needed == len(literals) - 1 < _PAIRWISE:
            self._clauses += map(list, combinations(literals, 2))
        elif self._diagram(ladders, bound, most_edges):
            pass
        elif needed:
            network = CardEnc.atleast(literals, needed, self.count, encoding=EncType.cardnetwrk)
            self._clauses += network.clauses
            self.count = max(self.count, network.nv)
        else:
            self._adders(steps, bound)

    def _diagram(self, ladders: list[_Ladder], bound: int, most_edges: int) -> bool:
        """A node says that the ladders from its own on add what is still needed."""
        ladders = sorted(ladders, key=lambda ladder: -ladder.weights[-1])
        rest = [*accumulate((ladder.weights[-1] for ladder in ladders[::-1]), initial=0)][::-1]
        layers, edges = [{bound}], 0
        for depth, (_, weights) in enumerate(ladders[:-1], 1):
            if (edges := edges + len(layers[-1]) * len(weights)) > most_edges:
                return False
            needs = {need - weight for need in layers[-1] for weight in weights}
            layers.append({need for need in needs if 0 < need <= rest[depth]})
        last = ladders[-1]
        nodes = [{need: self._fresh() for need in sorted(layer)} for layer in layers[:-1]]
        nodes.append({need: last.rungs[bisect_left(last.weights, need) - 1] for need in layers[-1]})
        self._clauses.append([nodes[0][bound]])
        for (rungs, weights), (layer, following) in zip(ladders, pairwise(nodes), strict=False):
            for need, node in layer.items():
                for rank, weight in enumerate(weights[: bisect_left(weights, need)]):
                    then = [following[need - weight]] if need - weight in following else []
                    self._clauses.append([-node, *rungs[rank : rank + 1], *then])
        return True

    def _adders(self, steps: list[tuple[int, int]], bound: int) -> None:
        """With 2**width - bound added, the sum's bit `width` says that it is enough."""
        unit = math.gcd(*(step for _, step in steps))
        width, one = (sum(step for _, step in steps) // unit).bit_length(), self._fresh()
        self._clauses.append([one])
        columns = [deque[int]() for _ in range(width + 1)]
        for literal, weight in [
            *((x, w // unit) for x, w in steps),
            (one, 2**width + -bound // unit),
        ]:
            for place in range(weight.bit_length()):
                columns[place] += [literal] * (weight >> place & 1)
        for column, carries in pairwise(columns):
            while len(column) > 1:
                inputs = [column.popleft() for _ in range(min(3, len(column)))]
                parity, carry = self._fresh(), self._fresh()
                for signs in product((1, -1), repeat=len(inputs)):
                    differs = [sign * literal for sign, literal in zip(signs, inputs, strict=True)]
                    self._clauses.append([*differs, -math.prod(signs) * parity])
                self._clauses += [[-a, -b, carry] for a, b in combinations(inputs, 2)]
                self._clauses += [[*some, -carry] for some in combinations(inputs, len(inputs) - 1)]
                column.append(parity)
                carries.append(carry)
        self._clauses.append(list(columns[width]))
