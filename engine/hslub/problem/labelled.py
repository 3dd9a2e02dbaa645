"""pandas objects, whose items go by their labels and not by their order.

Labels that only count from 0 are those that pandas gives to a plain list, so they may be taken as
an order. pandas is never imported here: if the user has not, there are no such objects.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hslub.problem.dates import undated
from hslub.problem.errors import InputError
from hslub.problem.names import Domain, Name


def is_series(given: object) -> bool:
    return isinstance(given, getattr(sys.modules.get("pandas"), "Series", ()))


def is_frame(given: object) -> bool:
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def has_labels(given: Any) -> bool:
    """Whether it is a dict, or a Series whose labels say more than its order."""
    return isinstance(given, Mapping) or (is_series(given) and not _counts(given.index))


def as_dict(given: Any) -> Mapping[Any, Any]:
    if isinstance(given, Mapping):
        return given
    _require_distinct(given.index)
    return dict(given.items())


def aligned(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Lists that describe the same items. If any has labels, all get the order of that one."""
    first = next((role for role, given in columns.items() if has_labels(given)), None)
    if first is None:
        return dict(columns)
    keys, ordered = as_dict(columns[first]).keys(), {}
    for role, given in columns.items():
        if not (isinstance(given, Mapping) or is_series(given)):
            raise InputError(
                f"the {first} have labels, but the {role} have none to match them by: give both "
                "with labels, or both as lists in one order, as with .to_list()"
            )
        if strays := [*(own := as_dict(given)).keys() ^ keys]:
            cause = f"the {first} and the {role} are matched by label"
            raise InputError(f"{cause}, and only one of them has {min(strays, key=repr)!r}")
        ordered[role] = [own[key] for key in keys]
    return ordered


def table(given: Any, names: Sequence[Name], domains: Sequence[Domain]) -> NDArray[Any] | None:
    """A Series or a DataFrame as an array with an axis for each variable, in the order of its
    values. None if it has only an order to go by."""
    axes = [*given.axes]
    if is_frame(given) and len(domains) == 1 == given.shape[1]:
        return table(given.iloc[:, 0], names, domains)
    for axis in axes:
        _require_distinct(axis)
    levels = [axis.get_level_values(k) for axis in axes for k in range(axis.nlevels)]
    if len(levels) != len(domains):
        cause = f"the table has {len(levels)} levels of labels, and the scope {len(domains)}"
        raise InputError(f"{cause} variables: give it a level for each, or pass .to_numpy()")
    order = _variables_of(levels, names, domains)
    if all(map(_counts, axes)) and not all(map(_covers, levels, (domains[x] for x in order))):
        return None
    places = [_places(level, names[x], domains[x]) for level, x in zip(levels, order, strict=True)]
    if is_frame(given):
        rows = axes[0].nlevels
        places = [own[:, None] if k < rows else own[None, :] for k, own in enumerate(places)]
    cells = np.broadcast_arrays(*(places[order.index(x)] for x in range(len(domains))))
    wanted, shape = np.logical_and.reduce([own >= 0 for own in cells]), [d.size for d in domains]
    if wanted.sum() < np.prod(shape, dtype=object):
        cause = "the table lacks some combinations of the scope's values"
        raise InputError(f"{cause}: for a default cost, use add_sparse_table")
    array = np.empty(shape, object)
    array[tuple(own[wanted] for own in cells)] = given.to_numpy(object)[wanted]
    return array


def by_tuples(series: Any, names: Sequence[Name]) -> dict[tuple[Any, ...], Any]:
    """Its items, each by a tuple of labels. Levels that are named as the variables go by name."""
    if len(names) > 1 and sorted(map(repr, series.index.names)) == sorted(map(repr, names)):
        series = series.reorder_levels([series.index.names.index(name) for name in names])
    return {k if isinstance(k, tuple) else (k,): cost for k, cost in as_dict(series).items()}


def rows(frame: Any, names: Sequence[Name]) -> Iterable[Sequence[Any]]:
    """A DataFrame's rows, with a column for each of these variables."""
    _require_distinct(frame.columns)
    columns = [*frame.columns]
    if all(name in columns for name in names):
        frame = frame.iloc[:, [columns.index(name) for name in names]]
    elif not _counts(frame.columns):
        missing = next(name for name in names if name not in columns)
        cause = f"the frame's columns are matched by the variables' names, and none is {missing!r}"
        raise InputError(f"{cause}: rename them, or pass .to_numpy() to go by their order")
    found: Iterable[Sequence[Any]] = frame.itertuples(index=False, name=None)
    return found


def _variables_of(levels: list[Any], names: Sequence[Name], domains: Sequence[Domain]) -> list[int]:
    """Each level's variable: by its name, or the other way round if only that fits the labels."""
    titles, order = [level.name for level in levels], [*range(len(levels))]
    if all(name in titles for name in names):
        return [names.index(title) for title in titles]
    misplaced = any(title in names and title != names[k] for k, title in enumerate(titles))
    fits, reversed_fits = (all(map(_covers, levels, own)) for own in (domains, domains[::-1]))
    if len(levels) == 2 and (misplaced or (reversed_fits and not fits)):
        return order[::-1]
    if misplaced:
        raise InputError("some levels are named as variables, in another order: name them all so")
    return order


def _places(level: Any, name: Name, domain: Domain) -> NDArray[np.int64]:
    """The position of each label among a variable's values; -1 if it is none of them."""
    if _covers(level, domain):
        found = (domain.position(label) for label in level)
        return np.array([-1 if position is None else position for position in found], np.int64)
    if _counts(level) and len(level) == domain.size:
        domain.require_order()
        return np.arange(domain.size)
    labels = {*map(undated, level)}
    missing = next(value for value in domain.values if value not in labels)
    cause = f"the table is matched by label, and has none for the value {missing!r} of {name!r}"
    raise InputError(f"{cause}: add it, or pass .to_numpy() to go by the order")


def _covers(level: Any, domain: Domain) -> bool:
    return domain.size <= len(level) and {*map(undated, level)}.issuperset(domain.values)


def _counts(index: Any) -> bool:
    return bool(index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index))))


def _require_distinct(index: Any) -> None:
    if not index.is_unique:
        repeated = index[index.duplicated()].tolist()[0]
        raise InputError(f"items are matched by label, but the label {repeated!r} is repeated")
