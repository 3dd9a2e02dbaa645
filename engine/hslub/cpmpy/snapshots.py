"""Expressions as they were when they were added.

They are translated only at a solve, and CPMpy keeps the lists and arrays that its caller gave it,
which the caller may have filled with something else by then.
"""

import copy
import operator
from typing import Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import Element, FloatSum
from cpmpy.expressions.variables import _NumVarImpl

_UNCHANGING = _NumVarImpl, int, np.integer


class Snapshots:
    """What has not changed since its last snapshot gets the same one, so that it stays shared."""

    def __init__(self) -> None:
        self._taken: dict[int, tuple[Any, Any]] = {}  # by identity, which holding it preserves

    def of(self, item: Any) -> Any:
        if isinstance(item, _UNCHANGING):
            return item
        if isinstance(item, np.ndarray):
            return self._of_array(item)
        if isinstance(item, FloatSum):
            return FloatSum(np.array(item.coeffs), [*item.vars], item.const)
        if not isinstance(item, Expression | list | tuple):
            return item
        given = item.args if isinstance(item, Expression) else item
        if (
            isinstance(item, Element)
            and isinstance(given[0], list)
            and {*map(type, given[0])} == {np.int64}
        ):
            given = np.array(given[0]), given[1]  # which CPMpy's passes need not look into
        parts = [*map(self.of, given)]
        if isinstance(given, tuple) and _same(parts, given):
            return item
        earlier = self._earlier(item)
        if earlier is not None and _same(parts, getattr(earlier, "args", earlier)):
            return earlier
        if not isinstance(item, Expression):
            return self._keep(item, tuple(parts) if isinstance(item, tuple) else parts)
        (twin := copy.copy(item)).update_args(parts)
        return self._keep(item, twin)

    def _of_array(self, array: Any) -> Any:
        earlier = self._earlier(array)
        known = earlier is not None and earlier.shape == array.shape
        if array.dtype != object:
            same = known and np.array_equal(earlier, array)
            return earlier if same else self._keep(array, array.copy())
        parts = [*map(self.of, array.flat)]
        if known and _same(parts, [*earlier.flat]):
            return earlier
        twin = array.copy()
        for place, part in enumerate(parts):
            twin.flat[place] = part
        return self._keep(array, twin)

    def _earlier(self, item: object) -> Any:
        return self._taken.get(id(item), (None, None))[1]

    def _keep(self, item: object, snapshot: Any) -> Any:
        self._taken[id(item)] = item, snapshot
        return snapshot


def _same(parts: Any, others: Any) -> bool:
    return len(parts) == len(others) and all(map(operator.is_, parts, others))
