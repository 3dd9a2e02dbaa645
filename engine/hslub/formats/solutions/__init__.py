"""Solution files: our three exports, and what toulbar2 and MaxSAT solvers write."""

from hslub.formats.solutions.reading import read_solution
from hslub.formats.solutions.writing import write_solution

__all__ = ["read_solution", "write_solution"]
