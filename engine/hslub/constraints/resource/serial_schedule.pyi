from hslub.kernels.arrays import Ints
from hslub.kernels.learning.solver import Solver

class SerialSchedule:
    """`edges` has where each resource's tasks begin, `tasks` their four operands, `jobs` the job of
    each, and `limits` the operands of the capacities."""

    def __init__(
        self, solver: Solver, edges: Ints, tasks: Ints, jobs: Ints, limits: Ints
    ) -> None: ...
    def clear(self, backwards: bool) -> None:
        """Begin a schedule. The solver must have just entered a subproblem."""

    def place(self, jobs: Ints) -> bool:
        """Fix these in turn. False if one has no place."""

    def place_by_end(self, jobs: Ints) -> bool:
        """As `place`, but each time the one that can end first. It sorts `jobs` so."""
