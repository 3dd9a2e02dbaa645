"""How large a network is, for techniques whose set-up and steps depend on that."""

from hslub.network.network import Network

LARGE = 1_000_000
"""From this extent on, each copy of a network takes about 100 MB, and a second to encode."""


def extent(network: Network) -> int:
    """The number of its costs and literals."""
    parts = network.unary, network.tables.costs, network.clauses.values, network.rows.values
    return sum(map(len, parts)) + len(network.integers.low) + len(network.linears.values)
