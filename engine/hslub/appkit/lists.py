"""Lists of solutions, as a checkpoint holds them."""

from hslub.solving.ranking.shelf import stored_solutions

__all__ = ["stored_solutions"]
