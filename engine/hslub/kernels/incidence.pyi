from hslub.kernels.arrays import Ints, Tables

def by_key(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """A stable sort of keys below `count`: where each key's run starts, and the order."""

def strides(tables: Tables, domains: Ints) -> Ints:
    """For each variable of each scope, how far apart its values are in the table."""

def components(starts: Ints, variables: Ints, count: int) -> Ints:
    """For each variable, the first one that these scopes connect it to."""
