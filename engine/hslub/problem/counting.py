"""A builder's rules on how many variables take a value."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import combinations
from typing import Any

from hslub.problem import global_constraints, limits
from hslub.problem.arguments import Sum, linear_sum, operand
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.inequalities import Product, comparison, gathered
from hslub.problem.intension.catalogue import made
from hslub.problem.intension.penalty import Penalty
from hslub.problem.ledger import Ledger
from hslub.problem.linear_sums import Factor, LinearSum
from hslub.problem.names import Label
from hslub.problem.variables import Scope, Variables, listed

_MANY_VALUES = 20_000  # of all the variables together


def count(variables: Variables, scope: Scope, values: Any) -> Sum:
    """Of the variables that take this value, or one of these."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    labels = listed(values, "the values must be a list", ordered=False) if several else [values]
    advice = "count fewer values, or compare a sum"
    limits.require_few(len(labels) * len(scope), "pairs of a variable and a value", advice)
    pairs = {pair: None for label in labels for pair in variables.takers(scope, label)}
    return Sum([(Factor(variable, (1,), position), 1) for variable, position in pairs])


def add_all_different(
    variables: Variables, scope: Scope, name: str, ledger: Ledger, penalty: object
) -> None:
    ledger.penalise(penalty, len(scope), lambda cost: all_different(variables, scope, cost, name))


def all_different(variables: Variables, scope: Scope, cost: float, name: str) -> Iterable[Function]:
    """As one constraint on numbers, if it is hard and its variables have many values each."""
    if len(scope) < 2:
        return []
    shape, spelling = variables.shape(scope), partial(_by_values, variables, scope, cost, name)
    ranges = all(isinstance(variables.domains[x].numbers, range) for x in scope)
    listable = variables.alike(scope) and max(shape) <= limits.LARGEST_DOMAIN
    if cost != math.inf or listable or not ranges or len(scope) < 3:
        return spelling()
    if sum(shape) < max(_MANY_VALUES, 2 * len(scope) ** 2):
        return spelling()
    operands = [operand(variables, variables.all[x]) for x in scope]
    function: Any = global_constraints.made(variables, "distinct", name, operands=operands)
    function.spelling = spelling
    return [function]


def _by_values(variables: Variables, scope: Scope, cost: float, name: str) -> Iterator[Function]:
    shape, penalty = variables.shape(scope), Penalty(cost)
    sizes = dict(zip(scope, shape, strict=True))
    if max(shape) > limits.LARGEST_DOMAIN:
        if cost != math.inf:
            most = f"{limits.LARGEST_DOMAIN:,} values"
            raise InputError(f"with a penalty, each variable must have at most {most}")
        limits.require_few(math.comb(len(scope), 2), "pairs of variables", "use narrower ranges")
        factors = [factor for factor, _ in linear_sum(variables, dict.fromkeys(scope, 1)).terms]
        for one, other in combinations(factors, 2):
            yield from LinearSum([(one, 1), (other, -1)], sizes, penalty, name).compared("!=", 0)
    elif variables.alike(scope):
        yield made("salldiff", scope, shape, name, metric="var", cost=cost)
    else:
        limits.require_few(sum(shape), "values", "give the variables one domain, or narrower ones")
        uses: dict[Label, list[tuple[Product, int]]] = {}
        for variable in scope:
            for value, label in enumerate(variables.domains[variable].values):
                uses.setdefault(label, []).append((((variable, value),), 1))
        for terms in uses.values():
            if len(terms) > 1:
                yield from comparison(gathered(terms), "<=", 1, sizes, penalty, name)
