"""The root of a branch and cut, which is worked on again whenever the cutoff falls."""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from hslub import tuning
from hslub.kernels.search.branch_and_cut import BranchAndCut
from hslub.network.binary_program import BinaryProgram
from hslub.parallel.turn import Turn

Search = TypeVar("Search", bound=BranchAndCut)


class Root(Generic[Search]):
    """Once it has fixed many columns, the search restarts on a program without them."""

    def __init__(
        self,
        turn: Turn,
        make: Callable[[BinaryProgram, int], Search],
        prove: Callable[[int], object],
    ) -> None:
        replica, self._turn, self._make, self._prove = turn.replica, turn, make, prove
        self.relaxation = BinaryProgram.of(
            replica.form, replica.constraints(turn.tick), replica.cutoff
        )
        self.search = make(self.relaxation, replica.seed())
        self._cutoff: int | None = None  # that it is prepared for

    @property
    def is_prepared(self) -> bool:
        return self._cutoff == self._turn.replica.cutoff

    def cut_further(self, rounds: int) -> bool:
        """False if cuts have stopped gaining."""
        if gaining := self.search.cut_further(rounds):
            self._cutoff = None
        return gaining

    def prepared(self) -> Search:
        """The search, with its root solved and cut under the present cutoff."""
        turn, replica = self._turn, self._turn.replica
        while not self.is_prepared:
            cutoff = replica.cutoff
            if self.search.prepare(cutoff):
                self._cutoff = cutoff
            self._prove(min(self.search.bound, cutoff))
            lower, upper = self.search.ends
            free = np.flatnonzero(lower < upper)
            if replica.open and len(lower) - len(free) > max(
                tuning.Root.FIXED * len(lower), tuning.Root.FEWEST_FIXED
            ):
                self.relaxation = self.relaxation.within(lower, upper)
                old, self.search = self.search, self._make(self.relaxation, replica.seed())
                self.search.inherit(old, free)
                self._cutoff = None
            turn.tick("search")
        return self.search
