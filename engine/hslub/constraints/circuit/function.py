"""Arcs that form one circuit."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from hslub.constraints.circuit.arcs import Arcs
from hslub.kernels.arrays import Ints, Linears, starts
from hslub.problem.errors import InputError
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Bit, Gates, indicator, negate
from hslub.problem.intension.parameters import NATURAL, VALUE, VARIABLE, Many, entry
from hslub.problem.intension.penalty import FORBID
from hslub.problem.layouts import Leg, Trips, round_trips

_Link = tuple[int, int, Bit]  # a tail, a head, and whether it is taken


class Circuit(Intension):
    """One arc is taken out of each node and one into it, and all but loops form a single cycle.

    So a node whose loop is taken is left out.
    """

    stored_as = "Tour"

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.nodes: int = call.params["nodes"]
        self.arcs = Arcs.of(call.params["arcs"])
        scope, (_, _, variables, values) = np.array(self.scope), self.arcs.columns
        order = scope.argsort()
        places = order[scope.searchsorted(variables, sorter=order) % len(scope)]
        wrong = (scope[places] != variables) | (values >= np.array(call.sizes)[places])
        for arc in np.flatnonzero(wrong)[:1]:
            self.check_value(int(variables[arc]), int(values[arc]))
        if (last := self.arcs.columns[:2].max(initial=-1)) >= self.nodes:
            raise InputError(f"node {last} is out of range: it has {self.nodes}")

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope

    def amount(self, assignment: Sequence[int]) -> Amount:
        taken = [leg[:2] for leg in self._taken(assignment)]
        following = dict(taken)
        if not len(taken) == len(following) == len({*following.values()}) == self.nodes:
            return FORBID.weight
        visited = {tail: head for tail, head in taken if tail != head}
        node = next(iter(visited), None)
        while node in visited:
            node = visited.pop(node)
        return FORBID.of(len(visited))

    def layout(self, assignment: Sequence[int]) -> Trips:
        legs = sorted(leg for leg in self._taken(assignment) if leg.tail != leg.head)
        return Trips(round_trips(legs[:1], legs))

    def _taken(self, assignment: Sequence[int]) -> list[Leg]:
        own, columns = np.zeros(max(self.scope) + 1, np.int64), self.arcs.columns
        own[list(self.scope)] = [assignment[variable] for variable in self.scope]
        return [Leg(*arc) for arc in columns[:, own[columns[2]] == columns[3]].T.tolist()]

    def encode(self, gates: Gates) -> None:
        if self.nodes > len(self.arcs):
            gates.require()
            return
        into, (tails, heads, *pairs) = gates.into, self.arcs.columns
        variables, values = into.listed(*pairs)
        for ends in tails, heads:
            rows = _degrees(ends, variables, values, self.nodes)
            into.hard_rows(rows)
            into.hard_rows(rows._replace(coefficients=-rows.coefficients, bounds=-rows.bounds))
        if self.nodes < 4:  # two cycles need four nodes
            return
        if (tails != heads).all():
            ones = np.ones_like(values)
            operands = Linears(starts(ones), variables, values, ones, 0 * ones)
            into.native_in_bulk("circuit", operands, np.column_stack((tails, heads)), self.nodes)
            return
        links, loops = list[_Link](), dict[int, list[Bit]]()
        for tail, head, pair in self.arcs:
            if tail == head:
                loops.setdefault(tail, []).append((*pair, True))
            else:
                links.append((tail, head, (*pair, True)))
        skipped = {node: gates.boolean(gates.either(*own)) for node, own in loops.items()}
        links, nodes = _through_skipped(gates, links, skipped, self.nodes)
        arcs = ((*indicator(bit), (tail, head)) for tail, head, bit in links if bit)
        into.native("circuit", arcs, nodes)


def _degrees(ends: Ints, variables: Ints, values: Ints, nodes: int) -> Linears:
    """For each node, the row that one of the arcs with this end is taken."""
    order = np.lexsort((values, variables, ends))
    keys = ends[order], variables[order], values[order]
    firsts = np.flatnonzero(np.any([np.diff(key, prepend=-1) != 0 for key in keys], axis=0))
    edges, counts = (
        keys[0][firsts].searchsorted(np.arange(nodes + 1)),
        np.diff(firsts, append=len(ends)),
    )
    return Linears(edges, keys[1][firsts], keys[2][firsts], counts, np.ones(nodes, np.int64))


def _through_skipped(
    gates: Gates, links: list[_Link], skipped: dict[int, Bit], nodes: int
) -> tuple[list[_Link], int]:
    """A larger graph, in which the cycle visits every node.

    At a root, the cycle makes a detour along a chain of new nodes, and each link of the chain goes
    by way of a node if that is skipped. The root is a node that cannot be skipped, or else the
    first that is visited. A possible root is split in two: the second half takes its arcs out.
    """
    new = count(nodes)
    chain = [next(new) for _ in range(len(skipped) + 1)]
    roots: dict[int, Bit] = {}
    none_yet: Bit = True
    for node in [node for node in range(nodes) if node not in skipped][:1] or range(nodes):
        roots[node] = gates.boolean(gates.both(none_yet, negate(skipped.get(node, False))))
        none_yet = gates.both(none_yet, skipped.get(node, False))
    exits = {node: next(new) for node in roots}
    links = [(exits.get(tail, tail), head, bit) for tail, head, bit in links]
    links.append((chain[-1], chain[0], none_yet))
    for node, is_root in roots.items():
        links += [(node, chain[0], is_root), (chain[-1], exits[node], is_root)]
        links.append((node, exits[node], negate(is_root)))
    for before, after, (node, bit) in zip(chain, chain[1:], skipped.items(), strict=False):
        links += [(before, node, bit), (exits.get(node, node), after, bit)]
        links.append((before, after, negate(bit)))
    return links, next(new)


KEYWORDS = {
    "circuit": entry(
        Circuit, version=2, nodes=NATURAL, arcs=Many((NATURAL, NATURAL, (VARIABLE, VALUE)))
    )
}
