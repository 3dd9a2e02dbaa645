import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Ints, Matrix

class Solver:
    """Column c is variable c + 1. A literal +x says that x reaches its bound, and -x that it does
    not. The bound is 1 unless one is given. A variable that is new to it is a Boolean."""

    guided: bool  # decisions follow the values preferred, not the last ones
    optimistic: bool  # a Boolean of the objective is first tried at its cheaper value
    in_order: bool  # the variables of `favour` are decided first, whatever their activity
    advised: bool  # and before those, the variables of `advise`
    branches_on_bounds: bool
    restart_unit: int  # conflicts, times Luby's sequence; 0 restarts when the glue rises
    checking: bool  # each reason of a propagator is put to its checker
    sharing: bool  # it keeps the root's bounds and its best clauses for `take_shared`
    guard: int  # a Boolean, or 0: constraints and objectives added now hold only if it is true
    decay: float  # of the activities, at each conflict

    def __init__(self, low: Ints, high: Ints) -> None: ...
    @property
    def count(self) -> int:
        """Of its variables."""

    @property
    def work(self) -> int: ...
    @property
    def conflicts(self) -> int: ...
    @property
    def least(self) -> int:
        """The objective with each of its columns at the cheaper end, as far as is proved outside
        any subproblem."""

    @property
    def refuted(self) -> bool:
        """Whatever the assumptions."""

    def add_columns(self, low: Ints, high: Ints) -> int:
        """Returns the number of the first."""

    def add(self, literals: list[int]) -> None: ...
    def add_clauses(
        self, literals: NDArray[np.int32], sizes: Ints, bounds: Ints | None = None
    ) -> None: ...
    def add_rows(self, rows: Matrix) -> None:
        """Not in a subproblem."""

    def group(self, firsts: Ints, sizes: Ints) -> None:
        """Runs of variables, in rising order, of which other constraints make exactly one hold.

        Until a conflict involves one, a decision on it says which of its run holds.
        """

    def advise(self, first: int, size: int, offset: int) -> None:
        """Add to a strategy a variable, or if `size` is not 0, so many Booleans for its values."""

    def end_strategy(self, pick: int, descending: bool, halving: bool) -> None: ...
    def favour(self, count: int) -> None:
        """Until conflicts say otherwise, decide so many first variables first, and in order."""

    def minimise(self, costs: Ints) -> None:
        """Set the objective. One that is to be replaced needs a guard, which is then made false.
        With a guard its total must be below 2^59."""

    def limit(self, most: int) -> None:
        """The objective is at most this, from now on or until the subproblem is left."""

    def assume(self, literals: Ints, bounds: Ints | None = None) -> None:
        """For the searches that follow."""

    def search(self, work: int, conflicts: int = ...) -> bool | None:
        """Whether there is a solution; None if either budget ran out. A later call carries on."""

    def descend(self, work: int, conflicts: int = ...) -> bool:
        """Search on past each solution, which becomes the preferred values and lowers the limit
        below its cost. Returns whether none is left within the limit."""

    @property
    def solutions(self) -> int:
        """How many `descend` has found."""

    def targets(self) -> Ints:
        """Each column's preferred value."""

    def require_a_saving(self) -> None:
        """From now on, some column costs less than at its preferred value."""

    def values(self) -> Ints:
        """Each column's value in the solution just found."""

    def ends(self) -> tuple[Ints, Ints]:
        """Each column's lower and upper bound, after propagation and before any decision."""

    def take_shared(self) -> bytes:
        """What it has kept for other solvers since the last call."""

    def add_shared(self, clauses: bytes) -> None:
        """From a solver that was loaded alike. They are added at the next restart."""

    def tidy(self) -> None:
        """Remove the constraints that can no longer fail. Not in a subproblem."""

    def failed(self) -> list[int]:
        """The places of the assumptions that the last refutation used."""

    def prefer(self, columns: Ints, values: Ints) -> None: ...
    def enter(self, columns: Ints, low: Ints, high: Ints) -> None:
        """Begin a subproblem, in which some columns have these bounds."""

    def leave(self) -> None:
        """End the subproblem, and forget what was added or learned in it."""
