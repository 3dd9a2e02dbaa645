"""Lists of solutions, as a checkpoint holds them."""

from hslub.solving.ranking.distinct import chosen_variables
from hslub.solving.ranking.solution_list import stored_solutions

__all__ = ["chosen_variables", "stored_solutions"]
