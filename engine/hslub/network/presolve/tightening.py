"""Linears and integers made as small as the integers' ranges allow."""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import (
    NUMBER,
    Integers,
    Ints,
    Linears,
    Mask,
    Rows,
    both_rows,
    lengths,
    owners,
    some_linears,
    starts,
    sums,
)
from hslub.network.integers import narrowed
from hslub.network.network import Network
from hslub.network.postsolve import Settling
from hslub.network.rows import groups, linear_ranges


def tightened(network: Network) -> tuple[Network, Settling]:
    """Linears that cannot fail go, and so do the integers that have one value, or one best value.
    A linear that has no integer left becomes a row. The result needs to be restricted."""
    network = _with_best_values(_with_least_coefficients(network))
    low, high = network.integers[:2]
    step = Settling(low, np.flatnonzero(low < high))
    numbers = np.append(np.arange(network.size), network.size + (low < high).cumsum() - 1)
    fixed = np.append(np.full(network.size, -1), np.where(low < high, -1, low))
    natives, hopeless = {}, False
    for kind, own in network.natives.items():
        operands = _without(own.operands, fixed, numbers)
        natives[kind], broken = replace(own, operands=operands).without_settled()
        hopeless |= broken
    linears = _without(network.linears, fixed, numbers)
    numeric = sums(linears.values == NUMBER, linears.starts) > 0
    rest, count = some_linears(linears, ~numeric), int((~numeric).sum())
    rows = Rows(*rest, np.arange(count + 1), np.full(count, network.top, network.unary.dtype))
    smaller = replace(
        network,
        rows=both_rows(network.rows, rows),
        integers=Integers._make(field[step.kept] for field in network.integers),
        linears=some_linears(linears, numeric),
        natives={kind: own for kind, own in natives.items() if len(own)},
        constant=network.top if hopeless else network.constant,
    )
    return smaller, step


def _with_least_coefficients(network: Network) -> Network:
    """A value need add no more than the most by which its row can fall short."""
    needed = -linear_ranges(network.linears, network)[0]
    linears, needed = some_linears(network.linears, needed > 0), needed[needed > 0]
    items = lengths(groups(linears))
    alone = (items == 1).repeat(items) & (linears.values != NUMBER)
    most = needed[owners(linears.starts)]
    clipped = np.where(alone, np.clip(linears.coefficients, -most, most), linears.coefficients)
    bounds = linears.bounds + sums(np.maximum(clipped - linears.coefficients, 0), linears.starts)
    return replace(network, linears=linears._replace(coefficients=clipped, bounds=bounds))


def _with_best_values(network: Network) -> Network:
    """An integer goes to an end of its range if neither its cost nor any constraint minds."""
    (low, high, slopes, _), linears = network.integers, network.linears
    minds_rising, minds_falling = np.zeros((2, network.variables), bool)
    minds_rising[linears.variables[linears.coefficients < 0]] = True
    minds_falling[linears.variables[linears.coefficients > 0]] = True
    for natives in network.natives.values():
        minds_rising[natives.operands.variables] = minds_falling[natives.operands.variables] = True
    falls: Mask = ~minds_falling[network.size :] & (slopes >= 0)
    rises: Mask = ~minds_rising[network.size :] & (slopes <= 0) & ~falls
    ends = np.where(rises, high, low), np.where(falls, low, high)
    return replace(network, integers=narrowed(network.integers, *ends)[0])


def _without(linears: Linears, fixed: Ints, numbers: Ints) -> Linears:
    """By variable, `fixed` has its value or -1, and `numbers` its new number."""
    kept = (values := fixed[linears.variables]) < 0
    bounds = linears.bounds - sums(linears.coefficients * values * ~kept, linears.starts)
    items = numbers[linears.variables[kept]], linears.values[kept], linears.coefficients[kept]
    return Linears(starts(kept)[linears.starts], *items, bounds)
