"""The hitting problem of a network: its candidates, and the rows that are known from the start."""

from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import Floats, Ints, Matrix, joined, lengths, owners, starts, sums
from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.cores import VALUE
from hslub.network.levels import BITS, RANK
from hslub.network.program import linear_rows, matrix_of, stacked

_SEEDS_PER_CANDIDATE = 3


class Candidates(NamedTuple):
    """What a core may name: each value of a variable that has costs, or only the dear one of two,
    and each level of the other functions. Cores on values are stronger than on their levels."""

    literals: Ints
    names: Ints  # as a `Core` has them
    floors: Floats  # what the term costs just below a level

    @property
    def terms(self) -> Ints:
        return self.names >> BITS


def candidates_of(form: ClausalForm) -> Candidates:
    network, levels = form.network, form.levels
    owner, two = network.owner, network.domains[network.owner] == 2
    cells = np.flatnonzero((levels.counts[owner] > 0) & (~two | (network.unary > 0)))
    values = np.where(two[cells], 1, VALUE | cells - network.first[owner[cells]])
    own = slice(levels.first[network.size], levels.first[network.first_integer])
    steps = np.array([step for steps in levels.steps.values() for step in steps][own], float)
    below = steps.cumsum() - steps
    return Candidates(
        joined([form.value_literals[cells], form.level_literals[own]]),
        joined([owner[cells] << BITS | values, levels.all[own]]),
        np.append(0.0 * cells, below - below[np.arange(len(steps)) + 1 - (levels.all[own] & RANK)]),
    )


def seeds(form: ClausalForm, candidates: Candidates) -> tuple[Matrix, Matrix | None]:
    """The constraints on candidates alone. If the clauses are many, they come second, apart."""
    network, known = form.network, np.zeros(form.columns + 1, bool)
    known[np.abs(candidates.literals)] = known[form.count + 1 :] = True

    def within(clauses: Clauses) -> Clauses:
        return clauses.where(~clauses.any(~known[np.abs(clauses.literals)]))

    values = Clauses(form.value_literals.astype(np.int32), network.domains)
    values = within(values.where(network.domains != 2))
    functions = within(form.functions)
    few = len(functions.sizes) <= _SEEDS_PER_CANDIDATE * len(candidates.literals)
    clauses = Clauses.joined([values, within(form.order), *[functions] * few])
    logic = matrix_of(
        joined([clauses.literals, -values.literals]),
        joined([clauses.sizes, values.sizes]),
        joined([np.ones_like(clauses.sizes), values.sizes - 1]),
    )
    rows = linear_rows(form)
    kept = sums(~known[rows.columns + 1], rows.starts) == 0
    entries = kept[owners(rows.starts)]
    edges = starts(lengths(rows.starts)[kept])
    own = Matrix(edges, rows.columns[entries], rows.coefficients[entries], rows.bounds[kept])
    if few:
        return stacked(logic, own), None
    literals, sizes = functions.literals.astype(np.int64), functions.sizes
    return stacked(logic, own), matrix_of(literals, sizes, np.ones_like(sizes))
