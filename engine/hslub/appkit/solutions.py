"""Solution files."""

from hslub.formats.solutions import read_solution, write_solution

__all__ = ["read_solution", "write_solution"]
