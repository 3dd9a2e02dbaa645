"""Every keyword: those declared here, and those of the folders in `constraints/`."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hslub.problem.constraint_folders import modules_named
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.intension import sums
from hslub.problem.intension.arithmetic import Comparison, Disjunction, OptionalTasks
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.cardinality import Cardinality, Same, soft_cardinality
from hslub.problem.intension.grammar import Grammar
from hslub.problem.intension.largest_cost import LargestCost
from hslub.problem.intension.parameters import (
    CONDITION,
    COST,
    INTEGER,
    NATURAL,
    NUMBERS,
    SHAPES,
    SHIFTS,
    TERMS,
    VALUE,
    VALUES,
    VARIABLE,
    Choice,
    Entry,
    Kind,
    Many,
    entry,
)
from hslub.problem.intension.regular import Regular
from hslub.problem.quoting import quoted

ARITHMETIC = (">=", ">", "<=", "<", "=", "disj", "sdisj")
REFUSED = ("MST", "smstdp", "wcsp", "cfnconstraint")
_BOUNDS = Many((VALUE, NATURAL, NATURAL))
_WEIGHTS = Many(Many((VALUE, INTEGER)), per_variable=True)
_COMPARATOR = Choice(sums.COMPARATORS)
_LINEAR: dict[str, Any] = {
    "comparator": _COMPARATOR,
    "to": INTEGER,
    "numbers": NUMBERS,
    "terms": TERMS,
}
_AUTOMATON: dict[str, Any] = {
    "nb_states": NATURAL,
    "starts": Many(NATURAL),
    "ends": Many(NATURAL),
    "transitions": Many((NATURAL, VALUE, NATURAL)),
}
_BY_SPELLINGS = {
    ">= > <= < =": entry(Comparison, constant=INTEGER, delta=NATURAL),
    "disj": entry(Disjunction, cx=INTEGER, cy=INTEGER, cost=COST),
    "sdisj": entry(
        OptionalTasks, cx=INTEGER, cy=INTEGER, xlast=NATURAL, ylast=NATURAL, xcost=COST, ycost=COST
    ),
    "gcc": entry(Cardinality, bounds=_BOUNDS, deltacosts=SHIFTS),
    "sgcc": entry(soft_cardinality, "var dec wdec", bounds=_BOUNDS),
    "sgccdp": entry(Cardinality, "var", bounds=_BOUNDS),  # toulbar2 sums it as it does "dec"
    "sgcckp": entry(Cardinality, "hard", bounds=_BOUNDS),
    "wgcc": entry(Cardinality, SHAPES, bounds=_BOUNDS),
    "ssame": entry(Same, cost=COST, vars1=Many(VARIABLE), vars2=Many(VARIABLE)),
    "wsame": entry(Same, SHAPES),
    "wsamegcc": entry(Same, SHAPES, bounds=_BOUNDS),
    "knapsack": entry(sums.knapsack, capacity=INTEGER, weights=Many(INTEGER, per_variable=True)),
    "knapsackp": entry(sums.knapsack, capacity=INTEGER, valueweights=_WEIGHTS),
    "knapsackc": entry(
        sums.knapsack, capacity=INTEGER, valueweights=_WEIGHTS, groups=Many(Many((VARIABLE, VALUE)))
    ),
    "knapsackv": entry(
        sums.knapsack, capacity=INTEGER, weightedvalues=Many((VARIABLE, VALUE, INTEGER))
    ),
    "clique": entry(sums.clique, rhs=NATURAL, values=Many(VALUES, per_variable=True)),
    "wsum": entry(sums.plain_sum, SHAPES, comparator=_COMPARATOR, to=INTEGER),
    "woverlap": entry(sums.Overlap, SHAPES, comparator=_COMPARATOR, to=INTEGER),
    "weightedsum": entry(
        sums.weighted_sum,
        SHAPES,
        comparator=_COMPARATOR,
        to=INTEGER,
        terms=Many((INTEGER, Many((VARIABLE, VALUE)))),
    ),
    "wdiverse whdiverse wtdiverse": entry(
        sums.distance, distance=NATURAL, values=Many(VALUE, per_variable=True)
    ),
    "wvarsum": entry(sums.plain_sum, "hard", comparator=_COMPARATOR),
    "wamong": entry(sums.plain_sum, SHAPES, values=VALUES, min=NATURAL, max=NATURAL),
    "samong samongdp": entry(sums.plain_sum, "var", min=NATURAL, max=NATURAL, values=VALUES),
    "wvaramong": entry(sums.plain_sum, "hard", values=VALUES),
    "wregular": entry(
        Regular,
        nb_states=NATURAL,
        starts=Many((NATURAL, COST)),
        ends=Many((NATURAL, COST)),
        transitions=Many((NATURAL, VALUE, NATURAL, COST)),
    ),
    "sregular": entry(Regular, "var edit", **_AUTOMATON),
    "sregulardp": entry(Regular, "var", **_AUTOMATON),
    "sgrammar sgrammardp": entry(
        Grammar,
        "var weight",
        nb_symbols=NATURAL,
        nb_values=NATURAL,
        start=NATURAL,
        terminals=Many((NATURAL, VALUE)),
        non_terminals=Many((NATURAL, NATURAL, NATURAL)),
    ),
    "max smaxdp": entry(LargestCost, defaultcost=COST, tuples=Many((VARIABLE, VALUE, COST))),
    "linear": entry(sums.general, SHAPES, 2, **_LINEAR),
    "conditional": entry(sums.general, SHAPES, 2, **_LINEAR, condition=CONDITION),
}
ENTRIES: dict[str, Entry] = {
    word: own
    for keywords in (_BY_SPELLINGS, *(module.KEYWORDS for module in modules_named("function")))
    for words, own in keywords.items()
    for word in words.split()
}


def look_up(keyword: str) -> Entry:
    if keyword in REFUSED:
        raise InputError(f"the global function {quoted(keyword)} is not supported")
    if keyword not in ENTRIES:
        raise InputError(f"{quoted(keyword)} is not a known function keyword")
    return ENTRIES[keyword]


def made(
    keyword: str, scope: tuple[int, ...], sizes: tuple[int, ...], name: str, **params: Any
) -> Intension:
    return ENTRIES[keyword].build(Call(keyword, scope, sizes, params, name=name))


def unbounded(function: Function) -> Function:
    """Free of its file's upper bound: a cost that reached the bound is infinite instead."""
    if not isinstance(function, Intension) or (top := function.top) == math.inf:
        return function
    return with_costs(function, lambda cost: math.inf if cost and cost >= top else cost)


def with_costs(
    function: Intension, change: Callable[[Any], Any], factor: int | Fraction = 1
) -> Intension:
    """With each cost among its parameters changed, and its unit cost multiplied by `factor`."""
    call = function.call
    unit = int(call.unit * (factor if call.keyword in ARITHMETIC else 1))
    return ENTRIES[call.keyword].build(replace(call, params=_changed(call, change), unit=unit))


def finite_costs(function: Intension) -> list[int]:
    found: list[Any] = [function.call.unit] * (function.call.keyword in ARITHMETIC)
    _changed(function.call, found.append)
    return [cost for cost in found if cost != math.inf]


def _changed(call: Call, change: Callable[[Any], Any]) -> dict[str, Any]:
    def changed(kind: Kind, value: Any) -> Any:
        if isinstance(kind, tuple | Many):
            kinds = kind if isinstance(kind, tuple) else [kind.item] * len(value)
            return list(map(changed, kinds, value))
        return change(value) if kind is COST else value

    fields = ENTRIES[call.keyword].fields(call.params)
    return {tag: changed(kind, call.params[tag]) for tag, kind in fields}
