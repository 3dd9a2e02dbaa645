"""Functions that are not tabulated: extremes, elements, products and the like."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hslub.flattening.forms import by_values, key_of, operand, weighted
from hslub.flattening.polarity import ABOVE, BELOW, EXACT, reversed_sense
from hslub.flattening.terms import Node, range_of
from hslub.problem.constraint_folders import module_of
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import negate

if TYPE_CHECKING:
    from hslub.flattening.translation import Translation

_WITH_A_TARGET = frozenset({"max", "min", "abs", "element"})
_FEW_PAIRS = 500  # up to which a matrix gets a variable with a value for each of its entries
_FACTOR_VALUES, _SQUARED_VALUES = 32, 64  # up to which a factor is listed


def takes_directly(function: Node, comparator: str) -> bool:
    """Whether `compare` can bound it so."""
    easy = {"max": "<", "abs": "<", "min": ">"}.get(function.name)
    return (easy is not None and comparator[0] == easy) or (
        comparator == "==" and function.name in _WITH_A_TARGET
    )


def compare(into: "Translation", function: Node, comparator: str, bound: Affine) -> None:
    if comparator == "==":
        into.forms.row(value(into, function, EXACT, bound) - bound, "==")
        return
    for argument in _arguments(into, function, ABOVE if comparator[0] == "<" else BELOW):
        into.forms.row(argument - bound, comparator)


def value(into: "Translation", function: Node, sense: int, target: Affine | None = None) -> Affine:
    """A form for it. That may be the `target`, if one is given to which it is to be equal."""
    if function.name == "mul":
        one, other = map(into.form, function.args)
        return _product(into, one, other, sense)
    if function.name == "pow":
        return _power(into, into.form(function.args[0]), function.data)
    if function.name == "nvalue":
        return _distinct_values(into, function, sense)
    if function.name in ("div", "mod"):
        return _divided(into, function)
    if function.name == "element":
        array, *indices = function.args
        return _look_up(into, np.asarray(array, object), [*map(into.form, indices)], sense, target)
    arguments = _arguments(into, function, sense)
    if function.name == "min":
        opposites, bound = [-each for each in arguments], target and -target
        return -_maximum(into, opposites, reversed_sense(sense), bound)
    return _maximum(into, arguments, sense, target, 0 if function.name == "abs" else None)


def _arguments(into: "Translation", function: Node, sense: int) -> list[Affine]:
    if function.name == "abs":
        return [own := into.form(function.args[0]), -own]
    return [into.form(each, sense) for each in function.args]


def _maximum(
    into: "Translation",
    arguments: list[Affine],
    sense: int,
    target: Affine | None,
    least: int | None = None,
) -> Affine:
    low, high = max(each.low for each in arguments), max(each.high for each in arguments)
    if len(arguments := [each for each in arguments if each.high >= low]) == 1:
        return arguments[0]
    low, given = low if least is None else max(low, least), target
    key = "max", frozenset(map(key_of, arguments))
    target, missing = into.helper(
        key, sense | ABOVE, lambda: given or into.forms.integer(low, high)
    )
    if missing & BELOW:
        into.forms.post("maximum", target=operand(target), operands=[*map(operand, arguments)])
    elif missing:
        for argument in arguments:
            into.forms.row(target - argument, ">=")
    return target


def _look_up(
    into: "Translation", array: Any, indices: list[Affine], sense: int, target: Affine | None
) -> Affine:
    """The first index chooses among the parts of the array, in which the others look further."""
    index, *others = indices
    if not others and (split := _split(into, index, array)):
        outer, inner, grid = split
        rows = [by_values(inner, [int(array[place]) for place in own]) for own in grid]
        return _chosen(into, outer, rows, target)
    variable, places = into.forms.cases(index) if index.terms else (-1, [index.constant])
    entries = {
        place: _look_up(into, array[place], others, sense, None)
        if others
        else into.form(array[place], sense)
        for place in sorted({*places})
        if 0 <= place < len(array)
    }
    return _chosen(into, variable, [entries.get(place) for place in places], target)


def _split(
    into: "Translation", index: Affine, array: Any
) -> tuple[int, int, list[list[int]]] | None:
    """For a look-up in a large matrix of numbers that was flattened: the two variables of the
    index, and its place for each pair of their values."""
    forms, scope = into.forms, [*{variable: None for variable, _ in index.terms}]
    if len(scope) != 2 or not _FEW_PAIRS < forms.sizes[scope[0]] * forms.sizes[scope[1]] <= len(
        array
    ):
        return None
    if not (0 <= index.low <= index.high < len(array) and {*map(type, array)} <= {int, np.int64}):
        return None
    parts = [Affine({p: w for p, w in index.terms.items() if p[0] == x}, 0, 0, 0) for x in scope]
    outer, inner = (forms.cases(part)[1] for part in parts)
    return scope[0], scope[1], (np.add.outer(outer, inner) + index.constant).tolist()


def _chosen(
    into: "Translation", index: int, entries: Sequence[Affine | None], target: Affine | None
) -> Affine:
    """The entry for the value of a variable. A value without one is forbidden."""
    forms, known = into.forms, {at: each for at, each in enumerate(entries) if each is not None}
    if not known:
        forms.clause([])
        return Affine.number(0)
    if len(entries) == 1:
        return known[0]
    constant = not any(entry.terms for entry in known.values())
    if constant and len(known) == len(entries) and target is None:
        return by_values(index, [entry.constant for entry in known.values()])
    low, high = min(e.low for e in known.values()), max(e.high for e in known.values())
    key, given = ("element", index, *((at, key_of(entry)) for at, entry in known.items())), target
    target, missing = into.helper(key, EXACT, lambda: given or forms.integer(low, high))
    if not missing:
        return target
    listed = [(at, operand(entry)) for at, entry in known.items()]
    forms.post("element", target=operand(target), index=index, entries=listed)
    return target


def _distinct_values(into: "Translation", function: Node, sense: int) -> Affine:
    """Among few arguments with many values, it counts those that repeat no earlier one."""
    own, other = [*map(into.form, function.args)], reversed_sense(sense)
    numbers = range(min(each.low for each in own), max(each.high for each in own) + 1)
    if len(own) >= numbers.stop - numbers.start:
        used = (
            into.either([into.compared(x - n, "==", sense) for x in own], sense) for n in numbers
        )
        return weighted([(1, into.forms.indicator(bit)) for bit in used])
    repeats = (
        into.either([into.compared(each - earlier, "==", other) for earlier in own[:place]], other)
        for place, each in enumerate(own)
    )
    return weighted([(1, into.forms.indicator(negate(bit))) for bit in repeats])


def _divided(into: "Translation", function: Node) -> Affine:
    """A quotient or a remainder. One equation gives both."""
    forms, (dividend, divisor) = into.forms, map(into.form, function.args)
    ranges = (dividend.low, dividend.high), (divisor.low, divisor.high)
    (quotient, remainder), missing = into.helper(
        ("div", key_of(dividend), key_of(divisor)),
        EXACT,
        lambda: [forms.integer(*range_of(name, ranges, None)) for name in ("div", "mod")],
    )
    if missing:
        forms.row(_product(into, quotient, divisor, EXACT) + remainder - dividend, "==")
        size = divisor if divisor.low >= 0 else _maximum(into, [divisor, -divisor], EXACT, None, 0)
        forms.row(remainder - size, "<")
        if remainder.low < 0:
            forms.row(remainder + size, ">")
            forms.row(remainder, ">=", [positive := into.compared(dividend, ">=", EXACT)])
            forms.row(remainder, "<=", [negate(positive)])
    return quotient if function.name == "div" else remainder


def _power(into: "Translation", base: Affine, exponent: int) -> Affine:
    if exponent < 2:
        return base if exponent else Affine.number(1)
    half = _power(into, base, exponent // 2)
    square = _product(into, half, half, EXACT)
    return _product(into, square, base, EXACT) if exponent % 2 else square


def _product(into: "Translation", one: Affine, other: Affine, sense: int) -> Affine:
    """A narrow factor chooses among multiples of the other, or among its own squares."""
    forms = into.forms
    narrow, wide = sorted((one, other), key=lambda form: form.high - form.low)
    if not narrow.terms:
        return weighted([(narrow.constant, wide)])
    if one != other and (first := forms.bit_of(one)) and (second := forms.bit_of(other)):
        (bit, a, a_on), (other_bit, b, b_on) = first, second
        weight = (a_on - a) * (b_on - b)
        own = reversed_sense(sense) if weight > 0 else sense
        both = forms.indicator(negate(into.either([negate(bit), negate(other_bit)], own)))
        return weighted([(b, one), (a, other), (weight, both)]) - a * b
    most = _SQUARED_VALUES if one == other else _FACTOR_VALUES
    if narrow.high - narrow.low < most:
        variable, numbers = forms.numbers(narrow, most) or forms.cases(
            forms.own(forms.variable_for(narrow))
        )
        if one == other:
            return by_values(variable, [number * number for number in numbers])
        return _chosen(into, variable, [weighted([(number, wide)]) for number in numbers], None)
    key = "product", frozenset((key_of(one), key_of(other)))
    ends = module_of("product", "function").product_range(one, other)
    target, missing = into.helper(key, EXACT, lambda: forms.integer(*ends))
    if missing:
        forms.post("product", target=operand(target), factors=(operand(one), operand(other)))
    return target
