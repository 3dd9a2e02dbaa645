"""Quadratic pseudo-Boolean functions: a symmetric matrix W, of which one half is listed.

The value is the sum of W[i, j] x[i] x[j] over all pairs in both orders, and of W[i, i] x[i].
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from hslub.formats import numerals
from hslub.formats.source import Source
from hslub.formats.text import without_comments
from hslub.formats.tokens import Tokens
from hslub.problem import limits, signed
from hslub.problem.functions import Table
from hslub.problem.names import Names
from hslub.problem.problem import Problem
from hslub.problem.units import Units

_STRIDE = 4096  # entries between two reports of progress


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    tokens = Tokens(without_comments(text), source.label, lambda done: on_progress(done / 4))
    size = tokens.integer("the number of variables")
    if fault := limits.variable_count_fault(abs(size)):
        raise tokens.error(fault)
    count = tokens.integer("the number of entries")
    weights = _entries(tokens, abs(size), abs(count), on_progress)
    decimals = numerals.decimals_for(weights.values(), max(map(abs, weights.values()), default=0))
    values, scale = np.array([1, -1] if size < 0 else [0, 1]), 10**decimals * (-1) ** (count < 0)
    functions, shifts = [], {}
    for index, ((one, other), weight) in enumerate(weights.items()):
        if abs(cost := round(weight * scale)) > limits.LARGEST_COST // 4:
            cause = f"entry {one + 1} {other + 1} must be below 2^61 once its decimals are counted"
            raise tokens.error(cause, 0)
        costs, shifts[index] = signed.shifted(
            cost * (values if one == other else 2 * np.outer(values, values))
        )
        assert isinstance(costs, np.ndarray)
        functions.append(Table((one,) if one == other else (one, other), costs))
        if not index % _STRIDE:
            on_progress((1 + index / len(weights)) / 2)
    units = Units(decimals, sum(shifts.values()), count < 0)
    names = Names(values=((1, -1),) * -size or None)
    return Problem(source.stem, (2,) * abs(size), tuple(functions), None, units, names, shifts)


def _entries(
    tokens: Tokens, size: int, count: int, on_progress: Callable[[float], None]
) -> dict[tuple[int, int], Fraction]:
    def variable() -> int:
        if not 1 <= (number := tokens.integer("a variable")) <= size:
            raise tokens.error(f"variable {number} is out of range: there are {size}, from 1")
        return number - 1

    weights = defaultdict[tuple[int, int], Fraction](Fraction)
    for index in range(count):
        if not tokens.left:
            raise tokens.error(f"the header announces {count} entries, but the file has {index}")
        one, other = variable(), variable()
        if one != other and (other, one) in weights:
            pair = f"{one + 1} {other + 1}"
            raise tokens.error(f"entry {pair} is listed in both orders, but each counts twice")
        weights[one, other] += tokens.number("a weight")
        if not index % _STRIDE:
            on_progress((1 + index / count) / 4)
    if tokens.left:
        cause = f"the header announces {count} entries, but more follows them"
        raise tokens.error(cause, tokens.position)
    return weights
