"""CPMpy's functions that the solver takes whole: extremes, elements, products and the like."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hslub.constraints.product.function import product_range
from hslub.cpmpy.forms import by_values, key_of, operand, weighted
from hslub.cpmpy.polarity import ABOVE, BELOW, EXACT, reversed_sense
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import negate

if TYPE_CHECKING:
    from hslub.cpmpy.translation import Translation

_WITH_A_TARGET = frozenset({"max", "min", "abs", "element", "nd_element"})
NATIVE = _WITH_A_TARGET | {"mul", "div", "mod", "nvalue"}

_FEW_PAIRS = 500  # up to which a matrix gets a variable with a value for each of its entries
_FACTOR_VALUES, _SQUARED_VALUES = 32, 64  # up to which a factor is listed


def takes_directly(function: Any, comparator: str) -> bool:
    """Whether `compare` can bound it so."""
    easy = {"max": "<", "abs": "<", "min": ">"}.get(function.name)
    return (easy is not None and comparator[0] == easy) or (
        comparator == "==" and function.name in _WITH_A_TARGET
    )


def compare(into: "Translation", function: Any, comparator: str, bound: Affine) -> None:
    if comparator == "==":
        into.forms.row(value(into, function, EXACT, bound) - bound, "==")
        return
    for argument in _arguments(into, function, ABOVE if comparator[0] == "<" else BELOW):
        into.forms.row(argument - bound, comparator)


def value(into: "Translation", function: Any, sense: int, target: Affine | None = None) -> Affine:
    """A form for it. That may be the `target`, if one is given to which it is to be equal."""
    if function.name == "mul":
        one, other = map(into.form, function.args)
        return _product(into, one, other, sense)
    if function.name == "nvalue":
        return _distinct_values(into, function, sense)
    if function.name in ("div", "mod"):
        return _divided(into, function, sense)
    if function.name in ("element", "nd_element"):
        array, *indices = function.args
        return _look_up(into, np.asarray(array, object), [*map(into.form, indices)], sense, target)
    arguments = _arguments(into, function, sense)
    if function.name == "min":
        opposites, bound = [-each for each in arguments], target and -target
        return -_maximum(into, opposites, reversed_sense(sense), bound)
    return _maximum(into, arguments, sense, target, 0 if function.name == "abs" else None)


def _arguments(into: "Translation", function: Any, sense: int) -> list[Affine]:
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


def _distinct_values(into: "Translation", function: Any, sense: int) -> Affine:
    """Among few arguments with many values, it counts those that repeat no earlier one."""
    own, other = [*map(into.form, function.args)], reversed_sense(sense)
    if len(own) > max(each.high for each in own) - min(each.low for each in own):
        return into.form(into.decomposition(function), sense)
    repeats = (
        into.either([into.compared(each - earlier, "==", other) for earlier in own[:place]], other)
        for place, each in enumerate(own)
    )
    return weighted([(1, into.forms.indicator(negate(bit))) for bit in repeats])


def _divided(into: "Translation", function: Any, sense: int) -> Affine:
    """A quotient or a remainder. Where no sign is negative, one equation gives both."""
    forms, (dividend, divisor) = into.forms, map(into.form, function.args)
    if dividend.low < 0 or divisor.low < 1:
        return into.form(into.decomposition(function), sense)
    ends = dividend.low // divisor.high, dividend.high // divisor.low
    (quotient, remainder), missing = into.helper(
        ("div", key_of(dividend), key_of(divisor)),
        EXACT,
        lambda: (forms.integer(*ends), forms.integer(0, min(divisor.high - 1, dividend.high))),
    )
    if missing:
        forms.row(_product(into, quotient, divisor, EXACT) + remainder - dividend, "==")
        forms.row(remainder - divisor, "<")
    return quotient if function.name == "div" else remainder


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
    target, missing = into.helper(key, EXACT, lambda: forms.integer(*product_range(one, other)))
    if missing:
        forms.post("product", target=operand(target), factors=(operand(one), operand(other)))
    return target
