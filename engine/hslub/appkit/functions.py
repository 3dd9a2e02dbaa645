"""A problem's functions, as people are told of them."""

from hslub.problem.functions import FORBIDDEN, Clause, Function, Table
from hslub.problem.intension.base import Intension


def kind_of(function: Function) -> str:
    if isinstance(function, Intension):
        return function.call.keyword
    if not function.scope:
        return "constants"
    if isinstance(function, Clause):
        return "hard clauses" if function.weight == FORBIDDEN else "soft clauses"
    return "tables" if isinstance(function, Table) else "sparse tables"
