"""How a keyword declares its parameters, once for reading and writing both formats."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from hslub.problem.errors import InputError
from hslub.problem.intension.base import Call, Intension


class Scalar(Enum):
    INTEGER = "an integer"
    NATURAL = "an integer of 0 or more"
    COST = "a cost"
    VARIABLE = "a variable"
    VALUE = "a value"
    FUNCTIONS = "functions in brackets"


@dataclass(frozen=True, slots=True)
class Choice:
    words: tuple[str, ...]

    @property
    def value(self) -> str:
        return " or ".join(self.words)


@dataclass(frozen=True, slots=True)
class Many:
    item: Kind
    per_variable: bool = False  # one item for each variable of the scope, so .wcsp has no count


Kind = Scalar | Choice | Many | tuple["Kind", ...]


@dataclass(frozen=True, slots=True)
class Entry:
    make: Callable[[Call], Intension]
    kinds: Mapping[str, Kind]  # by .cfn tag, in the order of both formats
    version: int = 1  # of our .cfn, that added it; toulbar2 has only those of version 1

    def fields(self, params: Mapping[str, Any]) -> Iterator[tuple[str, Kind]]:
        """A reader fills `params` as it goes, since the metric shapes later ones."""
        for tag, kind in self.kinds.items():
            yield tag, _PRICED.get((params.get("metric"), tag), kind)

    def build(self, call: Call) -> Intension:
        if not call.scope:
            raise InputError("its scope is empty")
        return self.make(call)


DUMPED_STATE = dict.fromkeys(("knapsackp", "knapsackv"), ("deltacosts", "lb", "assigneddeltas"))
"""What toulbar2 1.4.0.3 writes after these keywords' parameters: the costs that it has moved."""
MOVED_COSTS = "its cost shifts, which are internal to toulbar2, must all be 0"

INTEGER, NATURAL, COST, VARIABLE, VALUE, FUNCTIONS = Scalar
SHAPES = "lin quad hard"
VALUES, SHIFTS = Many(VALUE), Many((VALUE, INTEGER))
NUMBERS, TERMS = Many((VARIABLE, INTEGER)), Many((VARIABLE, VALUE, INTEGER))
OPERAND = (INTEGER, NUMBERS, TERMS)
CONDITION = Many((VARIABLE, VALUE))
_PRICED: dict[tuple[str | None, str], Kind] = {
    ("wdec", "bounds"): Many((VALUE, NATURAL, NATURAL, COST, COST)),
    ("weight", "terminals"): Many((NATURAL, VALUE, COST)),
    ("weight", "non_terminals"): Many((NATURAL, NATURAL, NATURAL, COST)),
}


def entry(
    make: Callable[[Call], Intension], metrics: str = "", version: int = 1, **kinds: Kind
) -> Entry:
    soft: dict[str, Kind] = {"metric": Choice(tuple(metrics.split())), "cost": COST}
    return Entry(make, soft | kinds if metrics else kinds, version)
