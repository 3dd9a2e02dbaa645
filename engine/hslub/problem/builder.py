"""Building a problem in code."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hslub.problem import limits, signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.problem import Problem
from hslub.problem.quoting import printable, quoted
from hslub.problem.units import Units

Key = str | int
"""A variable or a value, by name or by index."""
Cost = int | float | Decimal
_EXACT_IN_FLOATS = 2**49


class ProblemBuilder:
    """Collects variables and cost functions. A mistake raises InputError and adds nothing.

    Costs may have either sign, and an infinite one forbids. They are whole numbers unless
    `decimals` is set, in which case they are rounded to that many decimals.
    """

    def __init__(self, name: str = "problem", *, maximize: bool = False, decimals: int = 0) -> None:
        if not isinstance(decimals, int) or not 0 <= decimals <= limits.MOST_DECIMALS:
            raise InputError(f"decimals must be from 0 to {limits.MOST_DECIMALS}, not {decimals!r}")
        self._name = printable(name)
        self._maximize = maximize
        self._decimals = decimals
        self._scale: int = (-1 if maximize else 1) * 10**decimals
        self._variables: dict[str, int] = {}
        self._domains: list[int] = []
        self._values: list[dict[str, int]] = []
        self._functions: list[Function] = []
        self._offset = 0
        self._bodies = tables.Bodies()

    def add_variable(self, name: str, values: int | Sequence[str]) -> int:
        """Add a variable with that many values, or with named ones. Returns its index."""
        if not _is_name(name):
            raise InputError(f"a variable's name must be trimmed, printable text, not {name!r}")
        if name in self._variables:
            raise InputError(f"two variables are named {quoted(name)}")
        names: list[str] = []
        if isinstance(values, int | np.integer):
            size = int(values)
        elif isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{quoted(name)} needs a number of values or a list of their names")
        else:
            names = [_value_name(name, value) for value in values]
            if (size := len(names)) != len(set(names)):
                raise InputError(f"variable {quoted(name)} has two values of the same name")
        if fault := limits.domain_fault(size):
            raise InputError(f"{fault} (variable {quoted(name)})")
        self._variables[name] = len(self._domains)
        self._domains.append(size)
        self._values.append({value: index for index, value in enumerate(names)})
        return self._variables[name]

    def add_table(self, scope: Sequence[Key], costs: ArrayLike, *, name: str = "") -> None:
        """Add every cost, as an array with one axis for each variable of the scope."""
        variables, shape = self._scope(scope)
        # Lists keep their Python numbers: one infinity would turn large integers into floats.
        try:
            array = np.asarray(costs, dtype=None if isinstance(costs, np.ndarray) else object)
        except ValueError:
            raise InputError(f"the table's rows differ in shape: its scope needs {shape}") from None
        if array.shape != shape:
            raise InputError(f"the table has shape {array.shape}, but its scope needs {shape}")
        self._add(variables, tables.full(shape, self._costs(array.ravel())), name)

    def add_sparse_table(
        self,
        scope: Sequence[Key],
        costs: Mapping[tuple[Key, ...], Cost],
        *,
        default: Cost = 0,
        name: str = "",
    ) -> None:
        """Add the costs of some tuples of values; all others cost `default`."""
        variables, shape = self._scope(scope)
        rows = {self._row(variables, row): self._cost(cost) for row, cost in costs.items()}
        if len(rows) < len(costs):
            raise InputError("a tuple is listed twice, by names and by indices")
        self._add_rows(variables, shape, rows, self._cost(default), name)

    def allow(
        self, scope: Sequence[Key], tuples: Iterable[Sequence[Key]], *, name: str = ""
    ) -> None:
        """Add a hard constraint: the scope must take one of these tuples of values."""
        variables, shape = self._scope(scope)
        rows = {self._row(variables, row): 0 for row in tuples}
        self._add_rows(variables, shape, rows, signed.INFINITE, name)

    def forbid(
        self, scope: Sequence[Key], tuples: Iterable[Sequence[Key]], *, name: str = ""
    ) -> None:
        """Add a hard constraint: the scope must take none of these tuples of values."""
        variables, shape = self._scope(scope)
        rows = {self._row(variables, row): signed.INFINITE for row in tuples}
        self._add_rows(variables, shape, rows, 0, name)

    def build(self) -> Problem:
        """The problem so far. Later additions do not change it."""
        if fault := limits.domains_fault(self._domains):
            raise InputError(fault)
        return Problem(
            self._name,
            tuple(self._domains),
            tuple(self._functions),
            units=Units(self._decimals, self._offset, self._maximize),
            variable_names=tuple(self._variables),
            value_names=tuple(tuple(names) or None for names in self._values),
        )

    def _add(self, variables: tuple[int, ...], body: tables.Body, name: str) -> None:
        body, shift = signed.shifted(body)
        self._functions.append(tables.function(variables, body, printable(name)))
        self._offset += shift

    def _add_rows(
        self,
        variables: tuple[int, ...],
        shape: tuple[int, ...],
        rows: dict[tuple[int, ...], int],
        default: int,
        name: str,
    ) -> None:
        self._add(variables, self._bodies.from_rows(shape, default, rows), name)

    def _scope(self, scope: Sequence[Key]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Its variables and their domain sizes."""
        variables = []
        for key in _items(scope, "a scope must be a list of variables"):
            if (variable := _index(key, self._variables, len(self._domains))) is None:
                raise InputError(f"there is no variable {key!r}")
            variables.append(variable)
        if len(set(variables)) < len(variables):
            raise InputError(f"a variable is repeated in the scope {scope!r}")
        return tuple(variables), tuple(self._domains[variable] for variable in variables)

    def _row(self, variables: tuple[int, ...], row: Sequence[Key]) -> tuple[int, ...]:
        expected = f"a tuple must have a value for each of {len(variables)} variables"
        if len(keys := _items(row, expected)) != len(variables):
            raise InputError(f"{expected}, not {row!r}")
        values = []
        for variable, key in zip(variables, keys, strict=True):
            if (value := _index(key, self._values[variable], self._domains[variable])) is None:
                name = quoted(list(self._variables)[variable])
                raise InputError(f"variable {name} has no value {key!r}")
            values.append(value)
        return tuple(values)

    def _costs(self, flat: NDArray[np.generic]) -> NDArray[np.int64]:
        if flat.dtype.kind in "biuf":
            reals = flat.astype(np.float64)
            infinite = np.isinf(reals) if self._maximize else reals == math.inf
            scaled = np.where(infinite, 0, reals) * self._scale
            whole = np.rint(scaled)
            if (np.abs(scaled) < _EXACT_IN_FLOATS).all() and (
                self._decimals or (whole == scaled).all()
            ):
                return np.where(infinite, signed.INFINITE, whole.astype(np.int64))
        return np.array([self._cost(cost) for cost in flat.tolist()], dtype=np.int64)

    def _cost(self, cost: object) -> int:
        """Scaled, and signed so as to be minimised."""
        if isinstance(cost, Integral | np.bool_):
            exact = Fraction(int(cost))
        elif not isinstance(cost, Real | Decimal) or str(cost).lower().endswith("nan"):
            raise InputError(f"a cost must be a number, not {cost!r}")
        elif cost == math.inf or (cost == -math.inf and self._maximize):
            return signed.INFINITE
        elif cost == -math.inf:
            raise InputError("a cost cannot be -inf when minimising: inf forbids")
        else:
            exact = Fraction(str(cost))
        if not self._decimals and exact.denominator != 1:
            raise InputError(f"the cost {cost} is not whole: give ProblemBuilder some decimals")
        if abs(scaled := round(exact * self._scale)) > limits.LARGEST_COST:
            raise InputError(f"the cost {cost} is not below 2^63 once its decimals are counted")
        return scaled


def _items(keys: Sequence[Key], expected: str) -> list[Key]:
    if isinstance(keys, str | set | frozenset) or not isinstance(keys, Iterable):
        raise InputError(f"{expected}, not {keys!r}")
    return list(keys)


def _index(key: Key, names: Mapping[str, int], size: int) -> int | None:
    if isinstance(key, str):
        return names.get(key)
    try:
        index = operator.index(key)
    except TypeError:
        return None
    return index if 0 <= index < size else None


def _is_name(name: object) -> bool:
    return isinstance(name, str) and name.isprintable() and name == name.strip() != ""


def _value_name(variable: str, value: object) -> str:
    """One that starts with a digit could not be told from an index in a solution file."""
    if not _is_name(value) or str(value)[0].isdigit():
        cause = "a value's name must be trimmed, printable text that starts with no digit"
        raise InputError(f"{cause}, not {value!r} (variable {quoted(variable)})")
    return str(value)
