"""Global constraints over operands and conditions, as functions."""

from collections.abc import Iterable, Sequence
from typing import Any

from hslub.problem import arguments, labelled, limits
from hslub.problem.errors import InputError
from hslub.problem.functions import Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Call
from hslub.problem.intension.gates import Amount
from hslub.problem.intension.operands import Condition, Operand
from hslub.problem.intension.parameters import OPERAND, Kind, Many, Scalar
from hslub.problem.variables import Variables, listed

_POSITIONS = "starts", "xs", "ys"  # the operands of a task that may be negative


def made(variables: Variables, keyword: str, name: str, **params: Any) -> Function:
    """Its scope is the variables that its parameters name. Without any, it is a constant."""
    entry, named = catalogue.ENTRIES[keyword], dict[int, None]()

    def visit(kind: Kind, value: Any) -> None:
        if kind is OPERAND:  # nearly all parameters are, so it pays to be quick with them
            constant, slopes, weights = value
            named.update((term[0], None) for term in (*slopes, *weights))
            visit(Scalar.INTEGER, max([abs(constant), *(abs(t[-1]) for t in (*slopes, *weights))]))
        elif kind is Scalar.VARIABLE:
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


def most_violation(variables: Variables, params: Any) -> int:
    """A bound on it for any global constraint: the reach of all the operands that it has."""
    if isinstance(params, Operand):
        slopes = (abs(slope) * variables.domains[x].size for x, slope in params.slopes)
        return abs(params.constant) + sum(slopes) + sum(abs(row[2]) for row in params.weights)
    if isinstance(params, list | tuple):
        return sum(most_violation(variables, part) for part in params)
    return 0


def entries(variables: Variables, index: int, given: Any) -> list[tuple[int, Operand]]:
    """Those of an element constraint that the index can choose, by the position of its value."""
    domain = variables.domains[index]
    if labelled.has_labels(given):
        keyed = labelled.as_dict(given)
        positions = {key: domain.find(key) for key in keyed}
        if len({*positions.values()} - {None}) < domain.size:  # a spare key may be a misspelt one
            positions = {key: variables.value(index, key) for key in keyed}
        known = {key: at for key, at in positions.items() if at is not None}
        return [(at, arguments.operand(variables, keyed[key])) for key, at in known.items()]
    operands = arguments.operands(variables, given, "entries")
    found = ((domain.find(place), operand) for place, operand in enumerate(operands))
    chosen = [(value, operand) for value, operand in found if value is not None]
    if len(chosen) < len(operands) == domain.size or (operands and not chosen):
        cause = f"entries count from 0, unlike the values of {variables.quoted(index)}"
        raise InputError(f"{cause}: give a dict from each value to its entry")
    return chosen


def tasks(
    variables: Variables, present: Iterable[Any] | None, **fields: Iterable[Any]
) -> list[tuple[Any, ...]]:
    """For each task its operands, in the order of `fields`, and then its condition."""
    given = labelled.aligned(fields if present is None else fields | {"conditions": present})
    columns: dict[str, Sequence[Any]]
    columns = {role: arguments.operands(variables, given[role], role) for role in fields}
    first = next(iter(columns))
    for role in (role for role in columns if role not in _POSITIONS):
        if negative := [o.constant for o in columns[role] if o.constant < 0 and not o.variables]:
            raise InputError(f"{role} cannot be negative, as {negative[0]} is")
    count = len(columns[first])
    conditions = listed(given.get("conditions", [None] * count), "present must be a list")
    columns["conditions"] = [arguments.single_case(variables, each) for each in conditions]
    for role, column in columns.items():
        if len(column) != count:
            raise InputError(f"there are {count} {first}, but {len(column)} {role}")
    return [task for task in zip(*columns.values(), strict=True) if task[-1] is not None]
