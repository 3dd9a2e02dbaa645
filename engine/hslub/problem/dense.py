"""Every cost of a scope, from a user's array or function, as one flat array of signed costs."""

import math
import sys
from collections.abc import Callable, Sequence
from itertools import product, starmap
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hslub.problem import limits, slips
from hslub.problem.errors import InputError
from hslub.problem.names import Label
from hslub.problem.scale import Cost, Scale
from hslub.problem.signed import INFINITE


def from_array(costs: ArrayLike, shape: tuple[int, ...], scale: Scale) -> NDArray[np.int64]:
    """A masked entry forbids its tuple."""
    # Lists keep their Python numbers: one infinity would turn large integers into floats.
    try:
        array = np.asarray(costs, dtype=None if isinstance(costs, np.ndarray) else object)
    except ValueError:
        raise InputError(f"the table's rows differ in shape: its scope needs {shape}") from None
    if array.shape != shape:
        raise InputError(f"the table has shape {array.shape}, but its scope needs {shape}")
    masked = np.zeros(shape, np.bool_)
    if "numpy.ma" in sys.modules:  # otherwise there is no masked array, and importing it is slow
        _copy_masks(costs, masked)
    if not masked.any():
        return _scaled(array.ravel(), scale)
    flat = np.full(array.size, INFINITE, np.int64)
    flat[~masked.ravel()] = _scaled(array[~masked], scale)
    slips.warn(
        "the table's masked entries are taken as forbidden. To say what they cost, pass "
        "np.where(costs.mask, cost, costs), where a cost of np.inf forbids"
    )
    return flat


def from_function(
    function: Callable[..., Cost], domains: Sequence[Sequence[Label]], scale: Scale
) -> NDArray[np.int64]:
    found = _results(function, domains)
    try:
        costs = np.fromiter(map(scale.one, found), np.int64, len(found))
    except InputError:
        for values, cost in zip(product(*domains), found, strict=True):
            try:
                scale.one(cost)
            except InputError as error:
                raise InputError(f"{error.cause} (at the values {values!r})") from None
        raise
    if all(map(slips.is_truth_value, found)):
        slips.warn_of_truth_values(scale.maximize)
    return costs


def from_predicate(
    predicate: Callable[..., object], domains: Sequence[Sequence[Label]], cost: int
) -> NDArray[np.int64]:
    """`cost` wherever it is false."""
    found = _results(predicate, domains)
    if not {*map(type, found)} <= {bool, np.bool_}:
        for values, answer in zip(product(*domains), found, strict=True):
            if not isinstance(answer, Integral | np.bool_) or answer not in (0, 1):
                cause = f"a predicate must return True or False, not {answer!r}"
                raise InputError(f"{cause} (at the values {values!r})")
    return np.where(np.array(found, bool), 0, np.int64(cost))


def _results(function: Callable[..., object], domains: Sequence[Sequence[Label]]) -> list[object]:
    if (size := math.prod(map(len, domains))) > limits.MOST_CALLS:
        raise InputError(
            f"a function of {size:,} tuples is past the limit of {limits.MOST_CALLS:,}"
        )
    return [*starmap(function, product(*domains))]


def _scaled(flat: NDArray[np.generic], scale: Scale) -> NDArray[np.int64]:
    if flat.size and (flat.dtype == np.bool_ or all(map(slips.is_truth_value, flat))):
        slips.warn_of_truth_values(scale.maximize)
    return scale.many(flat)


def _copy_masks(costs: object, into: NDArray[np.bool_]) -> None:
    """From a masked array, or from those inside nested lists."""
    if isinstance(costs, np.ma.MaskedArray):
        into[...] = np.ma.getmaskarray(costs)
    elif isinstance(costs, list | tuple) and into.ndim:
        for at, part in enumerate(costs):
            if not isinstance(part, int | float):
                _copy_masks(part, into[at, ...])
