"""Smaller coefficients for a constraint, with which it holds for just the same assignments."""

import math
from collections.abc import Mapping
from itertools import accumulate
from typing import TypeVar

Term = TypeVar("Term")
_MOST_GAPS = 64  # each at least doubles the weights above it, so a row with more cannot fit


def reduced(
    terms: Mapping[Term, int], comparator: str, bound: int
) -> tuple[dict[Term, int], str, int]:
    """An equivalent of `sum(terms) comparator bound`, where each term counts once or not at all.

    It keeps whether the constraint holds, but not how far it is from holding.
    """
    equality = comparator in ("==", "!=")
    side = -1 if comparator in ("<", "<=") else 1
    signed = {term: side * weight for term, weight in terms.items() if weight}
    # A negative weight on a term is a positive one on its opposite, less a constant.
    degree = side * bound + (comparator in ("<", ">")) - sum(min(w, 0) for w in signed.values())
    order = sorted(signed, key=lambda term: -abs(signed[term]))
    weights, degree = _reduced_row([abs(signed[term]) for term in order], degree, equality)
    result = {term: w if signed[term] > 0 else -w for term, w in zip(order, weights, strict=True)}
    bound = degree + sum(min(weight, 0) for weight in result.values())
    return result, comparator if equality else ">=", bound


def _reduced_row(weights: list[int], degree: int, equality: bool) -> tuple[list[int], int]:
    """Of a sum that must reach or equal `degree`. Its weights are positive, the largest first.

    A term that decides the row by itself is set aside while the others are reduced. It then gets
    the least weight that still decides.
    """
    total, required = sum(weights), list[bool]()  # for each term set aside, whether it must count
    for weight in weights:
        if weight >= degree + equality:  # with it an inequality holds, and an equality fails
            required.append(False)
        elif weight > total - degree:  # without it the sum falls short
            required.append(True)
            degree -= weight
        else:
            break
        total -= weight
    rest = weights[len(required) :]
    if rest:
        rest, degree = _with_gaps_closed(rest, degree, equality)
    else:  # an empty sum meets a degree of 0, and not one of 1
        degree = int(degree != 0 if equality else degree > 0)
    total, deciding = sum(rest), []
    for must_count in reversed(required):
        weight = max(total - degree, 0) + 1 if must_count else degree + equality
        deciding.append(weight)
        total, degree = total + weight, degree + weight * must_count
    return deciding[::-1] + rest, degree


def _with_gaps_closed(weights: list[int], degree: int, equality: bool) -> tuple[list[int], int]:
    """In 2000 a + 1000 b + c + d >= 2001, the factor 1000 need only exceed the most that c + d
    can be: 6 a + 3 b + c + d >= 7. A factor that all the weights share is a case of this."""
    for _ in range(_MOST_GAPS):
        total = sum(weights)
        leading = zip(accumulate(weights, math.gcd), accumulate(weights), strict=True)
        gaps = [
            (count, factor, total - leading_sum)
            for count, (factor, leading_sum) in enumerate(leading, 1)
            if factor > total - leading_sum + 1 + equality
        ]
        if not gaps:
            break
        count, factor, small_sum = gaps[-1]
        new_factor = small_sum + 1 + equality  # an equality needs a remainder that no sum meets
        multiple, remainder = divmod(degree, factor)
        weights = [weight // factor * new_factor for weight in weights[:count]] + weights[count:]
        degree = multiple * new_factor + min(remainder, small_sum + 1)
    return weights, degree
