"""How large a network is, for techniques whose steps depend on that."""

from hslub.network.network import Network


def extent(network: Network) -> int:
    """The number of its costs and literals."""
    parts = network.unary, network.tables.costs, network.clauses.values, network.rows.values
    return sum(map(len, parts)) + len(network.integers.low) + len(network.linears.values)
