"""How large a network is, for techniques whose set-up and steps depend on that."""

from hslub.network.network import Network

_LARGE, _HUGE = 1_000_000, 10_000_000  # costs and literals
_PER_VARIABLE = 15  # a variable, or a term of a native, takes as much memory as so many of those


def is_large(network: Network) -> bool:
    """Whether each technique's copy of it takes 20 to 100 MB or more, and up to a second."""
    return footprint(network) >= _LARGE


def is_huge(network: Network) -> bool:
    """Whether one learning oracle takes about half a gigabyte or more."""
    return footprint(network) >= _HUGE


def footprint(network: Network) -> int:
    """What a copy of it takes, in costs and literals."""
    own = [natives.operands for natives in network.natives.values() if not natives.implied]
    terms = sum(len(operands.values) for operands in own)
    return extent(network) + _PER_VARIABLE * (network.variables + terms)


def extent(network: Network) -> int:
    """The number of its costs and literals."""
    parts = network.unary, network.tables.costs, network.clauses.values, network.rows.values
    return sum(map(len, parts)) + len(network.integers.low) + len(network.linears.values)
