"""Solution files."""

from hslub.formats.solutions import Ranking, read_solution, read_values, write_solution
from hslub.formats.solutions.writing import is_grid, main_grid

__all__ = ["Ranking", "is_grid", "main_grid", "read_solution", "read_values", "write_solution"]
