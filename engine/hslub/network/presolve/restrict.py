"""Rebuild a network without some of its values."""

from collections.abc import Callable, Iterator

import numpy as np

from hslub.network.network import Block, Ints, Mask, Network, assemble, equal_rows, starts
from hslub.network.presolve.postsolve import Restriction
from hslub.network.translate import cap, split_clauses
from hslub.problem.functions import Clause


def restrict(
    network: Network, alive: Mask, tick: Callable[[], None]
) -> tuple[Network, Restriction]:
    """Keep the cells marked, at least one per variable. A variable left with one goes too."""
    sizes = np.add.reduceat(alive, network.first, dtype=np.int64)
    kept = sizes > 1
    number = np.cumsum(kept) - 1
    cells = np.flatnonzero(alive)
    values = cells - network.first[network.owner[cells]]
    begin = starts(sizes)[:-1]
    stays = np.repeat(kept, sizes)
    step = Restriction(values[begin], np.flatnonzero(kept), sizes[kept], values[stays])

    parts = []
    for block in network.blocks:
        tick()
        for shape, rows in equal_rows(sizes[block.scopes]):
            scopes = block.scopes[rows]
            if tuple(shape) == block.costs.shape[1:]:
                costs = block.costs[rows]
            else:
                index = [
                    block.along(axis, values[begin[scopes[:, axis], None] + np.arange(size)])
                    for axis, size in enumerate(shape)
                ]
                costs = block.costs[(block.along(0, rows[:, None]), *index)]
            axes = [axis for axis, size in enumerate(shape) if size > 1]
            costs = costs.reshape(len(rows), *(shape[axis] for axis in axes))
            parts.append(Block(number[scopes[:, axes]], costs))
    shortened = _clauses(network, alive, np.where(kept, number, -1))
    tables, clauses = split_clauses(shortened, step.domains.tolist(), tick)
    parts += [cap(block, network.top, network.unary.dtype) for block in tables]
    constant = network.constant + int(network.unary[cells[~stays]].sum())
    unary = network.unary[cells[stays]]
    return assemble(step.domains, unary, parts, clauses, constant, network.top), step


def _clauses(network: Network, alive: Mask, numbers: Ints) -> Iterator[Clause]:
    before: Ints = np.cumsum(alive, dtype=np.int64) - alive
    renamed = np.where(alive, before - before[network.first][network.owner], -1).tolist()
    first, number = network.first.tolist(), numbers.tolist()
    for clause in network.clauses:
        literals = []
        for variable, value, equal in clause.literals:
            value = renamed[first[variable] + value]
            if value >= 0 and number[variable] >= 0:
                literals.append((number[variable], value, equal))
            elif (value >= 0) == equal:
                break
        else:
            yield Clause(tuple(literals), clause.weight)
