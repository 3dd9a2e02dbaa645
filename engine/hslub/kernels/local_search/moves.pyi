from typing import TypedDict

from hslub.kernels.local_search.scores import Scores

class Move(TypedDict):
    variable: int
    value: int
    violation: float
    cost: float

class Moves(Scores):
    def changes(self, variable: int) -> list[Move]:
        """Its moves to each other value. An integer has at most one, towards its cheap end."""
