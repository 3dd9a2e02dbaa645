from hslub.kernels.arrays import Clauses, Ints, Mask, Tables

def sole_tuples(tables: Tables, domains: Ints, costly: Mask) -> tuple[Ints, Ints]:
    """For each table, the position of its one `costly` entry, or -1 if it has not exactly one;
    and that entry's values, laid out as the tables' variables are."""

def add_pairs(clauses: Clauses, domains: Ints, offsets: Ints, costs: Ints, top: int) -> None:
    """Add each clause, which has two variables and is in normal form, to the table that begins at
    its offset in `costs`. That table's scope is sorted, and its sums stop at `top`."""
