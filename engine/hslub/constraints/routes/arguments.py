"""What `ProblemBuilder.add_routes` is given, as a function."""

from collections.abc import Hashable, Sequence
from typing import Any

from hslub.constraints.circuit.arguments import numbered_arcs
from hslub.problem import labelled, numeric
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.global_constraints import made
from hslub.problem.variables import Variables, listed


def routes(variables: Variables, given: Any, depot: Hashable, name: str, **data: Any) -> Function:
    for one, other in ("demands", "capacity"), ("windows", "travel"):
        if (data[one] is None) != (data[other] is None):
            raise InputError(f"routes take {one} and {other} together, or neither")
    nodes, arcs = numbered_arcs(variables, listed(given, "routes take a list of arcs"), [depot])
    if not any(0 in arc[:2] for arc in arcs):
        raise InputError(f"no arc has the depot {depot!r} at one end")
    demands, windows, travel = (_by_label(data[role]) for role in ("demands", "windows", "travel"))

    def stop(node: Hashable) -> tuple[int, ...]:
        demand = _entry(demands, [node], "demands", 0, needed=node != depot)
        window = _entry(windows, [node], "windows", (0, 0))
        if len(ends := listed(window, "a window is (earliest, latest)")) != 2:
            raise InputError(f"a window is (earliest, latest), not {window!r}")
        earliest, latest = (_whole(end, "a window's ends", signed=True) for end in ends)
        if earliest > latest:
            raise InputError(f"the window of {node!r} ends before it begins")
        return _whole(demand, "demands"), earliest, latest

    def time(tail: int, head: int) -> int:
        ends = [nodes[tail], nodes[head]]
        return (
            0 if tail == head else _whole(_entry(travel, ends, "travel times", 0), "travel times")
        )

    vehicles = len(nodes) if data["vehicles"] is None else data["vehicles"]
    return made(
        variables,
        "routes",
        name,
        vehicles=_whole(vehicles, "vehicles"),
        capacity=_whole(0 if demands is None else data["capacity"], "the capacity"),
        nodes=[*map(stop, nodes)],
        arcs=[(tail, head, time(tail, head), pair) for tail, head, pair in arcs],
    )


def _by_label(given: Any) -> Any:
    if labelled.is_frame(given):
        return {label: dict(row) for label, row in given.iterrows()}
    return labelled.as_dict(given) if labelled.is_series(given) else given


def _entry(table: Any, keys: Sequence[Any], role: str, default: Any, *, needed: bool = True) -> Any:
    """By a tuple of the keys, or by one after the other."""
    if table is None:
        return default
    if labelled.has_labels(table) and tuple(keys) in table:
        return table[tuple(keys)]
    for key in keys:
        if labelled.has_labels(table):
            known = key in table
        else:
            known = (
                hasattr(table, "__len__") and numeric.is_number(key) and key in range(len(table))
            )
        if not known and needed:
            raise InputError(f"the {role} have no entry for {', '.join(map(repr, keys))}")
        if not known:
            return default
        table = table[key]
    return table


def _whole(given: Any, role: str, *, signed: bool = False) -> int:
    whole = numeric.whole_number(numeric.real(given)) if numeric.is_number(given) else None
    if whole is None:
        raise InputError(f"{role} must be whole, not {given!r}")
    if whole < 0 and not signed:
        raise InputError(f"{role} cannot be negative, as {whole} is")
    return whole
