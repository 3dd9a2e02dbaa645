"""The variables of a problem that is being built."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from hslub.problem import limits, slips
from hslub.problem.errors import InputError
from hslub.problem.names import DEEPEST_NAME, Domain, Label, Labels, Names, TupleName
from hslub.problem.quoting import quoted

Key = str | int | tuple[Any, ...]
"""A variable by name or by index, or one of its values."""
Scope = tuple[int, ...]


class Variables:
    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.domains: list[Domain] = []
        self._tuples: dict[tuple[Any, ...], int] = {}
        self._led_by_handle: set[int] = set()  # those whose tuple was given with a handle first

    @property
    def names(self) -> Names:
        return Names(tuple(self.indices), tuple(domain.labels for domain in self.domains))

    @property
    def in_ranges(self) -> int:
        """How many values are in ranges, which need no listing."""
        return sum(domain.size for domain in self.domains if isinstance(domain.values, range))

    def add(self, given: str | tuple[Any, ...], values: int | Iterable[Label]) -> int:
        if not isinstance(given, tuple) and not _is_name(given):
            raise InputError(f"a variable's name must be trimmed, printable text, not {given!r}")
        name = TupleName.of(_parts(given, given)) if isinstance(given, tuple) else str(given)
        if name in self.indices:
            raise InputError(f"two variables are named {quoted(name)}")
        labels: Labels = None
        if isinstance(values, Integral):
            slips.warn_if_handle(values, "a number of values")
            size = int(values)
        elif isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{quoted(name)} needs a number of values, or a list of them")
        elif isinstance(values, range):
            labels, size = values, len(values[: 2**62])
        else:
            labels = tuple(_label(name, value) for value in values)
            if (size := len(labels)) != len(set(map(str, labels))):
                raise InputError(f"variable {quoted(name)} has two values of the same name")
        if fault := limits.domain_fault(size, interval=not isinstance(labels, tuple)):
            raise InputError(f"{fault} (variable {quoted(name)})")
        if type(given[0]) is slips.Handle:
            self._led_by_handle.add(len(self.domains))
        return self.declare(name, Domain(size, labels))

    def declare(self, name: str, domain: Domain) -> int:
        self.indices[name] = len(self.domains)
        if isinstance(name, TupleName):
            self._tuples[name.parts] = len(self.domains)
        self.domains.append(domain)
        return self.indices[name]

    def find(self, key: Key) -> int:
        if isinstance(key, str) and key in self.indices:
            return self.indices[key]
        if isinstance(key, int | Integral) and 0 <= int(key) < len(self.domains):
            return int(key)
        if isinstance(key, tuple) and self.is_name(key):
            return self._tuples[key]
        raise InputError(f"there is no variable {key!r}")

    def is_name(self, key: tuple[Any, ...]) -> bool:
        try:
            return key in self._tuples
        except TypeError:  # it holds a list
            return False

    def is_pair(self, key: object) -> bool:
        """Whether it stands for (variable, value), rather than for a variable."""
        if not isinstance(key, tuple) or len(key) != 2:
            return False
        if not self.is_name(key):
            return True
        first, second = key
        if type(first) is slips.Handle:
            if self._tuples[key] not in self._led_by_handle:
                return True
        elif first not in self.indices and first not in self._tuples:
            return False
        if type(second) is slips.Handle or self.domains[self.find(first)].find(second) is None:
            return False
        cause = f"{key!r} is a variable's name, and also another variable with one of its values"
        raise InputError(f"{cause}: give the one that you mean by its handle, or rename it")

    def scope(self, keys: Iterable[Key], *, ordered: bool = True) -> Scope:
        """A set's variables come in the order that they were added. `ordered`: that matters."""
        if isinstance(keys, set | frozenset):
            keys = sorted(map(self.find, keys))
            if ordered and len(keys) > 1:
                slips.warn(
                    "a set has no order, so its variables are taken in the order that they were "
                    "added: give this scope as a list"
                )
        scope = tuple(map(self.find, listed(keys, "a scope must be a list of variables")))
        if len(set(scope)) < len(scope):
            raise InputError(f"a variable is repeated in the scope {keys!r}")
        return scope

    def shape(self, scope: Scope) -> tuple[int, ...]:
        return tuple([self.domains[variable].size for variable in scope])

    def value(self, variable: int, key: Key) -> int:
        slips.warn_if_handle(key, "a value")
        if (value := self.domains[variable].find(key)) is None:
            raise InputError(f"variable {self.quoted(variable)} has no value {key!r}")
        return value

    def row(self, scope: Scope, row: Sequence[Key]) -> tuple[int, ...]:
        expected = f"a tuple must have a value for each of {len(scope)} variables"
        if len(keys := listed(row, expected)) != len(scope):
            raise InputError(f"{expected}, not {row!r}")
        return tuple(map(self.value, scope, keys))

    def takers(self, scope: Scope, value: Label) -> list[tuple[int, int]]:
        """The variables of a scope that have a value, each with its position there."""
        slips.warn_if_handle(value, "a value")
        label = int(value) if isinstance(value, Integral | np.bool_) else value
        found = ((variable, self.domains[variable].position(label)) for variable in scope)
        if (pairs := [(variable, at) for variable, at in found if at is not None]) or not scope:
            return pairs
        raise InputError(f"no variable of the scope has the value {value!r}")

    def alike(self, scope: Scope) -> bool:
        """Whether each position stands for the same value in all of them."""
        distinct = {self.domains[variable].values for variable in scope}
        longest = max(distinct, key=len)
        return all(a == b for own in distinct for a, b in zip(own, longest, strict=False))

    def quoted(self, variable: int) -> str:
        return quoted(list(self.indices)[variable])


def listed(keys: Iterable[Any], expected: str) -> list[Any]:
    if isinstance(keys, str | set | frozenset) or not isinstance(keys, Iterable):
        raise InputError(f"{expected}, not {keys!r}")
    return list(keys)


def _is_name(name: object) -> bool:
    return isinstance(name, str) and name.isprintable() and name == name.strip() != ""


def _parts(name: tuple[Any, ...], whole: tuple[Any, ...], depth: int = 0) -> tuple[Any, ...]:
    """In Python's own types."""
    parts: list[Any] = []
    for part in name:
        if isinstance(part, tuple) and depth < DEEPEST_NAME:
            parts.append(_parts(part, whole, depth + 1))
        elif isinstance(part, int | Integral):
            parts.append(int(part))
        elif _is_name(part):
            parts.append(str(part))
    if not 0 < len(parts) == len(name):
        raise InputError(f"a tuple as a name must hold integers and printable text, not {whole!r}")
    return tuple(parts)


def _label(variable: str, value: object) -> Label:
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if not _is_name(value):
        cause = "a value must be an integer, or trimmed, printable text"
        raise InputError(f"{cause}, not {value!r} (variable {quoted(variable)})")
    return str(value)
