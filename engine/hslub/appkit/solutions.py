"""Solution files."""

from hslub.formats.solutions import Ranking, read_solution, read_values, write_solution
from hslub.formats.solutions.writing import as_modelled, named_values, require_writable

__all__ = [
    "Ranking",
    "as_modelled",
    "named_values",
    "read_solution",
    "read_values",
    "require_writable",
    "write_solution",
]
