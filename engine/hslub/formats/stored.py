"""A problem exactly as it is held, so that a run never has to read its file again.

docs/run-folder.md has the format.
"""

import hashlib
import io
import json
import math
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Clauses, Ints, Tables, joined
from hslub.problem.bulk import Bulk, Listing
from hslub.problem.dates import Date, DateText, dated
from hslub.problem.functions import MEMBERS, Clause, Function, SparseTable, Table
from hslub.problem.garbage import collector_paused
from hslub.problem.modelled import Modelled
from hslub.problem.names import Defined, Derived, Labels, Names, TupleName, Unnamed, given_name
from hslub.problem.problem import Problem
from hslub.problem.rule_spans import is_one_rule
from hslub.problem.units import Units
from hslub.problem.variables import name_of_rule


class Stored(NamedTuple):
    data: bytes
    fingerprint: str  # of all but its name and warnings


@collector_paused()
def store(problem: Problem) -> Stored:
    functions, arrays = problem.functions, list[NDArray[Any]]([problem.sizes])
    if isinstance(functions, Listing):
        kinds, (tables, clauses, functions) = functions.kinds, functions.bulk
        arrays += [np.frombuffer(kinds, np.uint8), *tables, *clauses]
    nested = (part for function in functions for part in _with_members(function))
    bodies = {id(each.costs): each.costs for each in nested if isinstance(each, Table)}
    sizes = np.cumsum([0, *(costs.size for costs in bodies.values())]).tolist()
    offsets = dict(zip(bodies, sizes, strict=False))
    arrays.append(joined(bodies.values()))
    content = {
        "arrays": len(arrays),
        "functions": [_record(function, offsets) for function in functions],
        "top": problem.top,
        "units": asdict(problem.units),
        "shifts": [pair for pair in problem.shifts.items() if pair[1]],
        "rounding_error": str(problem.rounding_error),
        **_name_fields(problem.names),
        **{name: getattr(problem, name) for name in ("digest", "variant", "narrowed", "unbounded")},
    }
    continued = [at for at, pair in enumerate(pairwise(functions), 1) if is_one_rule(*pair)]
    more: dict[str, object] = {
        "implied": problem.implied,
        "continued": continued,
        "modelled": problem.modelled,
    }
    more |= {"helpers": problem.helpers} if problem.modelled else {}
    content |= {name: own for name, own in more.items() if own}
    stream = io.BytesIO()
    stream.write(_line({"name": problem.name, "warnings": problem.warnings}))
    start = stream.tell()
    stream.write(_line(content))
    for array in arrays:
        np.save(stream, _narrowed(array), allow_pickle=False)
    whole = stream.getbuffer()
    return Stored(zlib.compress(whole, 1), hashlib.sha256(whole[start:]).hexdigest())


@collector_paused()
def restore(data: bytes) -> Problem:
    """Raises zlib.error if it is damaged."""
    stream = io.BytesIO(zlib.decompress(data))
    about, content = json.loads(stream.readline()), json.loads(stream.readline())
    arrays = (np.load(stream, allow_pickle=False) for _ in range(content["arrays"]))
    sizes, *listed, costs = (a if a.dtype == bool else a.astype(np.int64) for a in arrays)
    domains = tuple(sizes.tolist())
    for at in content.get("continued", ()):
        _join(*content["functions"][at - 1 : at + 1])
    others = [*_functions(content["functions"], domains, costs)]
    functions: Sequence[Function] = tuple(others)
    if listed:
        bulk = Bulk(Tables(*listed[1:5]), Clauses(*listed[5:]), others)
        functions = Listing(domains, listed[0].astype(np.uint8).tobytes(), bulk)
    return Problem(
        about["name"],
        domains,
        functions,
        content["top"],
        Units(**content["units"]),
        _names(content),
        dict(content["shifts"]),
        tuple(about["warnings"]),
        content["digest"],
        content["variant"],
        Decimal(content["rounding_error"]) or 0,
        tuple(content["narrowed"]),
        content["unbounded"],
        tuple(content.get("implied", ())),
        content.get("helpers", 0),
        Modelled.restored(content["modelled"]) if "modelled" in content else None,
    )


def _with_members(function: Function) -> Iterator[Function]:
    yield function
    for member in function.members:
        yield from _with_members(member)


def _join(before: list[Any], record: list[Any]) -> None:
    """Make the functions of two records one rule."""
    first, second = (6 if each[0] == "call" else 1 for each in (before, record))
    record[second] = before[first] = name_of_rule(before[first])


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record, separators=(",", ":"), default=_plain).encode() + b"\n"


def _plain(value: Any) -> Any:
    if isinstance(value, Date):
        return {"date": DateText.of(value)}
    return list(value) if isinstance(value, Iterable) else int(value)


def _narrowed(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype == bool:
        return array
    reach = max(-int(array.min(initial=0)), int(array.max(initial=0)))
    return array.astype(np.min_scalar_type(-min(reach, 2**63 - 1) - 1), copy=False)


def _record(function: Function, offsets: dict[int, int]) -> list[Any]:
    if isinstance(function, Table):
        return ["table", function.name, function.scope, offsets[id(function.costs)]]
    if isinstance(function, Clause):
        return ["clause", function.name, function.literals, function.weight]
    if isinstance(function, SparseTable):
        rows = [*function.exceptions.items()]
        return ["sparse", function.name, function.scope, function.default, rows]
    from hslub.problem.intension.base import Intension

    assert isinstance(function, Intension)
    call, top = function.call, function.top
    members = [_record(member, offsets) for member in function.members]
    params = call.params | {MEMBERS: members} if members else call.params
    return ["call", function.name, call.scope, call.keyword, params, call.unit, call.name, top]


def _functions(records: list[list[Any]], domains: Sequence[int], costs: Ints) -> Iterator[Function]:
    bodies: dict[tuple[int, tuple[int, ...]], Ints] = {}
    for kind, name, items, *rest in records:
        if kind == "clause":
            yield Clause(
                tuple([(x, value, bool(equal)) for x, value, equal in items]), rest[0], name
            )
            continue
        scope, shape = tuple(items), tuple([domains[variable] for variable in items])
        if kind == "table":
            if (key := (begin := rest[0], shape)) not in bodies:
                bodies[key] = costs[begin : begin + math.prod(shape)].reshape(shape)
            yield Table(scope, bodies[key], name)
        elif kind == "sparse":
            yield SparseTable(scope, rest[0], {tuple(row): cost for row, cost in rest[1]}, name)
        else:
            from hslub.problem.intension import base, catalogue

            keyword, params, unit, given, top = rest
            if MEMBERS in params:
                params[MEMBERS] = [*_functions(params[MEMBERS], domains, costs)]
            call = base.Call(keyword, scope, shape, params, unit, given)
            function = catalogue.ENTRIES[keyword].build(call)
            function.name, function.top = name, top
            yield function


def _name_fields(names: Names) -> dict[str, Any]:
    distinct = dict.fromkeys(map(_key, names.values or ()))
    places = {key: place for place, key in enumerate(distinct)}
    return {
        "variables": names.variables and [*map(given_name, names.variables)],
        "labels": [*distinct],
        "values": names.values and [places[_key(labels)] for labels in names.values],
        "derived": names.derived,
        **({"hidden": (names.hidden.start, names.hidden.stop)} if names.hidden else {}),
        **({"order": names.order} if names.order else {}),
    }


def _key(labels: Labels) -> tuple[Any, ...]:
    if isinstance(labels, range):
        return "range", labels.start, labels.stop, labels.step
    if labels is None:
        return ("indices",)
    if isinstance(labels, Unnamed):
        return "unnamed", len(labels)
    return "list", tuple(map(dated, labels)) if DateText in map(type, labels) else labels


def _names(content: dict[str, Any]) -> Names:
    def labels(kind: str, *rest: Any) -> Labels:
        if kind == "unnamed":
            return Unnamed(f"v{value}" for value in range(*rest))
        if kind == "list":
            return tuple(map(label, *rest))
        return range(*rest) if kind == "range" else None

    def label(stated: Any) -> Any:
        return DateText.parsed(stated["date"]) if isinstance(stated, dict) else stated

    def parts(name: Any) -> Any:
        return tuple(map(parts, name)) if isinstance(name, list) else dated(label(name))

    distinct, variables, values = (content[key] for key in ("labels", "variables", "values"))
    known = [labels(*key) for key in distinct]
    texts = (TupleName.of(parts(n)) if isinstance(n, list) else label(n) for n in variables or ())
    return Names(
        None if variables is None else tuple(texts),
        None if values is None else tuple([known[place] for place in values]),
        tuple((Derived if len(each) == 4 else Defined)(*each) for each in content["derived"]),
        range(*content.get("hidden", [0])),
        content.get("order", ()),
    )
