"""A problem's functions, as people are told of them."""

import re
from collections.abc import Sequence
from decimal import Decimal

from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.intension.base import Intension
from hslub.problem.names import Domain, Label
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.units import Units, Value


def kind_of(function: Function) -> str:
    if isinstance(function, Intension):
        return function.call.keyword
    if not function.scope:
        return "constants"
    if isinstance(function, Clause):
        return "hard clauses" if function.weight == FORBIDDEN else "soft clauses"
    return "tables" if isinstance(function, Table) else "sparse tables"


def stand_in(name: str, solution: Sequence[int], cost: Value, maximize: bool) -> Problem:
    """For a problem that is lost: one whose only solution is this, at this cost."""
    decimals = -int(cost.as_tuple().exponent) if isinstance(cost, Decimal) else 0
    units = Units(decimals, Units(decimals, 0, maximize).cutoff(cost), maximize)
    only = SparseTable(tuple(range(len(solution))), FORBIDDEN, {tuple(solution): 0})
    return Problem(name, tuple(value + 1 for value in solution), (only,), units=units)


def value_typed(domain: Domain, text: str) -> Label:
    """The value that is spelled so, or else the only one that begins so, in any case."""
    whole = int(text) if re.fullmatch(r"[-+]?\d{1,30}", text) else None
    for key in text, whole:
        if (position := domain.find(key) if key == text else domain.position(key)) is not None:
            return domain.values[position]
    words = () if domain.numbers else domain.values
    if (
        text
        and len(begun := [v for v in words if str(v).casefold().startswith(text.casefold())]) == 1
    ):
        return begun[0]
    values = domain.values
    shown = (
        [*map(str, values)] if len(values) <= 8 else [*map(str, values[:2]), "...", str(values[-1])]
    )
    raise InputError(f"there is no value {quoted(text)}; it has {', '.join(shown)}")


def domain_of(problem: Problem, variable: int) -> Domain:
    return Domain(problem.domains[variable], problem.names.labels(variable))
