"""An expression over a few small variables, evaluated for all their values at once.

Tables are what the solver is best at. So a product, a look-up in a matrix or a distance between two
small variables becomes one, where a decomposition would need new variables.
"""

import math
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hslub.flattening.domains import Values
from hslub.flattening.terms import Leaf, Node
from hslub.problem.comparators import COMPARISONS

_MOST_ENTRIES = 1 << 14
_ENTRIES = {"!=": 4096, "==": 1024, "abs": 1024, "min": 256, "max": 256, "div": 256, "mod": 256}
_ENTRIES |= dict.fromkeys(("mul", "pow", "element"), _MOST_ENTRIES)
"""By operator, what it adds to the size up to which a table is the better translation."""
_ALONE = 32  # that size for one variable, under operators that are linear in pieces
_TERNARY = 64  # and for a constraint on three variables
_LARGEST = 1 << 40  # of any value on the way, so that none overflows

_Array = NDArray[np.int64]


class _Unfit(Exception):
    """The expression is not to be tabulated."""


def _checked(operation: Callable[..., Any], *arguments: _Array) -> Any:
    with np.errstate(all="ignore"):
        if not (np.abs(operation(*(each.astype(float) for each in arguments))) < _LARGEST).all():
            raise _Unfit
    return operation(*arguments)


def _remainder(a: _Array, b: _Array) -> Any:
    return _checked(np.fmod, a, b)


_OPERATIONS: dict[str, Callable[..., Any]] = COMPARISONS | {
    "abs": np.abs,
    "mul": lambda a, b: _checked(np.multiply, a, b),
    "div": lambda a, b: (a - _remainder(a, b)) // b,
    "mod": _remainder,
    "not": np.logical_not,
    "->": np.less_equal,
    **dict.fromkeys(("min", "and"), lambda *terms: reduce(np.minimum, terms)),
    **dict.fromkeys(("max", "or"), lambda *terms: reduce(np.maximum, terms)),
}


class Limits(NamedTuple):
    variables: int
    entries: int | None
    bonus: int  # times the entries that its operators are worth


def tabulated(
    expression: Any, definitions: Mapping[str, Any], values: Callable[[Any], Values], limits: Limits
) -> tuple[list[Any], _Array] | None:
    """Its variables and its value for each of their tuples, if a table suits it.

    `definitions` has the expressions that stand for some variables. `values` gives domains.
    """
    grid = _Grid(definitions, values, limits)
    try:
        grid.scan(expression)
        shape = [len(values(each)) for each in grid.variables.values()]
        most = min(grid.entries * limits.bonus, limits.entries or _MOST_ENTRIES, _MOST_ENTRIES)
        if len(shape) == 1 and grid.entries < _MOST_ENTRIES:
            most = min(most, _ALONE)
        elif len(shape) == 3 and limits.entries:
            most = min(most, _TERNARY)
        if not shape or math.prod(shape) > most:
            return None
        return [*grid.variables.values()], np.broadcast_to(grid.value(expression), shape)
    except (_Unfit, OverflowError):
        return None


class _Grid:
    def __init__(
        self, definitions: Mapping[str, Any], values: Callable[[Any], Values], limits: Limits
    ) -> None:
        self._definitions, self._values, self._limits = definitions, values, limits
        self.variables: dict[str, Any] = {}  # in the order of the axes
        self.entries = 0

    def scan(self, item: Any) -> None:
        if isinstance(item, Leaf):
            if item.name in self._definitions:
                self.scan(self._definitions[item.name])
            elif (own := self._values(item))[0] < own[-1]:
                self.variables[item.name] = item
                if len(self.variables) > self._limits.variables:
                    raise _Unfit
        elif isinstance(item, Node):
            if item.name not in _OPERATIONS and item.name not in ("sum", "pow", "element"):
                raise _Unfit
            if not self._is_plain(item):
                self.entries += _ENTRIES.get(item.name, 0)
            self.scan(item.args)
        elif isinstance(item, list | tuple) or (
            isinstance(item, np.ndarray) and item.dtype == object
        ):
            for each in getattr(item, "flat", item):
                if type(each) is not int:
                    self.scan(each)

    def _is_plain(self, item: Node) -> bool:
        """In a constraint, a variable compared with a number."""
        if item.name not in ("==", "!=") or not any(isinstance(each, int) for each in item.args):
            return False
        named = isinstance(left := item.args[0], Leaf) and left.name not in self._definitions
        return named and self._limits.entries is not None

    def value(self, item: Any) -> _Array:
        if isinstance(item, Leaf):
            return self._variable(item)
        if not isinstance(item, Node):
            return _constants(int(item))
        if item.name == "sum":
            pairs = zip(item.data, item.args, strict=True)
            found = sum(_checked(np.multiply, self.value(w), self.value(x)) for w, x in pairs)
        elif item.name == "pow":
            found = _checked(np.power, self.value(item.args[0]), self.value(item.data))
        elif item.name == "element":
            found = self._entry(item.args[0], [*map(self.value, item.args[1:])])
        else:
            found = _OPERATIONS[item.name](*map(self.value, item.args))
        return np.asarray(found, np.int64)

    def _variable(self, variable: Any) -> _Array:
        if variable.name in self._definitions:
            return self.value(self._definitions[variable.name])
        _constants([(values := self._values(variable))[0], values[-1]])
        shape = [-1 if name == variable.name else 1 for name in self.variables]
        return np.array(values, np.int64).reshape(shape)

    def _entry(self, array: Any, indices: list[_Array]) -> Any:
        for index, size in zip(indices, array.shape, strict=True):
            if index.min() < 0 or index.max() >= size:
                raise _Unfit
        if array.dtype != object:
            return _constants(array)[tuple(indices)]
        place = np.ravel_multi_index(np.broadcast_arrays(*indices), array.shape)
        return sum((place == at) * self.value(entry) for at, entry in enumerate(array.flat))


def _constants(given: Any) -> _Array:
    array = np.asarray(given)
    if not -_LARGEST < int(array.min()) <= int(array.max()) < _LARGEST:
        raise _Unfit
    return array.astype(np.int64, copy=False)
