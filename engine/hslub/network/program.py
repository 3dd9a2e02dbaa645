"""A network as a 0-1 program, whose columns are the variables of its clausal form."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Costs, Ints, Matrix, joined, starts, sums
from hslub.kernels.presolve.cliques import Cliques, adjacency, cover
from hslub.network.clausal import ClausalForm, Clauses

_MOST_VERTICES = 12_000  # of the conflict graph, which is held as bit sets


def objective(form: ClausalForm, cutoff: int) -> tuple[Ints, Costs]:
    """Literals and their weights, none above the gap. A variable's own costs go straight on its
    values, which gives a tighter relaxation than its levels would."""
    network, levels = form.network, form.levels
    steps = [step for term, own in levels.steps.items() if term >= network.size for step in own]
    literals = np.concatenate(
        (form.value_literals, form.level_literals[levels.first[network.size] : -1])
    )
    unary = np.where(network.unary < network.top, network.unary, 0)
    weights = np.concatenate((unary, np.array(steps, unary.dtype)))
    return literals, np.minimum(weights, max(1, cutoff - network.constant))


def by_column(literals: Ints, weights: Costs, columns: int) -> tuple[Costs, int]:
    """The same objective as a cost for each column, and an offset."""
    costs = np.zeros(columns, weights.dtype)
    np.add.at(costs, np.abs(literals) - 1, np.sign(literals) * weights)
    return costs, sum(weights[literals < 0].tolist())


def constraints(form: ClausalForm, tick: Callable[[], None]) -> Matrix:
    """The network's rows as they are, its clauses, and its binary conflicts grown into cliques."""
    network, inequalities = form.network, form.inequalities
    values = Clauses(form.value_literals.astype(np.int32), network.domains).where(
        network.domains != 2
    )
    forbidden = Clauses.padded(-form.value_literals[network.unary >= network.top, None])
    own_levels = np.zeros(form.count + 1, bool)
    own_levels[np.abs(form.level_literals[: form.levels.first[network.size]])] = True
    order = form.order.where(~form.order.any(own_levels[np.abs(form.order.literals)]))
    clauses = Clauses.joined(
        [values, forbidden, order, form.functions.where(form.functions.sizes != 2)]
    )
    cliques = Clauses.joined(
        [Clauses(-values.literals, values.sizes), _cliques(form, values, tick)]
    )
    return matrix_of(
        joined([clauses.literals, cliques.literals, inequalities.literals]),
        joined([clauses.sizes, cliques.sizes, inequalities.sizes]),
        joined([np.ones_like(clauses.sizes), cliques.sizes - 1, inequalities.bounds]),
        inequalities.coefficients,
    )


def matrix_of(literals: Ints, sizes: Ints, bounds: Ints, last: Ints | None = None) -> Matrix:
    """From rows over literals: c + 1 is column c, and -c - 1 its opposite.

    The coefficients are 1, but for those given for the `last` literals.
    """
    edges, weights = starts(sizes), np.ones(len(literals), np.int64)
    if last is not None:
        weights[len(weights) - len(last) :] = last
    bounds = bounds - sums(weights * (literals < 0), edges)
    return Matrix(edges, np.abs(literals) - 1, np.sign(literals) * weights, bounds)


def _cliques(form: ClausalForm, values: Clauses, tick: Callable[[], None]) -> Clauses:
    """Two-literal clauses grown into maximal cliques, in which at most one literal is false."""
    pairs = form.functions.pairs()
    literals, edges = np.unique(pairs, return_inverse=True)
    if not 0 < len(literals) <= _MOST_VERTICES:
        return Clauses.padded(pairs)
    needed = adjacency(len(literals), edges.reshape(-1, 2))
    # A variable's values conflict too, which lets a clique take in several of them.
    siblings = [np.zeros((0, 2), np.int64)]
    for own in values.lists():
        vertices = np.flatnonzero(np.isin(literals, np.negative(own), kind="table"))
        siblings.append(vertices[np.column_stack(np.triu_indices(len(vertices), 1))])
    graph = needed | adjacency(len(literals), np.concatenate(siblings))
    found = list(_covering(graph, needed, tick))
    return Clauses(literals[joined(found)].astype(np.int32), np.array([*map(len, found)], np.int64))


def _covering(
    graph: NDArray[np.uint64], uncovered: NDArray[np.uint64], tick: Callable[[], None]
) -> Iterator[Ints]:
    cliques, equal = Cliques(graph), np.zeros(len(graph), np.int64)
    for root in np.bitwise_count(graph).sum(axis=1).argsort(kind="stable").tolist():
        tick()
        while uncovered[root].any():
            yield (clique := cliques.grow(root, graph[root], uncovered[root], equal))
            cover(uncovered, clique)
