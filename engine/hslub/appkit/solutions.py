"""Solution files."""

from hslub.formats.solutions import Ranking, read_solution, write_solution

__all__ = ["Ranking", "read_solution", "write_solution"]
