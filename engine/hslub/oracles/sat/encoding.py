"""All of a network's clauses: also those for its rows, and for each variable taking one value."""

from array import array
from collections.abc import Callable, Iterator
from weakref import WeakKeyDictionary

import numpy as np

from hslub.kernels.arrays import Ints, equal_rows
from hslub.network.clausal import ClausalForm, Clauses
from hslub.oracles.sat.inequalities import Encoder

_PAIRWISE_VALUES = 8
_encoded: WeakKeyDictionary[ClausalForm, tuple[list[Clauses], int]] = WeakKeyDictionary()


def encode(form: ClausalForm, tick: Callable[[], None]) -> tuple[list[Clauses], int]:
    """All of a network's clauses, and the highest SAT variable in them."""
    if form not in _encoded:
        _encoded[form] = _encode(form, tick)
    return _encoded[form]


def _encode(form: ClausalForm, tick: Callable[[], None]) -> tuple[list[Clauses], int]:
    network, count = form.network, form.count
    parts = [form.unary, form.order]
    for (size,), variables in equal_rows(network.domains[:, None]):
        if size == 2:
            continue
        values = form.value_literals[network.first[variables, None] + np.arange(size)]
        parts.append(Clauses.padded(values))
        if size <= _PAIRWISE_VALUES:
            one, other = np.triu_indices(size, 1)
            parts.append(_either(-values[:, one], -values[:, other]))
        else:
            ladder = count + 1 + np.arange(len(values) * (size - 1)).reshape(len(values), -1)
            count += ladder.size
            parts += _ladder(values, ladder)
    encoder, literals, sizes = Encoder(count), array("i"), array("q")
    for clause in encoder.clauses(form.inequalities, tick):
        literals.extend(clause)
        sizes.append(len(clause))
    parts.append(Clauses(np.array(literals, np.int32), np.array(sizes, np.int64)))
    return [form.functions, Clauses.joined(parts)], encoder.count


def _ladder(values: Ints, above: Ints) -> Iterator[Clauses]:
    """`above[:, a]` says that the value exceeds a, which gives the solver halves to branch on."""
    yield _either(-values[:, 1:], above)
    yield _either(-values[:, :-1], -above)
    yield _either(-above[:, 1:], above[:, :-1])
    yield _either(values[:, 1:-1], -above[:, :-1], above[:, 1:])


def _either(*literals: Ints) -> Clauses:
    return Clauses.padded(np.column_stack([column.ravel() for column in literals]))
