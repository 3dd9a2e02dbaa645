"""Quadratic pseudo-Boolean functions: a symmetric matrix W, of which one half is listed.

The value is the sum of W[i, j] x[i] x[j] over all pairs in both orders, and of W[i, i] x[i].
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction

from hslub.formats.quadratic import STRIDE, Quadratic
from hslub.formats.source import Source
from hslub.formats.text import without_comments
from hslub.formats.tokens import Tokens
from hslub.problem import limits
from hslub.problem.problem import Problem


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    tokens = Tokens(without_comments(text), source.label, lambda done: on_progress(done / 4))
    size = tokens.integer("the number of variables")
    if fault := limits.variable_count_fault(abs(size)):
        raise tokens.error(fault)
    count = tokens.integer("the number of entries")
    weights = _entries(tokens, abs(size), abs(count), on_progress)
    values = (1, -1) if size < 0 else (0, 1)
    quadratic = Quadratic(weights, abs(size), values, maximize=count < 0, pairs_count=2)
    return quadratic.problem(source, on_progress)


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
        if not index % STRIDE:
            on_progress((1 + index / count) / 4)
    if tokens.left:
        cause = f"the header announces {count} entries, but more follows them"
        raise tokens.error(cause, tokens.position)
    return weights
