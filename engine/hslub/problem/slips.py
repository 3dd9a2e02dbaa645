"""Warnings about calls to the builder that are legal, but seldom what their author meant."""

import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from hslub.problem.errors import InputError


class Computed(int):
    """The result of arithmetic on a handle: an index, though a value was perhaps meant."""

    __slots__ = ()

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        """As a plain int, so that a pickle needs nothing of hslub."""
        return int, (int(self),)


def _computing(operation: Callable[..., int]) -> Any:
    def method(*operands: int) -> int:
        result = operation(*operands)
        return result if result is NotImplemented else Computed(result)

    return method


for _name in "add", "radd", "sub", "rsub", "mul", "rmul", "neg", "invert":
    setattr(Computed, f"__{_name}__", _computing(getattr(int, f"__{_name}__")))


class Handle(Computed):
    """A variable's index as `add_variable` returns it: an int that can be told from a number."""

    __slots__ = ()


def refuse_arithmetic(given: object) -> None:
    if type(given) is Computed:
        raise InputError(
            "arithmetic on a variable's handle works on its index, not on its value: write "
            "[x, 3] for x + 3, {x: 2} for 2 * x, and (b, 0) for the condition that b is false"
        )


def warn(text: str) -> None:
    """The warning points at the line that called into hslub."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("hslub."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


def warn_if_handle(given: object, role: str) -> None:
    if type(given) is Handle:
        warn(
            f"a variable was given as {role}, and is taken as its index, {given}. To compare "
            'variables, write add_linear({x: 1, y: -1}, "<=", 0); if you mean the index, int(x)'
        )


def is_truth_value(cost: object) -> bool:
    return isinstance(cost, bool | np.bool_)


def warn_of_truth_values(maximize: bool) -> None:
    effect = "earns 1, and False is still allowed" if maximize else "costs 1, so False is preferred"
    warn(
        f"these costs are all True or False: True {effect}. For a constraint, write "
        "0 if condition else math.inf; if you mean 1 and 0, int(condition)"
    )
