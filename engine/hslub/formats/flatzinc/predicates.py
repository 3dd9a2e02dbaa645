"""FlatZinc's built-ins, and the predicates of our MiniZinc library, as terms.

A signature has a letter for each argument: i is an integer, v a term, b a Boolean term and s a
set. A capital letter is an array of those.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from hslub.flattening import catalogue
from hslub.flattening.operators import (
    all_of,
    any_of,
    between,
    compare,
    equal,
    member,
    minus,
    negation,
    parity,
    times,
    total,
)
from hslub.flattening.terms import Node, Term, bounds_of
from hslub.formats.flatzinc.syntax import Fault, Set
from hslub.problem import limits
from hslub.problem.formulas import quotient

Terms = Sequence[Term]
_COMPARATORS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}
_MOST_POWERS = 200_000  # pairs of a base and an exponent


class Predicate(NamedTuple):
    signature: str
    make: Callable[..., Term]


def _compared(comparator: str, one: Term, other: Term) -> Term:
    return compare(one, comparator, other)


def _linear(comparator: str, weights: list[int], terms: Terms, bound: Term) -> Term:
    return compare(total(terms, _as_many(weights, terms)), comparator, bound)


def _as_many(items: Any, others: Sequence[Any]) -> Any:
    if len(items) != len(others):
        raise Fault(f"it has arrays of {len(items):,} and {len(others):,}, which should match")
    return items


def _function(name: str, result: Term, terms: Terms) -> Term:
    return equal(result, Node(name, terms)) if terms else False


def _division(name: str, dividend: Term, divisor: Term, result: Term) -> Term:
    low, high = bounds_of(divisor)
    guard = low > 0 or high < 0 or compare(divisor, "!=", 0)
    return guard and all_of([guard, _function(name, result, (dividend, divisor))])


def _power(base: Term, exponent: Term, result: Term) -> Term:
    """A negative exponent gives the quotient of 1 and the power."""
    (low, high), (least, most), ends = bounds_of(base), bounds_of(exponent), bounds_of(result)
    size = max(-ends[0], ends[1], 1)
    if least == most >= 0 and most * max(-low, high).bit_length() < 62:
        return equal(result, Node("pow", (base,), most))
    if least > 0:
        reach = math.ceil(size ** (1 / least)) + 1
        low, high = max(low, -reach), min(high, reach)
    if (high + 1 - low) * (most + 1 - least) > _MOST_POWERS:
        raise Fault(
            f"its base and exponent have over {_MOST_POWERS:,} pairs of values: narrow them"
        )
    rows = [
        (x, y, x**y if y >= 0 else quotient(1, x ** (2 - y % 2)))
        for x in range(low, high + 1)
        for y in range(least, most + 1)
        if (x or y >= 0) and (abs(x) < 2 or y <= size.bit_length())
    ]
    return catalogue.table((base, exponent, result), rows)


def _element(index: Term, entries: Terms, result: Term) -> Term:
    found, guard = catalogue.look_up(entries, [len(entries)], [minus(index, 1)])
    return all_of([guard, equal(result, found)])


def _table(terms: Terms, cells: list[int]) -> Term:
    if len(cells) % (width := len(terms) or 1):
        raise Fault(f"{len(cells):,} values make no whole rows of {width:,}")
    return not terms or catalogue.table(terms, [*zip(*[map(int, cells)] * width, strict=True)])


def _regular(terms: Terms, first: int, width: int, steps: list[int], start: int, ends: Set) -> Term:
    """`steps` has a row for each state, and a column for each of `width` values from `first`."""
    if width < 1:
        raise Fault("it needs at least one value")
    arcs = [(at // width + 1, at % width + first, then) for at, then in enumerate(steps) if then]
    states = range(1, len(steps) // width + 1)
    accepting = [state for state in states if member(state, ends.intervals)]
    return catalogue.regular(terms, start, accepting, arcs)


def _inverse(one: Terms, first: int, other: Terms, other_first: int) -> Term:
    return catalogue.inverse([minus(x, other_first) for x in one], [minus(x, first) for x in other])


def _except(terms: Terms, free: Set) -> Term:
    ends = [end for term in terms for end in bounds_of(term)] or [0]
    runs = [range(max(a, min(ends)), min(b, max(ends)) + 1) for a, b in free.intervals]
    limits.require_few(sum(map(len, runs)), "excepted values", "narrow the domains")
    return catalogue.all_different(terms, {number for run in runs for number in run})


def _lexicographic(one: Terms, other: Terms, *, strict: bool) -> Term:
    """A list is less than a longer one that begins with it."""
    size = min(len(one), len(other))
    strict = strict if len(one) == len(other) else len(one) > len(other)
    return catalogue.lexicographic([one[:size], other[:size]], strict=strict)


def _apart(*columns: Terms, strict: bool) -> Term:
    """The origins on each axis, and then the lengths."""
    axes, own = len(columns) // 2, [_as_many(column, columns[0]) for column in columns]
    signs = [compare(size, ">=", 0) for size in own[1] if axes == 1 and bounds_of(size)[0] < 0]
    return all_of([*signs, catalogue.no_overlap(own[:axes], own[axes:], strict=strict)])


def _cumulative(
    starts: Terms, durations: Terms, demands: Terms, capacity: Term, *present: Terms
) -> Term:
    own = [_as_many(each, starts) for each in (durations, demands, *present)]
    return not starts or catalogue.cumulative(starts, own[0], own[1], capacity, *own[2:])


def _optional_disjunctive(*columns: Terms) -> Term:
    return not columns[0] or Node("no_overlap", [_as_many(each, columns[0]) for each in columns])


def _set_in(term: Term, values: Set) -> Term:
    return member(term, values.intervals)


def stated_set_in(term: Term, values: Set) -> Term:
    least, most = bounds_of(term)
    own = [(max(a, least), min(b, most)) for a, b in values.intervals if a <= most and b >= least]
    return catalogue.within(term, own) if own[1:] else bool(own) and all_of(between(term, *own[0]))


RELATIONS: dict[str, Predicate] = {
    **{
        f"{kind}_{word}": Predicate(letter * 2, partial(_compared, comparator))
        for word, comparator in _COMPARATORS.items()
        for kind, letter in (("int", "v"), ("bool", "b"))
    },
    **{
        f"{kind}_lin_{word}": Predicate("IVv", partial(_linear, comparator))
        for word, comparator in _COMPARATORS.items()
        for kind in ("int", "bool")
    },
    "set_in": Predicate("vs", _set_in),
    "bool_not": Predicate("b", negation),
    "bool_and": Predicate("bb", lambda *own: all_of(own)),
    "bool_or": Predicate("bb", lambda *own: any_of(own)),
    "bool_xor": Predicate("bb", lambda *own: parity(own)),
    "bool_clause": Predicate("BB", lambda own, others: any_of([*own, *map(negation, others)])),
    "array_bool_and": Predicate("B", all_of),
    "array_bool_or": Predicate("B", any_of),
    "array_bool_xor": Predicate("B", parity),
    "bool2int": Predicate("bv", lambda one, other: equal(other, one)),
    "int_plus": Predicate("vvv", lambda one, other, result: equal(result, total((one, other)))),
    "int_times": Predicate("vvv", lambda one, other, result: equal(result, times(one, other))),
    "int_abs": Predicate("vv", lambda own, result: _function("abs", result, [own])),
    "int_min": Predicate("vvv", lambda *own: _function("min", own[2], own[:2])),
    "int_max": Predicate("vvv", lambda *own: _function("max", own[2], own[:2])),
    "array_int_minimum": Predicate("vV", partial(_function, "min")),
    "array_int_maximum": Predicate("vV", partial(_function, "max")),
}
"""Each may have one more argument, a Boolean that is equal to it, or with `_imp` implies it."""

ELEMENTS = tuple(f"array_{kind}_element" for kind in ("int", "bool", "var_int", "var_bool"))
UNCONDITIONAL: dict[str, Predicate] = {
    **dict.fromkeys(ELEMENTS, Predicate("vVv", _element)),
    **dict.fromkeys(("int_pow", "int_pow_fixed"), Predicate("vvv", _power)),
    "int_div": Predicate("vvv", partial(_division, "div")),
    "int_mod": Predicate("vvv", partial(_division, "mod")),
    "fzn_all_different_int": Predicate("V", catalogue.all_different),
    "fzn_alldifferent_except": Predicate("Vs", _except),
    "fzn_cumulative": Predicate("VVVv", _cumulative),
    "fzn_disjunctive": Predicate("VV", partial(_apart, strict=False)),
    "fzn_disjunctive_strict": Predicate("VV", partial(_apart, strict=True)),
    "fzn_diffn": Predicate("VVVV", partial(_apart, strict=True)),
    "fzn_diffn_nonstrict": Predicate("VVVV", partial(_apart, strict=False)),
    "fzn_lex_less_int": Predicate("VV", partial(_lexicographic, strict=True)),
    "fzn_lex_lesseq_int": Predicate("VV", partial(_lexicographic, strict=False)),
    "fzn_nvalue": Predicate(
        "vV", lambda n, own: _function("nvalue", n, own) if own else equal(n, 0)
    ),
    "hstui_optional_cumulative": Predicate("VVVvB", _cumulative),
    "hstui_optional_disjunctive": Predicate("VVB", _optional_disjunctive),
    "hstui_table": Predicate("VI", _table),
    "hstui_regular": Predicate("ViiIis", _regular),
    "hstui_inverse": Predicate("ViVi", _inverse),
    "hstui_circuit": Predicate("Vi", partial(catalogue.circuit, optional=False)),
    "hstui_subcircuit": Predicate("Vi", partial(catalogue.circuit, optional=True)),
}
