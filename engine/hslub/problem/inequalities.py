"""A comparison of a weighted sum with a number, as the plainest functions that say it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.penalty import Penalty

Product = tuple[tuple[int, int], ...]
"""It counts if each of its variables takes its value."""
Polynomial = Mapping[Product, int]

_SIDES = {">=": [(1, 0)], ">": [(1, 1)], "<=": [(-1, 0)], "<": [(-1, 1)], "==": [(1, 0), (-1, 0)]}


def gathered(terms: Iterable[tuple[Product, int]]) -> Polynomial:
    total = Counter[Product]()
    for product, weight in terms:
        total[product] += weight
    return total


def comparison(
    terms: Polynomial,
    comparator: str,
    bound: int,
    sizes: Mapping[int, int] | Sequence[int],
    penalty: Penalty,
    name: str = "",
) -> list[Function]:
    """They are clauses and knapsacks where they can be, which toulbar2 reads too."""
    if max([abs(bound) + 1, *map(abs, terms.values())]) > limits.LARGEST_COST:
        raise InputError("coefficients and bounds must be below 2^63")
    terms = {product: weight for product, weight in terms.items() if weight}
    scope = tuple({variable: None for product in terms for variable, _ in product})
    shape, hard = tuple([sizes[variable] for variable in scope]), penalty.weight == math.inf
    if not scope:
        shortfalls = [sign * bound + strict for sign, strict in _SIDES.get(comparator, [])]
        amount = penalty.of(max(shortfalls, default=int(bound == 0)))
        if limits.LARGEST_COST < amount < math.inf:
            raise InputError("this constraint always costs 2^63 or more")
        return [Clause((), FORBIDDEN if amount == math.inf else int(amount), name)]
    if comparator in _SIDES and all(len(product) == 1 for product in terms):
        sides = [
            ({pair: sign * weight for (pair,), weight in terms.items()}, sign * bound + strict)
            for sign, strict in _SIDES[comparator]
        ]
        boolean = set(shape) == {2} and len(scope) == len(terms)
        if boolean and len(sides) == 1 and (clause := _clause(*sides[0], penalty, name)):
            return [clause]
        if hard:
            return [_knapsack(scope, shape, *side, name) for side in sides]
    rows = [[weight, [*map(list, product)]] for product, weight in terms.items()]
    params = {"metric": penalty.shape, "cost": penalty.weight, "comparator": comparator}
    return [catalogue.made("weightedsum", scope, shape, name, **params, to=bound, terms=rows)]


def _clause(
    terms: dict[tuple[int, int], int], bound: int, penalty: Penalty, name: str
) -> Clause | None:
    """If any one of its two-valued variables can meet the bound."""
    needed = bound - sum(min(weight, 0) for weight in terms.values())
    if not 0 < needed <= min(map(abs, terms.values())):
        return None
    if limits.LARGEST_COST < (amount := penalty.of(needed)) < math.inf:
        return None
    literals = tuple([(x, value ^ (weight < 0), True) for (x, value), weight in terms.items()])
    return Clause(literals, FORBIDDEN if amount == math.inf else int(amount), name)


def _knapsack(
    scope: tuple[int, ...],
    shape: tuple[int, ...],
    terms: dict[tuple[int, int], int],
    bound: int,
    name: str,
) -> Function:
    rows = [[*pair, weight] for pair, weight in terms.items()]
    return catalogue.made("knapsackv", scope, shape, name, capacity=bound, weightedvalues=rows)
