"""The global constraints that a network holds whole. Each kind has a subclass in its folder."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, starmap
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from hslub.kernels.arrays import (
    Ints,
    Linears,
    Mask,
    Matrix,
    both_linears,
    joined,
    lengths,
    some_linears,
    starts,
)
from hslub.network.integers import linear_sums
from hslub.problem.constraint_folders import module_of

if TYPE_CHECKING:
    from hslub.kernels.learning.row_source import RowSource
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer
    from hslub.network.network import Network


@dataclass(frozen=True, eq=False)
class Natives(ABC):
    """All the constraints of one kind. Each is hard, and its operands are linear sums.

    So renaming, storing and loading them are the same for every kind.
    """

    starts: Ints  # of each constraint's operands
    operands: Linears  # each is the sum of its items, less its bound
    fields: Ints  # operand, field -> a further number, as the kind defines it
    numbers: Ints  # one for each constraint, likewise

    implied: ClassVar[bool] = False
    """Whether other functions say all that these do, so that a technique may ignore them."""

    @abstractmethod
    def broken(self, values: Ints) -> Mask:
        """Which constraints do not hold, given the value of each operand."""

    @abstractmethod
    def post(self, solver: "Solver", operands: Ints) -> None:
        """Add the propagators. `operands` has the solver's view, scale and offset for each."""

    def relaxation(self, low: Ints, high: Ints) -> Matrix | None:
        """Rows that every solution keeps, with the operands as columns, given their ranges."""
        return None

    def row_sources(self, operands: Ints) -> list["RowSource"]:
        """What separates further rows. `operands` are as in `post`."""
        return []

    def scorers(self) -> list["Scorer"]:
        """One for each constraint, for the local searches. A kind has none if changing one
        variable at a time cannot mend it."""
        raise NotImplementedError

    @property
    def has_scorers(self) -> bool:
        return type(self).scorers is not Natives.scorers

    def neighbourhood(
        self, network: "Network", incumbent: Ints, part: float, random: "np.random.Generator"
    ) -> Mask:
        """The listed variables to solve again, about this part of them. Few kinds know any."""
        raise NotImplementedError

    @property
    def has_neighbourhoods(self) -> bool:
        return type(self).neighbourhood is not Natives.neighbourhood

    def __len__(self) -> int:
        return len(self.numbers)

    def each(self) -> Iterator[tuple[slice, int]]:
        """Each constraint's operands, and its number."""
        return zip(
            starmap(slice, pairwise(self.starts.tolist())), self.numbers.tolist(), strict=True
        )

    @property
    def scopes(self) -> tuple[Ints, Ints]:
        return self.operands.starts[self.starts], self.operands.variables

    def broken_by(self, assignment: Ints) -> Mask:
        return self.broken(linear_sums(self.operands, assignment) - self.operands.bounds)

    def without_settled(self) -> tuple[Self, bool]:
        """Without those that have no variable left; and whether one of them is broken."""
        if (open_ := lengths(self.scopes[0]) > 0).all():
            return self, False
        return self._some(open_), bool(self._some(~open_).broken_by(np.zeros(0, np.int64)).any())

    def plus(self, other: "Natives") -> Self:
        return type(self)(
            starts(joined([lengths(self.starts), lengths(other.starts)])),
            both_linears(self.operands, other.operands),
            np.concatenate((self.fields, other.fields)),
            np.concatenate((self.numbers, other.numbers)),
        )

    def _some(self, chosen: Mask) -> Self:
        kept = chosen.repeat(sizes := lengths(self.starts))
        operands = some_linears(self.operands, kept)
        return type(self)(starts(sizes[chosen]), operands, self.fields[kept], self.numbers[chosen])


def natives_of(kind: str) -> type[Natives]:
    """Raises KeyError if there is no such kind."""
    found: type[Natives] = module_of(kind, "native").NATIVES
    return found
