"""One function made hard or soft, and a cap on several."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.linear_constraint import Linear
from hslub.problem.intension.operands import Condition
from hslub.problem.rescaling import Listed, distinct_costs, listed_costs, relisted, scaled


def may_forbid(function: Function) -> bool:
    if type(function) is Linear:
        return function.rule.penalty.weight == math.inf or function.top < math.inf
    return not isinstance(function, Listed) or FORBIDDEN in listed_costs(function)


def may_cost(function: Function) -> bool:
    return any(distinct_costs(function))


def hard_part(function: Function) -> list[Function]:
    """What it forbids, if anything, without its costs."""
    if not may_forbid(function := catalogue.unbounded(function)):
        return []
    return [scaled(function, 0) if may_cost(function) else function]


def capped(
    members: Sequence[Function],
    domains: Sequence[int],
    most: int,
    name: str = "",
    condition: Condition = (),
) -> Function:
    """Under the condition, the members cost so much at most."""
    named = (*(x for member in members for x in member.scope), *(x for x, _ in condition))
    if not (scope := tuple(dict.fromkeys(named))):
        costs = [member.cost(()) for member in members]
        return Clause((), FORBIDDEN if FORBIDDEN in costs or sum(costs) > most else 0, name)
    if abs(most) > limits.LARGEST_COST:
        raise InputError("a cap must be below 2^63 once its decimals are counted")
    own, sizes = [*map(catalogue.unbounded, members)], tuple([domains[x] for x in scope])
    return catalogue.made("cap", scope, sizes, name, most=most, condition=condition, functions=own)


def hardened(function: Function, domains: Sequence[int]) -> Function:
    """It forbids whatever cost more than its least."""
    if not may_cost(function):
        return function
    if not isinstance(function, Intension):
        least = min(distinct_costs(function))
        return relisted(function, lambda costs: np.where(costs > least, FORBIDDEN, costs))
    if "cost" in function.call.params:
        return catalogue.with_costs(function, lambda cost: cost and math.inf)
    return capped([function], domains, 0, function.given_name)


def softened(function: Function, penalty: int, shift: int = 0) -> Function | None:
    """With a penalty for what it forbade, or else for its one penalty. None if it can have none.

    `shift` is the constant that was taken out of it.
    """
    if not isinstance(function, Intension):
        if may_forbid(function):
            return relisted(function, lambda c: np.where(c == FORBIDDEN, penalty - shift, c))
        if shift or len(distinct_costs(function) - {0}) > 1:
            return None
        return relisted(function, lambda costs: np.where(costs > 0, penalty, 0))
    call = function.call
    if "cost" in call.params and not call.keyword.endswith("kp") and not shift:
        entry = catalogue.ENTRIES[call.keyword]
        return entry.build(replace(call, params=call.params | {"cost": penalty}))
    if type(function) is not Linear or shift:
        return None
    low, high, *_ = function.rule
    side = {"comparator": ">=", "to": low} if high == math.inf else {"comparator": "<=", "to": high}
    terms = [[w, [[x, v]]] for x, own in function.weights.items() for v, w in own.items()]
    params = {"metric": "lin", "cost": penalty, **side, "terms": terms}
    return catalogue.made("weightedsum", call.scope, call.sizes, call.name, **params)
