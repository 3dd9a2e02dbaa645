"""The hitting program seeded with what is known without search, down to the variables' values."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.flat import Flat
from hslub.network.graph import adjacency, covering_cliques
from hslub.network.levels import BITS, RANK
from hslub.network.network import Ints, Mask
from hslub.oracles.highs.mip import Mip, unit_for

_MOST_LITERALS = 300_000
_MOST_VERTICES = 20_000  # of the conflict graph, which is held as bit sets


def seedable(form: ClausalForm) -> bool:
    return len(form.functions.literals) <= _MOST_LITERALS


class SeededProgram:
    """Its columns are the variables of the network's clausal form, so incumbents are solutions."""

    def __init__(
        self, form: ClausalForm, flat: Flat, cutoff: int, tick: Callable[[], None], seed: int
    ) -> None:
        tick()
        self._form, self._flat = form, flat
        network, levels = form.network, form.levels
        # A variable's own costs go straight on its values: that gives the tighter relaxation.
        first_table = int(levels.first[network.size])
        unary = np.where(network.unary < network.top, network.unary, 0).tolist()
        steps = [step for term, own in levels.steps.items() if term >= network.size for step in own]
        literals = [*form.value_literals.tolist(), *form.level_literals[first_table:-1].tolist()]
        gap = max(1, cutoff - network.constant)
        weights = [min(weight, gap) for weight in unary + steps]
        unit = self.unit = unit_for(weights)
        costs, offset = [0] * form.count, network.constant
        for literal, weight in zip(literals, weights, strict=True):
            costs[abs(literal) - 1] += weight // unit if literal > 0 else -(weight // unit)
            offset += 0 if literal > 0 else weight // unit * unit
        self.mip = Mip(offset, unit, tick, seed)
        self.mip.add_columns(costs)
        self._one_value_each()
        self._require(form.unary)
        self._require(form.order)
        self._require(form.functions.where(form.functions.sizes != 2))
        self._cliques(form.functions.pairs(), tick)

    def columns(self, values: Ints) -> Mask:
        """An assignment as a point of the program."""
        form, flat, levels = self._form, self._flat, self._form.levels
        ranks = np.concatenate(
            (levels.entry_ranks[flat.positions(values)], flat.true_literals(values) == 0)
        )
        reached = form.level_literals[:-1][ranks[levels.all >> BITS] >= levels.all & RANK]
        true = np.concatenate((form.chosen(values), reached))
        columns = np.zeros(form.count, bool)
        columns[true[true > 0] - 1] = True
        return columns

    def fix(self, columns: Mask, variables: Mask) -> None:
        """Hold the variables marked at their values in `columns`, and free all others."""
        form, fixed = self._form, np.zeros(len(columns), bool)
        fixed[np.abs(form.value_literals[variables[form.network.owner]]) - 1] = True
        self.mip.set_bounds(columns & fixed, columns | ~fixed)

    def _require(self, clauses: Clauses) -> None:
        self.mip.add_counts(clauses.literals, clauses.sizes, np.ones_like(clauses.sizes))

    def _one_value_each(self) -> None:
        network = self._form.network
        values = Clauses(self._form.value_literals.astype(np.int32), network.domains).where(
            network.domains != 2
        )
        ones = np.ones_like(values.sizes)
        self.mip.add_counts(values.literals, values.sizes, ones, ones)

    def _cliques(self, pairs: Ints, tick: Callable[[], None]) -> None:
        """Two-literal clauses grown into maximal cliques, in which at most one literal is false."""
        network, form = self._form.network, self._form
        literals, edges = np.unique(pairs, return_inverse=True)
        if len(literals) > _MOST_VERTICES:
            self._require(Clauses.padded(pairs))
            return
        graph = adjacency(len(literals), edges.reshape(-1, 2).tolist())
        # A variable's values conflict too, which lets a clique take in several of them.
        vertex_of = {literal: vertex for vertex, literal in enumerate(literals.tolist())}
        wide = Clauses(-form.value_literals.astype(np.int32), network.domains).where(
            network.domains > 2
        )
        siblings = [0] * len(graph)
        for values in wide.lists():
            vertices = [vertex_of[literal] for literal in values if literal in vertex_of]
            family = sum(1 << vertex for vertex in vertices)
            for vertex in vertices:
                siblings[vertex] = family ^ 1 << vertex
        cliques = []
        for clique in covering_cliques(graph, siblings):
            cliques.append(clique)
            tick()
        sizes = np.array([len(clique) for clique in cliques], np.int64)
        vertices_ = np.fromiter(chain.from_iterable(cliques), np.int64)
        self.mip.add_counts(literals[vertices_], sizes, sizes - 1)
