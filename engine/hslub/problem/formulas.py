"""Quantities that follow from a solution, in a form that can be stored as JSON.

A formula is a number, or a list of an operator and its arguments. Its variables are value indices.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from hslub.problem.comparators import COMPARISONS

Formula = Any


def quotient(dividend: int, divisor: int) -> int:
    """Rounded towards zero. Only an assignment that is no solution divides by 0."""
    size = abs(dividend) // abs(divisor) if divisor else 0
    return size if (dividend < 0) == (divisor < 0) else -size


OPERATORS: dict[str, Callable[..., Any]] = COMPARISONS | {
    "mul": lambda *factors: math.prod(factors),
    "div": quotient,
    "mod": lambda dividend, divisor: dividend - divisor * quotient(dividend, divisor),
    "pow": pow,
    "abs": abs,
    "not": lambda own: not own,
    "->": lambda one, other: one <= other,
    "nvalue": lambda *own: len({*own}),
    **dict.fromkeys(("min", "and"), lambda *own: min(own)),
    **dict.fromkeys(("max", "or"), lambda *own: max(own)),
}


def evaluate(formula: Formula, solution: Sequence[int], known: dict[int, int] | None = None) -> int:
    """`known` keeps the values of its parts, by identity, for formulas that share them."""
    if isinstance(formula, int):
        return formula
    known = {} if known is None else known
    if id(formula) not in known:
        known[id(formula)] = _value(
            formula, solution, partial(evaluate, solution=solution, known=known)
        )
    return known[id(formula)]


def _value(formula: Formula, solution: Sequence[int], of: Callable[[Formula], int]) -> int:
    name, *own = formula
    if name == "linear":  # a constant, slopes, and weights on single values
        sloped = sum(slope * solution[x] for x, slope in own[1])
        return int(own[0] + sloped + sum(w for x, value, w in own[2] if solution[x] == value))
    if name == "sum":
        return sum(w * of(part) for w, part in zip(*own, strict=True))
    if name == "element":  # nested lists of entries, and an index for each level
        found = own[0]
        for index in own[1:]:
            found = found[of(index) % len(found)]
        return of(found)
    return int(OPERATORS[name](*map(of, own)))


def repetition(formula: Formula) -> float:
    """How many times longer it gets when the parts that it shares are written out."""
    sizes, distinct = dict[int, int](), 0

    def size(item: Formula) -> int:
        nonlocal distinct
        if isinstance(item, list) and id(item) not in sizes:
            distinct += len(item)
            sizes[id(item)] = len(item) + sum(size(x) for x in item if isinstance(x, list))
        return sizes.get(id(item), 0)

    return size(formula) / max(distinct, 1)


def variables_of(formula: Formula) -> set[int]:
    if not isinstance(formula, list | tuple):
        return set()
    if formula and formula[0] == "linear":
        return {term[0] for term in (*formula[2], *formula[3])}
    return set().union(*map(variables_of, formula))
