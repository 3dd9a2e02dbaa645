from hslub.kernels.arrays import Clauses, Ints

def shortened(
    clauses: Clauses, first: Ints, renamed: Ints, numbers: Ints, domains: Ints
) -> Clauses:
    """Without the clauses that always hold, and the literals that never do or imply another.

    Value a of variable v becomes value `renamed[first[v] + a]` of `numbers[v]`, which has one of
    `domains`. A negative value was removed, and a negative variable has one value left. Each
    variable's literals become adjacent, and those of a two-valued one are `equal`.
    """

def extents(starts: Ints, variables: Ints, domains: Ints) -> tuple[Ints, Ints]:
    """Each function's number of variables, and its entries as a table, counted up to 2^30."""
