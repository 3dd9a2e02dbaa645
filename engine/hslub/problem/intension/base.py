"""What all functions in intension have in common."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Decomposition, Function
from hslub.problem.intension.gates import Amount, Gates


@dataclass(frozen=True, slots=True)
class Call:
    """One use of a keyword, as a file states it but with costs in the solver's units."""

    keyword: str
    scope: tuple[int, ...]
    sizes: tuple[int, ...]  # the domain size of each variable of the scope
    params: dict[str, Any]  # by their .cfn tags
    unit: int = 1  # the cost that the file writes as 1
    name: str = ""

    def by_variable(self, rows: Sequence[Sequence[int]]) -> dict[int, dict[int, int]]:
        """(variable, value, number) rows as a mapping for each variable that has any."""
        numbers, sizes = dict[int, dict[int, int]](), dict(zip(self.scope, self.sizes, strict=True))
        for variable, value, number in rows:
            _check_value(sizes, variable, value)
            if value in (own := numbers.setdefault(variable, {})):
                raise InputError(f"value {value} of variable {variable} is listed twice")
            own[value] = number
        return numbers


class Intension(Function):
    """Subclasses check their parameters on construction, and raise InputError."""

    stored_as = ""  # the class's name in checkpoints, if it has another now

    def __init__(self, call: Call) -> None:
        self.call = call
        self.scope = call.scope
        self.name = call.name or call.keyword
        self.sizes = dict(zip(call.scope, call.sizes, strict=True))
        self.top: Amount = math.inf  # the problem's upper bound, once the reader knows it

    def __repr__(self) -> str:
        """The same in every process: a checkpoint recognises its problem by it."""
        return f"{self.stored_as or type(self).__name__}({self.call!r})"

    @property
    def given_name(self) -> str:
        return self.call.name

    @abstractmethod
    def amount(self, assignment: Sequence[int]) -> Amount:
        """The cost by definition; infinite if forbidden."""

    @abstractmethod
    def encode(self, gates: Gates) -> None:
        """Add rows and clauses whose least cost is `amount`."""

    def cost(self, assignment: Sequence[int]) -> int:
        amount = self.amount(assignment)
        return FORBIDDEN if amount and amount >= self.top else int(amount)

    def decompose(self, into: Decomposition) -> None:
        self.encode(Gates(into, self.top))

    def check_value(self, variable: int, value: int) -> None:
        _check_value(self.sizes, variable, value)


def _check_value(sizes: dict[int, int], variable: int, value: int) -> None:
    if variable not in sizes:
        raise InputError(f"variable {variable} is not in the scope")
    if value >= (size := sizes[variable]):
        raise InputError(f"value {value} is out of range: variable {variable} has {size}, from 0")
