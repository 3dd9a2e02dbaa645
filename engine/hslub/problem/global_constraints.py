"""Global constraints over operands and conditions, as functions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from hslub.problem import arguments, limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Call
from hslub.problem.intension.catalogue import Kind, Many, Scalar
from hslub.problem.intension.circuit import Amount
from hslub.problem.intension.operands import Condition, Operand
from hslub.problem.variables import Variables, listed


def made(variables: Variables, keyword: str, name: str, **params: Any) -> Function:
    """Its scope is the variables that its parameters name. Without any, it is a constant."""
    entry, named = catalogue.ENTRIES[keyword], dict[int, None]()

    def visit(kind: Kind, value: Any) -> None:
        if kind is Scalar.VARIABLE:
            named[value] = None
        elif kind is Scalar.INTEGER and abs(value) > limits.LARGEST_COST:
            raise InputError("coefficients and bounds must be below 2^63")
        elif isinstance(kind, Many):
            for item in value:
                visit(kind.item, item)
        elif isinstance(kind, tuple):
            for pair in zip(kind, value, strict=True):
                visit(*pair)

    for tag, kind in entry.kinds.items():
        visit(kind, params[tag])
    scope = tuple(named)
    function = entry.make(Call(keyword, scope, variables.shape(scope), params, name=name))
    if scope:
        return function
    if (cost := function.cost(())) > limits.LARGEST_COST:
        raise InputError("this constraint always costs 2^63 or more")
    return Clause((), cost, name)


def conditional(
    variables: Variables,
    comparator: str,
    total: Operand,
    condition: Condition,
    penalty: Amount,
    name: str,
) -> Function:
    """Under the condition, the total compares so with 0."""
    row = {"to": -total.constant, "numbers": total.slopes, "terms": total.weights}
    priced = {"metric": "lin", "cost": penalty, "comparator": comparator}
    return made(variables, "conditional", name, **priced, **row, condition=condition)


def entries(variables: Variables, index: int, given: Any) -> list[tuple[int, Operand]]:
    """Those of an element constraint that the index can choose, by the position of its value."""
    domain = variables.domains[index]
    if isinstance(given, Mapping):
        return [(variables.value(index, k), arguments.operand(variables, given[k])) for k in given]
    operands = arguments.operands(variables, given, "entries")
    found = ((domain.find(place), operand) for place, operand in enumerate(operands))
    return [(value, operand) for value, operand in found if value is not None]


def tasks(
    variables: Variables, present: Iterable[Any] | None, **fields: Iterable[Any]
) -> list[tuple[Any, ...]]:
    """For each task its operands, in the order of `fields`, and then its condition."""
    columns: dict[str, Sequence[Any]]
    columns = {role: arguments.operands(variables, own, role) for role, own in fields.items()}
    for role in [*columns][1:]:
        if negative := [o.constant for o in columns[role] if o.constant < 0 and not o.variables]:
            raise InputError(f"{role} cannot be negative, as {negative[0]} is")
    count = len(columns["starts"])
    given = [None] * count if present is None else listed(present, "present must be a list")
    columns["conditions"] = [arguments.condition(variables, each) for each in given]
    for role, column in columns.items():
        if len(column) != count:
            raise InputError(f"there are {count} starts, but {len(column)} {role}")
    if present is None:
        arguments.warn_if_only_numbers([*columns["starts"]], "starts")
    return [*zip(*columns.values(), strict=True)]


def circuit(variables: Variables, given: Any, optional: Iterable[Hashable], name: str) -> Function:
    """Of arcs, or of the nodes' successors as a list or a dict."""
    items = given if isinstance(given, Mapping) else listed(given, "a circuit takes a list")
    skippable = {*optional}
    if not isinstance(items, Mapping) and any(_is_arc(variables, item) for item in items):
        if skippable:
            raise InputError("among arcs, a node is made optional by an arc to itself")
        nodes, arcs = _of_arcs(variables, items)
    else:
        by_node = items if isinstance(items, Mapping) else dict(enumerate(items))
        nodes, arcs = len(by_node), _of_successors(variables, by_node, skippable)
    if not arcs:
        return Clause((), FORBIDDEN if nodes else 0, name)
    return made(variables, "circuit", name, nodes=nodes, arcs=arcs)


_Arcs = list[tuple[int, int, tuple[int, int]]]


def _is_arc(variables: Variables, item: object) -> bool:
    return isinstance(item, list) or (isinstance(item, tuple) and not variables.is_name(item))


def _of_arcs(variables: Variables, items: list[Any]) -> tuple[int, _Arcs]:
    numbers, arcs = dict[Hashable, int](), _Arcs()
    expected = "an arc must be (tail, head, condition), with a condition on one variable"
    for item in items:
        parts = listed(item, expected)
        if len(parts) != 3 or len(pairs := arguments.condition(variables, parts[2])) != 1:
            raise InputError(f"{expected}, not {item!r}")
        tail, head = (numbers.setdefault(node, len(numbers)) for node in parts[:2])
        arcs.append((tail, head, pairs[0]))
    return len(numbers), arcs


def _of_successors(
    variables: Variables, successors: Mapping[Any, Any], optional: set[Hashable]
) -> _Arcs:
    if unknown := optional - successors.keys():
        raise InputError(f"the optional node {min(unknown, key=repr)!r} is not in the circuit")
    arcs = _Arcs()
    for tail, variable in enumerate(variables.scope([*successors.values()])):
        for head, node in enumerate(successors):
            value = variables.domains[variable].find(node)
            if value is not None and (tail != head or node in optional or len(successors) == 1):
                arcs.append((tail, head, (variable, value)))
    return arcs
