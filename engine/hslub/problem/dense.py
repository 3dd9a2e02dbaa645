"""Every cost of a scope, from a user's array or function, in one flat list."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import product, starmap
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hslub.problem import labelled, limits
from hslub.problem.costs import Costs, costs_of
from hslub.problem.dates import dated
from hslub.problem.errors import InputError
from hslub.problem.expressions import Variable


def from_array(given: ArrayLike, scope: Sequence[Variable], *, maximize: bool) -> Costs:
    domains, shape = [each.domain for each in scope], tuple([each.domain.size for each in scope])
    is_labelled = labelled.is_series(given) or labelled.is_frame(given)
    array = labelled.table(given, [each.name for each in scope], domains) if is_labelled else None
    if array is None:
        _refuse_nested(given, len(shape))
        for domain in domains:
            domain.require_order()
        # Lists keep their Python numbers: one infinity would turn large integers into floats.
        try:
            array = np.asarray(given, dtype=None if isinstance(given, np.ndarray) else object)
        except ValueError:
            raise InputError(f"the table's rows differ in shape: its scope needs {shape}") from None
    if array.shape != shape:
        raise InputError(f"the table has shape {array.shape}, but its scope needs {shape}")
    refuse_truth_values(flat := array.ravel())
    return costs_of(flat, maximize=maximize)


def from_function(
    function: Callable[..., object], scope: Sequence[Variable], *, maximize: bool
) -> Costs:
    refuse_truth_values(found := _results(function, scope))
    try:
        return costs_of(found, maximize=maximize)
    except InputError:
        for values, cost in zip(_tuples(scope), found, strict=True):
            try:
                costs_of([cost], maximize=maximize)
            except InputError as error:
                raise InputError(f"{error.cause} (at the values {values!r})") from None
        raise


def from_predicate(
    predicate: Callable[..., object], scope: Sequence[Variable]
) -> NDArray[np.bool_]:
    found = _results(predicate, scope)
    if not {*map(type, found)} <= {bool, np.bool_}:
        for values, answer in zip(_tuples(scope), found, strict=True):
            if not isinstance(answer, Integral | np.bool_) or answer not in (0, 1):
                cause = f"a predicate must return True or False, not {answer!r}"
                raise InputError(f"{cause} (at the values {values!r})")
    return np.array(found, bool)


def refuse_truth_values(costs: Sequence[object] | NDArray[Any]) -> None:
    if len(costs) and all(isinstance(cost, bool | np.bool_) for cost in costs):
        raise InputError(
            "these costs are all True or False, so True could mean allowed, or a cost of 1: for a "
            "rule use require or allow, and for a cost write int(condition)"
        )


def _tuples(scope: Sequence[Variable]) -> Iterator[tuple[Any, ...]]:
    return product(*(map(dated, variable.domain.values) for variable in scope))


def _results(function: Callable[..., object], scope: Sequence[Variable]) -> list[object]:
    if (size := math.prod(variable.domain.size for variable in scope)) > limits.MOST_CALLS:
        raise InputError(
            f"a function of {size:,} tuples is past the limit of {limits.MOST_CALLS:,}"
        )
    return [*starmap(function, _tuples(scope))]


def _refuse_nested(given: object, depth: int) -> None:
    """What NumPy would drop in making one array of it: masks, and labels."""
    masked = sys.modules.get("numpy.ma")  # otherwise there is no mask, and importing it is slow
    if masked and masked.is_masked(given):
        cause = "a masked entry could be forbidden, or free"
        raise InputError(f"{cause}: say which, as in costs.filled(np.inf) or costs.filled(0)")
    if labelled.has_labels(given):
        cause = "a table's rows go by the order of the values, so they cannot have labels"
        raise InputError(f"{cause}: pass one DataFrame, or give a dict to add_sparse_table")
    if isinstance(given, list | tuple) and depth:
        for part in given:
            if not isinstance(part, int | float):
                _refuse_nested(part, depth - 1)
