"""A table or an automaton as a decision diagram, where it is too large to spell out as clauses."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints, Linears, joined, starts

if TYPE_CHECKING:
    from hslub.problem.functions import Decomposition


def is_worthwhile(arcs: int) -> bool:
    """Clauses name each arc, so that far more is learned from them."""
    return arcs > tuning.Diagrams.MOST_ARCS_AS_CLAUSES


def of_tuples(tuples: Ints) -> list[Ints]:
    """The smallest diagram of some distinct tuples, with its layers as `require_path` has them."""
    tuples = tuples[np.lexsort(tuples.T[::-1])]
    new = np.logical_or.accumulate(np.diff(tuples, axis=0, prepend=-1) != 0, axis=1)
    new = np.column_stack(
        (np.arange(len(tuples)) == 0, new)
    )  # where a prefix of each length begins
    layers, nodes = list[Ints](), np.zeros(len(tuples), np.int64)  # by prefix
    for depth in reversed(range(tuples.shape[1])):
        rows = np.flatnonzero(new[:, depth + 1])
        arcs, firsts = np.column_stack((tuples[rows, depth], nodes)), new[rows, depth]
        flat, ends, known = (
            arcs.tobytes(),
            16 * np.append(firsts.nonzero(), len(rows)),
            dict[bytes, int](),
        )
        keys = (
            flat[begin:end] for begin, end in zip(ends.tolist(), ends[1:].tolist(), strict=False)
        )
        nodes = np.array([known.setdefault(key, len(known)) for key in keys])
        owner, kept = firsts.cumsum() - 1, np.zeros(len(nodes), bool)
        kept[np.unique(nodes, return_index=True)[1]] = True
        layers.append(np.column_stack((nodes[owner], arcs))[kept[owner]])
    return layers[::-1]


def require_path(into: "Decomposition", scope: Sequence[int], layers: Sequence[Ints]) -> None:
    """The variables' values spell a path from the first layer's sources to the last one's targets.

    Each layer has a row for each arc: its source, its value and its target.
    """
    variables, values, arcs, first, count = list[Ints](), list[Ints](), list[Ints](), 0, 0
    for depth, (variable, layer) in enumerate(zip(scope, layers, strict=True)):
        own, labels = np.unique(layer[:, 1], return_inverse=True)
        into.clause([(variable, value, True) for value in own.tolist()])
        sources, targets = layer[:, 0] * (depth > 0), layer[:, 2] * (depth < len(scope) - 1)
        following = first + 1 + max(sources.max(), arcs[-1][:, 3].max() - first if arcs else 0)
        columns = 0 * labels + depth, count + labels, first + sources, following + targets
        arcs.append(np.column_stack(columns))
        variables.append(np.full(len(own), variable))
        values.append(own)
        first, count = following, count + len(own)
    depths = np.arange(len(scope)).repeat([*map(len, values)])
    fields = np.concatenate((np.outer(depths, [1, 0, 0, 0]), *arcs))
    edges, zeros = starts(np.arange(len(fields)) < count), np.zeros(len(fields), np.int64)
    pairs = into.listed(joined(variables), joined(values))
    into.native_in_bulk("diagram", Linears(edges, *pairs, zeros[:count] + 1, zeros), fields, count)
