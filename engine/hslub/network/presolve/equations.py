"""Short equations as tables, for propagation.

An equation is held as two rows, and each is propagated alone. So 3a + 5b + 7c = 8 fixes nothing,
although it has only one solution. As one table, it loses every value that is in no solution.
"""

from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import both_tables, lengths, some_rows, sums
from hslub.kernels.presolve.clauses import extents
from hslub.kernels.presolve.tables import tabulated
from hslub.network.network import Network
from hslub.network.rebuild import normalise

_LARGEST_TABLE = 1024  # entries
_ALL_TABLES = 2_000_000


def with_equations_tabulated(network: Network) -> Network | None:
    """The same network with those tables added. None if it has no short equations."""
    rows = network.rows
    if len(rows.bounds) < 2:
        return None
    arities, entries = extents(rows.starts, rows.variables, network.domains)
    hard = (lengths(rows.offsets) == 1) & (rows.costs[rows.offsets[:-1]] >= network.top)
    distinct = np.diff(rows.variables, prepend=-1) != 0
    distinct[rows.starts[:-1]] = True
    scopes = sums(rows.variables * distinct, rows.starts)  # equal scopes have equal sums
    with_next = hard[:-1] & hard[1:] & (np.diff(scopes) == 0) & (np.diff(arities) == 0)
    chosen = (np.append(with_next, False) | np.append(False, with_next)) & (
        entries <= _LARGEST_TABLE
    )
    chosen &= (entries * chosen).cumsum() <= _ALL_TABLES
    if not chosen.any():
        return None
    tables = both_tables(network.tables, tabulated(some_rows(rows, chosen), network.domains))
    return normalise(replace(network, tables=tables))
