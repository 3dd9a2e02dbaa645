"""A few narrow integers beside many listed variables are listed too, for the specialists."""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import (
    NO_INTEGERS,
    NO_LINEARS,
    NUMBER,
    Integers,
    Rows,
    both_rows,
    owners,
    spans,
    starts,
    sums,
)
from hslub.network.integers import distances
from hslub.network.network import Network
from hslub.network.postsolve import Listing
from hslub.network.sizes import extent

_MOST_VALUES = 128
_LISTED_PER_INTEGER = 10  # at least
_GROWTH = 0.5  # of the network, by the terms that its rows gain


def listed(network: Network) -> tuple[Network, Listing] | None:
    """None unless all can be. The result needs to be restricted."""
    integers, linears = network.integers, network.linears
    sizes, numbers = integers.high - integers.low + 1, linears.values == NUMBER
    if not 0 < len(sizes) * _LISTED_PER_INTEGER <= network.size or sizes.max() > _MOST_VALUES:
        return None
    if not all(natives.implied for natives in network.natives.values()):
        return None
    own = np.where(numbers, linears.variables - network.size, 0)
    terms = np.where(numbers, sizes[own], 1)
    weight = np.abs(linears.coefficients).astype(float) @ terms.astype(float) ** 2
    if terms.sum() - len(terms) > _GROWTH * extent(network) or weight > 2**59:
        return None
    item = owners(starts(terms))
    values = spans(np.maximum(linears.values, 0), terms)
    rows = Rows(
        starts(terms)[linears.starts],
        linears.variables[item],
        values,
        linears.coefficients[item] * np.where(numbers[item], values, 1),
        linears.bounds - sums(linears.coefficients * integers.low[own] * numbers, linears.starts),
        np.arange(len(linears.starts)),
        np.full(len(linears.bounds), network.top, network.unary.dtype),
    )
    each = Integers._make(field.repeat(sizes) for field in integers)
    costs = np.abs(each.slopes) * distances(each, spans(integers.low, sizes))
    larger = replace(
        network,
        domains=np.append(network.domains, sizes),
        unary=np.append(network.unary, np.minimum(costs, network.top)),
        rows=both_rows(network.rows, rows),
        integers=NO_INTEGERS,
        linears=NO_LINEARS,
        natives={},
    )
    return larger, Listing(integers.low)
