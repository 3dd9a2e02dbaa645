"""Bounds for the variables that a FlatZinc file declares without any."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from hslub.flattening.terms import Leaf, bounds_of, leaves_of, range_of
from hslub.formats.flatzinc.predicates import ELEMENTS
from hslub.formats.flatzinc.syntax import Constraint, Program
from hslub.problem import limits
from hslub.problem.quoting import quoted

_PASSES = 20
_FUNCTIONS = {"int_times": "mul"} | {f"int_{n}": n for n in ("abs", "min", "max", "div", "mod")}
_HALF = limits.LARGEST_RANGE // 2

_Range = tuple[Any, Any, Any]
"""A term, and bounds that it has in every solution."""


def bound(program: Program) -> dict[str, str]:
    """Give each the bounds that its constraints imply, or else the widest range that is held.

    Returns, by status, what a proof then rests on.
    """
    for constraint in program.constraints:
        if constraint.name in ELEMENTS and isinstance(index := constraint.args[0], Leaf):
            low, high = max(index.low, 1), min(index.high, len(constraint.args[1]))
            index.low, index.high = (low, high) if low <= high else (index.low, index.high)
    if not any(map(_is_open, program.leaves)):
        return {}
    active = [each for each in program.constraints if any(map(_is_open, leaves_of(each.args)))]
    for _ in range(_PASSES):
        if not sum(_close(*found) for each in active for found in _implied(each)):
            break
        active.reverse()
    assumed, goal = [*filter(_is_open, program.leaves)], program.objective
    # A solution beyond the dear end of the objective is no better than one that was found.
    harmless = goal in assumed and math.isfinite(goal.high if "max" in program.goal else goal.low)
    for leaf in assumed:
        if math.isinf(leaf.low):
            leaf.low = min(-_HALF, leaf.high - limits.LARGEST_RANGE + 1)
        leaf.high = min(leaf.high, max(leaf.low + limits.LARGEST_RANGE - 1, _HALF - 1))
    optimal = [leaf for leaf in assumed if not (harmless and leaf is goal)]
    return {
        status: _caveat(own)
        for status, own in (("optimal", optimal), ("infeasible", assumed))
        if own
    }


def _caveat(leaves: Sequence[Leaf]) -> str:
    first = min(leaves, key=lambda leaf: leaf.name.startswith("X_INTRODUCED_"))
    more = f", and {len(leaves) - 1:,} more likewise" * (len(leaves) > 1)
    return (
        f"this holds only for {quoted(first.name)} from {first.low:,} to {first.high:,}{more}, "
        "since the model gives no bounds"
    )


def _is_open(leaf: Leaf) -> bool:
    return leaf.low == -math.inf or leaf.high == math.inf


def _close(term: Any, low: Any, high: Any) -> bool:
    """Only an infinite bound moves, and never past the other."""
    if not isinstance(term, Leaf):
        return False
    before = term.low, term.high
    term.low = min(low, term.high) if term.low == -math.inf else term.low
    term.high = max(high, term.low) if term.high == math.inf else term.high
    return before != (term.low, term.high)


def _implied(constraint: Constraint) -> Iterator[_Range]:
    name, args = constraint.name, constraint.args
    if name in ("int_lin_eq", "int_lin_le", "bool_lin_eq", "bool_lin_le") and len(args) == 3:
        yield from _of_a_sum([*args[0], -1], [*args[1], args[2]], name.endswith("eq"))
    elif name in ("int_eq", "int_le", "int_lt", "bool2int") and len(args) == 2:
        yield from _of_a_sum([1, -1], args, name in ("int_eq", "bool2int"))
    elif name == "int_plus" and len(args) == 3:
        yield from _of_a_sum([1, 1, -1], args, True)
    elif name in _FUNCTIONS and len(args) == 3 - (name == "int_abs"):
        yield args[-1], *range_of(_FUNCTIONS[name], [*map(bounds_of, args[:-1])], None)
    elif name in ("array_int_minimum", "array_int_maximum") and len(args) == 2 and args[1]:
        yield args[0], *range_of(name[10:13], [*map(bounds_of, args[1])], None)
    elif name in ELEMENTS and args[1]:
        yield args[2], *range_of("element", [*map(bounds_of, args[1])], None)
    elif name == "set_in" and len(args) == 2 and args[1].intervals:
        yield args[0], args[1].intervals[0][0], args[1].intervals[-1][1]


def _of_a_sum(weights: Sequence[int], terms: Sequence[Any], equation: bool) -> Iterator[_Range]:
    """It is at most 0, or in an `equation` just that."""
    for sign in (1, -1)[: 1 + equation]:
        own = [(sign * w, term) for w, term in zip(weights, terms, strict=False) if w]
        least: list[Any] = [w * bounds_of(term)[w < 0] for w, term in own]
        endless, rest = least.count(-math.inf), sum(each for each in least if each != -math.inf)
        for (weight, term), low in zip(own, least, strict=True):
            if endless == (low == -math.inf):
                most = (0 if endless else low) - rest
                ends = (-math.inf, most // weight) if weight > 0 else (-(most // -weight), math.inf)
                yield term, *ends
