"""What a MiniZinc or XCSP3 model says beyond its constraints and its objective."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from hslub.problem.formulas import Formula

PICKS = ("input_order", "first_fail", "anti_first_fail", "smallest", "largest")


class Strategy(NamedTuple):
    """An order in which to decide some variables."""

    variables: Sequence[int]
    offsets: Sequence[int]  # each one's least value
    pick: int  # a place in PICKS
    descending: bool  # the largest value is tried first
    halving: bool  # a range is split in the middle


class Output(NamedTuple):
    """A variable or an array of a FlatZinc file, as a solver is to print it."""

    name: str
    axes: Sequence[Sequence[int]] | None  # the first and last index of each
    boolean: bool
    cells: Sequence[Formula]


class Modelled(NamedTuple):
    language: str  # "flatzinc" or "xcsp3"
    optimises: bool
    outputs: Sequence[Output] = ()
    script: str = ""  # MiniZinc's .ozn, which makes the model's own output of those
    start: Sequence[Sequence[int]] = ()  # variables, each with a value index
    strategies: Sequence[Strategy] = ()
    caveats: Mapping[str, str] = {}  # by status, what a proof of it rests on

    @classmethod
    def restored(cls, fields: Sequence[Any]) -> "Modelled":
        own = cls(*fields)
        outputs = [Output(*each) for each in own.outputs]
        return own._replace(outputs=outputs, strategies=[Strategy(*s) for s in own.strategies])
