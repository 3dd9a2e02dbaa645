from hslub.kernels.arrays import Costs, Ints, Rows, Tables

def dearest(tables: Tables, domains: Ints) -> Ints:
    """Each table's largest cost, or 0 if that is more."""

def sliced(tables: Tables, domains: Ints, edges: Ints, values: Ints, numbers: Ints) -> Tables:
    """Only the values `values[edges[v]:edges[v + 1]]` of each variable v, now `numbers[v]`.

    A variable whose number is negative has one value, and leaves the scopes.
    """

def tabulated(rows: Rows, domains: Ints) -> Tables:
    """Each row as a table."""

def summed(
    tables: Tables, domains: Ints, unary: Costs, constant: int, top: int
) -> tuple[Tables, Costs, int]:
    """One table for each sorted scope of two or more variables, the unary costs, the constant.

    Least costs move to the constant, and tables left empty go. A negative cost in `tables` is
    forbidden. What is forbidden, or would bring the constant to `top`, becomes `top`.
    """
