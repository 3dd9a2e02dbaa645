"""What people call a problem's variables and values."""

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

Label = int | str
"""A value as its user knows it."""
Name = Any
"""A variable as its user knows it: text, or a tuple of text, integers and such tuples."""
Labels = Sequence[Label] | None
"""A variable's values. Without any, they are the integers from 0."""


DEEPEST_NAME = 4
"""How deep tuples may be nested in a name."""


class Unnamed(tuple[str, ...]):
    """The names v0, v1 and so on, which a .cfn file gives to values that have none."""

    __slots__ = ()


class TupleName(str):
    """A name that was given as a tuple. As text, ("ann", 3) is (ann,3)."""

    parts: tuple[Any, ...]

    @classmethod
    def of(cls, parts: tuple[Any, ...]) -> "TupleName":
        texts = (cls.of(part) if isinstance(part, tuple) else str(part) for part in parts)
        name = cls(f"({','.join(texts)})")
        name.parts = parts
        return name


def given_name(name: str) -> Name:
    return name.parts if isinstance(name, TupleName) else name


def own_labels(labels: Labels) -> Labels:
    """None also where the values only have a file's default names."""
    return None if isinstance(labels, Unnamed) else labels


class Names(NamedTuple):
    variables: tuple[str, ...] | None = None
    values: tuple[Labels, ...] | None = None

    def variable(self, variable: int) -> str:
        return self.variables[variable] if self.variables else f"x{variable}"

    def labels(self, variable: int) -> Labels:
        return self.values[variable] if self.values else None

    def label(self, variable: int, value: int) -> Label:
        labels = own_labels(self.labels(variable))
        return value if labels is None else labels[value]

    def assignment(self, solution: Sequence[int]) -> dict[Name, Label]:
        return {given_name(self.variable(x)): self.label(x, v) for x, v in enumerate(solution)}


class Domain:
    """One variable's values, to look them up."""

    def __init__(self, size: int, labels: Labels) -> None:
        self.size, self.labels = size, labels

    @property
    def values(self) -> Sequence[Label]:
        return own_labels(self.labels) or range(self.size)

    @cached_property
    def numbers(self) -> Sequence[int] | None:
        """Its values if all are integers, and as a range if they are evenly spaced."""
        if isinstance(values := self.values, range):
            return values
        if len(numbers := [label for label in values if isinstance(label, int)]) < self.size:
            return None
        step = numbers[1] - numbers[0] if self.size > 1 else 1
        even = range(numbers[0], numbers[0] + step * self.size, step)
        return even if numbers == list(even) else numbers

    def position(self, label: Label) -> int | None:
        """Of one of `values`."""
        if isinstance(values := self.values, range):
            return values.index(label) if isinstance(label, int) and label in values else None
        return self._positions.get(label)

    def find(self, key: Any) -> int | None:
        """As `position`, but where no value is an integer, an integer is a position."""
        if isinstance(key, str):
            return None if isinstance(self.labels, range) else self._positions.get(key)
        try:
            number = int(key if isinstance(key, np.bool_) else operator.index(key))
        except TypeError:
            return None
        if self._has_integers:
            return self.position(number)
        return number if 0 <= number < self.size else None

    @cached_property
    def _positions(self) -> dict[Label, int]:
        return {label: position for position, label in enumerate(self.labels or ())}

    @cached_property
    def _has_integers(self) -> bool:
        return any(isinstance(label, int) for label in self.labels or ())
