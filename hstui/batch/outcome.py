"""What is known about one instance of a batch."""

from dataclasses import dataclass, field, replace
from typing import Self

from hslub import Reason
from hslub.appkit import Value

ERROR = "error"
BAD_INPUT = "bad input"


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """Each one replaces the last. It has a `reason` once the instance is over."""

    state: str = "waiting"  # then starting, reading, presolving, solving; at last the row's status
    reason: str | None = None
    lower: Value | None = None
    upper: Value | None = None
    cost: Value | None = None
    proof: str = ""
    solution: tuple[int, ...] | None = field(default=None, repr=False)
    seconds: float | None = None
    cores: int | None = None
    sha256: str = ""
    message: str = ""

    def failed(self, message: str, reason: str = Reason.FAILED.value) -> Self:
        """Ended by an error, with the bounds and the solution found until then."""
        return replace(self, state=ERROR, reason=reason, message=message)
