"""A comparison of a weighted sum with a number, as the plainest functions that say it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import FORBIDDEN, Clause, Function
from hslub.problem.intension import catalogue
from hslub.problem.intension.penalty import Penalty
from hslub.problem.row_reduction import reduced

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
    if not _fits(terms, bound):
        cause = "coefficients and bounds must be below 2^63"
        if penalty.shape != "hard" and penalty.weight != math.inf:  # its cost needs the true sum
            raise InputError(cause)
        terms, constant = _without_opposites(terms, sizes)
        terms, comparator, bound = reduced(terms, comparator, bound - constant)
        if not _fits(terms, bound):
            raise InputError(f"{cause}, and those of this constraint cannot be reduced so far")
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


def _fits(terms: Polynomial, bound: int) -> bool:
    return max([abs(bound) + 1, *map(abs, terms.values())]) <= limits.LARGEST_COST


def _without_opposites(
    terms: Polynomial, sizes: Mapping[int, int] | Sequence[int]
) -> tuple[Polynomial, int]:
    """Where both values of a two-valued variable have a weight, one goes into a constant."""
    kept, constant = dict(terms), 0
    for product, weight in terms.items():
        if len(product) == 1:
            ((variable, value),) = product
            if value == 0 and sizes[variable] == 2 and (opposite := ((variable, 1),)) in kept:
                kept[opposite] -= kept.pop(product)
                constant += weight
    return kept, constant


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
