"""What the learning kernel can tell without search: it propagates, and tries each value once."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Ints, Tables, both_tables
from hslub.kernels.learning.probing import Prober
from hslub.network.clausal import ClausalForm
from hslub.network.integers import narrowed
from hslub.network.levels import Levels
from hslub.network.loading import load
from hslub.network.network import Network

_WORK = 500_000  # between two ticks
_SLICES = 6


def probed(network: Network, tick: Callable[[], None]) -> Network:
    """With the same solutions. Values that fail are forbidden, the integers' ranges are narrower,
    and a table ties each pair of Booleans that turned out to be equivalent."""
    form = ClausalForm(network, Levels(network))
    solver = load(form, tick)
    prober = Prober(solver, np.ones(form.value_count, bool))
    for _ in range(_SLICES):
        tick()
        if prober.run(_WORK):
            break
    low, high = solver.ends()
    if solver.refuted:
        return replace(network, constant=network.top)
    columns, positive = np.abs(form.value_literals) - 1, form.value_literals > 0
    unary = network.unary.copy()
    unary[np.where(positive, high[columns] == 0, low[columns] == 1)] = network.top
    own = slice(form.count, form.columns)
    integers, paid = narrowed(network.integers, low[own], high[own])
    return replace(
        network,
        unary=unary,
        tables=both_tables(network.tables, _ties(form, prober.equivalents)),
        integers=integers,
        constant=min(network.constant + paid, network.top),
    )


def _ties(form: ClausalForm, equivalents: Ints) -> Tables:
    network = form.network
    variables = np.full(len(equivalents) + 1, -1)  # by literal
    booleans = np.flatnonzero(network.domains == 2)
    variables[form.value_literals[network.first[booleans] + 1]] = booleans
    pairs = np.column_stack((variables[1:], variables[np.abs(equivalents)]))
    found = (pairs >= 0).all(axis=1)
    same, count = equivalents[found] > 0, int(found.sum())
    costs = np.zeros((count, 4), network.unary.dtype)
    costs[np.column_stack((~same, same, same, ~same))] = network.top
    scopes = np.sort(pairs[found]).ravel()
    return Tables(2 * np.arange(count + 1), scopes, 4 * np.arange(count), costs.ravel())
