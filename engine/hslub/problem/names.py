"""What people call a problem's variables and values."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from hslub.problem.dates import dated, undated
from hslub.problem.errors import InputError
from hslub.problem.formulas import Formula, evaluate, variables_of
from hslub.problem.quoting import quoted

Label = int | str
"""A value as its user knows it."""
Name = Any
"""A variable as its user knows it: text, a date, or a tuple of these and integers."""
Labels = Sequence[Label] | None
"""A variable's values. Without any, they are the integers from 0."""


DEEPEST_NAME = 4
"""How deep tuples may be nested in a name."""
_NUMERAL = re.compile(r"[+-]?\d+(\.\d*)?")


class Named:
    """What a builder's variable is to the rest: it may stand for its name or its index."""

    __slots__ = ()
    text: str
    index: int


class Unnamed(tuple[str, ...]):
    """The names v0, v1 and so on, which a .cfn file gives to values that have none."""

    __slots__ = ()


class TupleName(str):
    """A name that was given as a tuple. As text, ("ann", 3) is (ann,3)."""

    parts: tuple[Any, ...]

    @classmethod
    def of(cls, parts: tuple[Any, ...]) -> "TupleName":
        texts = (cls.of(p) if isinstance(p, tuple) else str(undated(p)) for p in parts)
        name = cls(f"({','.join(texts)})")
        name.parts = parts
        return name


class RuleName(str):
    """The name of one rule, which may be empty. Functions that share the object are that rule."""

    restate: Callable[[Any, Any], None] | None = None
    """Adds the rule to a ledger at a penalty, if its functions would not tell how."""


def given_name(name: str) -> Name:
    return name.parts if isinstance(name, TupleName) else dated(name)


def text_of(key: object) -> Any:
    """The text of a variable's name, or what is no such name as it is."""
    if isinstance(key, Named):
        return key.text
    return TupleName.of(key) if isinstance(key, tuple) else undated(key)


def own_labels(labels: Labels) -> Labels:
    """None also where the values only have a file's default names."""
    return None if isinstance(labels, Unnamed) else labels


def integer_of(given: object) -> int | None:
    """If it is one, in any type. pandas turns a column of integers into floats readily."""
    if isinstance(given, int | Integral | np.bool_):
        return int(given)
    return int(given) if isinstance(given, float | np.floating) and given.is_integer() else None


class ByName(dict[Name, Any]):
    """Values by their variables' names. A builder's variable serves as a key too."""

    def __missing__(self, key: object) -> Any:
        if (own := self._own(key)) is None:
            raise KeyError(key)
        return self[own]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or self._own(key) is not None

    def get(self, key: Name, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def _own(self, key: object) -> Name:
        """A date may come as another type than it was given in, or as its text."""
        key = given_name(key.text) if isinstance(key, Named) else key
        if super().__contains__(key):
            return key
        own = self._undated.get(undated(key))
        return own if super().__contains__(own) else None

    @cached_property
    def _undated(self) -> dict[Name, Name]:
        return {undated(name): name for name in self}


class ByIndex(tuple[int, ...]):
    """Value indices, in the order of the variables. A builder's variable serves as an index too."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(key.index if isinstance(key, Named) else key)


class Derived(NamedTuple):
    """A quantity that is no variable of the problem, but is shown with them: a constant plus each
    slope times its variable's value index, all over a denominator."""

    name: str
    constant: int
    slopes: Sequence[tuple[int, int]]
    denominator: int

    @property
    def scope(self) -> set[int]:
        return {variable for variable, _ in self.slopes}

    def value(self, solution: Sequence[int]) -> int | Decimal:
        total = self.constant + sum(slope * solution[x] for x, slope in self.slopes)
        top, bottom = Fraction(total, self.denominator).as_integer_ratio()
        return top if bottom == 1 else Decimal(top) / bottom


class Defined(NamedTuple):
    """A variable of a model, which the problem does without since it follows from others."""

    name: str
    formula: Formula
    low: int
    high: int
    words: Sequence[Label] = ()  # for its values from `low`
    present: Formula = 1  # 0 where an optional variable is absent

    @property
    def scope(self) -> set[int]:
        return variables_of([self.formula, self.present])

    def value(self, solution: Sequence[int]) -> Label:
        if not evaluate(self.present, solution):
            return "<>"
        number = evaluate(self.formula, solution)
        return self.words[number - self.low] if 0 <= number - self.low < len(self.words) else number


class Names(NamedTuple):
    variables: tuple[str, ...] | None = None
    values: tuple[Labels, ...] | None = None
    derived: tuple[Derived | Defined, ...] = ()
    hidden: range = range(0)  # variables that its user never stated, and is not shown
    order: Sequence[int] = ()  # of a model's declarations, with ~place for one that is derived

    def shown(self, variables: int) -> Sequence[int]:
        first, last = range(self.hidden.start), range(self.hidden.stop, variables)
        return [*first, *last] if first and last else first or last

    def listed(self, variables: int) -> Sequence[int]:
        """Those that are shown and the derived ones, which are numbered after the variables."""
        if not (self.derived or self.order):
            return self.shown(variables)
        every = [*self.shown(variables), *range(variables, variables + len(self.derived))]
        return [*dict.fromkeys([*(x if x >= 0 else variables + ~x for x in self.order), *every])]

    def members(self, variables: int) -> Iterator[tuple[str, int | Derived | Defined]]:
        """The `listed` ones, with their names."""
        for x in self.listed(variables):
            own = self.derived[x - variables] if x >= variables else None
            yield (own.name, own) if own else (self.variable(x), x)

    def standing_in(self, each: Derived | Defined) -> str:
        """Why one of the derived cannot be used as a variable."""
        own = [quoted(self.variable(x)) for x in sorted(each.scope)[:3]]
        if not own:
            return f"{quoted(each.name)} is fixed at {each.value(())} by its model"
        return f"{quoted(each.name)} only follows from other variables, such as {', '.join(own)}"

    def variable(self, variable: int) -> str:
        return self.variables[variable] if self.variables else f"x{variable}"

    def labels(self, variable: int) -> Labels:
        return self.values[variable] if self.values else None

    def label(self, variable: int, value: int) -> Label:
        labels = own_labels(self.labels(variable))
        return value if labels is None else labels[value]

    def assignment(self, solution: Sequence[int]) -> dict[Name, Any]:
        return ByName(
            (given_name(name), dated(self.label(x, solution[x])))
            if isinstance(x, int)
            else (name, x.value(solution))
            for name, x in self.members(len(solution))
        )


class Domain:
    """One variable's values, to look them up. Those that came as a set are not `ordered`."""

    def __init__(self, size: int, labels: Labels, *, ordered: bool = True) -> None:
        self.size, self.labels, self.ordered = size, labels, ordered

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

    @property
    def is_binary(self) -> bool:
        return self.size <= 2 and {*self.values} <= {0, 1}

    def has_values_of(self, other: "Domain") -> bool:
        same_size = other.size == self.size
        return other.values == self.values or (same_size and [*other.values] == [*self.values])

    def position(self, label: object) -> int | None:
        """Of one of `values`."""
        label = undated(label)
        if (key := label if isinstance(label, str) else integer_of(label)) is None:
            return None
        if isinstance(values := self.values, range):
            return values.index(key) if isinstance(key, int) and key in values else None
        return self._positions.get(key)

    def find(self, key: object) -> int | None:
        """As `position`, but where no value could be taken for a number, an int is a position."""
        if isinstance(key := undated(key), str):
            return None if isinstance(self.labels, range) else self._positions.get(key)
        if isinstance(key, bool | np.bool_) or not self._goes_by_position:
            return self.position(key)
        return int(key) if isinstance(key, Integral) and 0 <= int(key) < self.size else None

    def advice(self, key: object) -> str:
        """The end of a message that there is no such value, if it has one that looks the same."""
        twin = int(key) if isinstance(key, str) and key.isdecimal() else str(key)
        return "" if self.position(twin) is None else f"; write {twin!r}"

    def require_order(self) -> None:
        if not self.ordered:
            cause = "these go by the order of a variable's values, and a set of values has none"
            raise InputError(f"{cause}: give add_variable a list")

    @cached_property
    def _positions(self) -> dict[Label, int]:
        return {label: position for position, label in enumerate(self.labels or ())}

    @cached_property
    def _goes_by_position(self) -> bool:
        values = self.values
        return self.ordered and all(
            isinstance(v, str) and not _NUMERAL.fullmatch(v) for v in values
        )
