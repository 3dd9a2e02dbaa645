"""A network as blocks of variables, each joined to those after it by only a few others."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import (
    NO_INTEGERS,
    NO_LINEARS,
    Clauses,
    Ints,
    Mask,
    Tables,
    both_clauses,
    both_tables,
    lengths,
    runs,
    some_clauses,
    some_rows,
    some_tables,
    starts,
)
from hslub.kernels.incidence import components
from hslub.network.network import Network
from hslub.network.postsolve import Restriction
from hslub.network.presolve.clusters import min_fill_clusters
from hslub.network.rebuild import restrict

_MOST_TUPLES = 100  # of a separator; the block is solved once for each
_SMALLEST_BLOCK = 8
_MOST_VARIABLES, _MOST_ITEMS = 400, 20_000  # in all scopes, for a decomposition to be sought
_WIDEST = 60


class Block(NamedTuple):
    variables: Ints
    separator: Ints  # the variables of later blocks that it depends on


def blocks_of(network: Network, tick: Callable[[], None]) -> list[Block]:
    """Its components, smallest first; in a small network, cut further at narrow separators."""
    edges, members = network.scopes
    labels = components(edges, members, network.size)
    sizes = np.bincount(labels, minlength=network.size)
    if (
        network.size > _MOST_VARIABLES
        or len(members) > _MOST_ITEMS
        or lengths(edges).max() > _WIDEST
    ):
        order = np.lexsort((labels, sizes[labels]))
        return [Block(own, order[:0]) for own in runs(order, np.sort(sizes[sizes > 0]))]
    scopes = runs(members.tolist(), lengths(edges))
    clusters = dict(min_fill_clusters(network.size, scopes, tick))
    ranks = {variable: rank for rank, variable in enumerate(clusters)}
    pending, blocks = {variable: [variable] for variable in clusters}, []
    for variable, cluster in clusters.items():
        own, separator = pending.pop(variable), sorted(cluster - {variable})
        parent = min(separator, key=ranks.__getitem__, default=None)
        if parent is None or (
            len(own) >= _SMALLEST_BLOCK
            and len(clusters[parent]) > len(separator)
            and math.prod(network.domains[separator].tolist()) <= _MOST_TUPLES
        ):
            blocks.append(Block(np.sort(own), np.array(separator, np.int64)))
        else:
            pending[parent] += own
    return sorted(
        blocks, key=lambda block: (sizes[labels[block.variables[0]]], labels[block.variables[0]])
    )


def split_off(network: Network, block: Block) -> tuple[Network, Restriction, Network]:
    """The block's functions over it and its separator, the way back, and the other functions."""
    inside = np.zeros(network.size, bool)
    inside[block.variables] = True
    own = network.touching(inside)
    inside[block.separator] = True
    return *_on(_only(network, own), inside), _only(network, ~own)


def within(network: Network, region: Mask) -> tuple[Network, Restriction]:
    """The functions that have no variable outside a region."""
    return _on(_only(network, ~network.touching(~region)), region)


def _only(network: Network, functions: Mask) -> Network:
    own, chosen, clauses, rows = np.split(
        functions, [network.size, network.first_clause, network.first_row]
    )
    return replace(
        network,
        unary=network.unary * own[network.owner],
        tables=some_tables(network.tables, chosen),
        clauses=some_clauses(network.clauses, clauses),
        rows=some_rows(network.rows, rows),
    )


def _on(network: Network, variables: Mask) -> tuple[Network, Restriction]:
    alive = variables[network.owner]
    alive[network.first] = True
    return restrict(network, alive)


def with_table(network: Network, scope: Ints, costs: Ints) -> Network:
    table = Tables(starts([len(scope)]), scope, np.zeros(1, np.int64), costs)
    return replace(network, tables=both_tables(network.tables, table))


def listed_part(network: Network) -> Network:
    """Without the integers and the natives. No solution costs more in it."""
    return replace(network, integers=NO_INTEGERS, linears=NO_LINEARS, natives={})


def beside_integers(network: Network) -> Mask:
    """Which listed variables are in a function that `listed_part` leaves out."""
    return network.members(np.arange(network.functions) >= network.first_integer)[: network.size]


def with_nogood(network: Network, variables: Ints, values: Ints, cost: int) -> Network:
    """It costs so much more if these variables all take these values."""
    literals = variables, values, np.zeros(len(values), bool)
    clause = Clauses(starts([len(values)]), *literals, np.array([cost]))
    larger = replace(network, clauses=both_clauses(network.clauses, clause))
    return restrict(larger, np.ones(len(network.unary), bool))[0]
