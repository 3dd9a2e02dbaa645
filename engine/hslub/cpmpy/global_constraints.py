"""CPMpy's global constraints that the solver takes whole, where they hold unconditionally."""

import operator
from collections import defaultdict
from collections.abc import Callable, Container
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import flatlist

from hslub.constraints.all_different.function import is_sparse
from hslub.cpmpy.forms import operand, weighted
from hslub.cpmpy.polarity import BELOW
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import Bit, negate

if TYPE_CHECKING:
    from hslub.cpmpy.translation import Translation

_LISTED_VALUES = 256  # or so many for each expression, from which all-different goes by bounds
_VALUES_PER_EXPRESSION = 8


def post(into: "Translation", constraint: Any) -> bool:
    """False if it is left to CPMpy's decomposition."""
    poster = NATIVE.get(constraint.name)
    return poster is not None and poster(into, constraint) is not False


def _all_different(into: "Translation", constraint: Any) -> bool:
    forms, excepting = into.forms, constraint.name != "alldifferent"
    arguments, free = constraint.args if excepting else (constraint.args, ())
    if not _are_numbers(free):
        return False
    own = [*map(into.form, arguments)]
    widest = max((form.high - form.low for form in own), default=0)
    wide = widest > max(_LISTED_VALUES, _VALUES_PER_EXPRESSION * len(own))
    in_arithmetic = any(len({x for x, _ in form.terms}) > 1 for form in own)
    if not excepting and (wide or (in_arithmetic and is_sparse(len(own), widest // 2))):
        forms.post("distinct", operands=[*map(operand, own)])
        return True
    if wide:
        return False
    uses = defaultdict[int, list[tuple[int, Affine]]](list)
    for variable, numbers in map(forms.cases, own):
        for value, number in enumerate(numbers):
            uses[number].append((1, forms.indicator(forms.takes(variable, value))))
    if not excepting and len(uses) < len(own):
        forms.clause([])
    comparator = "==" if not excepting and len(uses) == len(own) else "<="
    for number in uses.keys() - {*free}:
        forms.row(weighted(uses[number]) - 1, comparator)
    return True


def _are_numbers(given: Any) -> bool:
    """Rather than expressions, which CPMpy lets in where it documents numbers."""
    plain = isinstance(given, np.ndarray) and given.dtype != object
    return plain or not any(isinstance(each, Expression) for each in flatlist(given))


def _table(into: "Translation", constraint: Any) -> bool:
    forms, (arguments, rows) = into.forms, constraint.args
    if not _are_numbers(rows):
        return False
    scope = forms.scope(map(into.form, arguments))
    domains = [*map(forms.values, scope)]
    given = np.asarray(rows).tolist()
    listed = (whole for row in given if (whole := [*map(int, row)]) == row)
    inside = [row for row in listed if all(map(operator.contains, domains, row))]
    (forms.allow if constraint.name == "table" else forms.forbid)(scope, inside)
    return True


def _regular(into: "Translation", constraint: Any) -> None:
    forms, (arguments, _, start, accepting) = into.forms, constraint.args
    scope = forms.scope(map(into.form, arguments))
    domains = {*map(forms.values, scope)}
    arcs = [
        (state, int(value), following)
        for (state, value), following in constraint.trans_dict.items()
        if int(value) == value and any(int(value) in domain for domain in domains)
    ]
    states = {start, *(state for arc in arcs for state in arc[::2])}
    if arcs:
        forms.add_automaton(scope, start, [state for state in accepting if state in states], arcs)
    else:
        forms.clause([])


def _circuit(into: "Translation", constraint: Any) -> None:
    forms = into.forms
    scope = forms.scope(map(into.form, constraint.args))
    nodes, domains = range(len(scope)), {*map(forms.values, scope)}
    if all(any(node in domain for domain in domains) for node in nodes):
        forms.add_circuit(scope)
    else:
        forms.clause([])


def _inverse(into: "Translation", constraint: Any) -> None:
    forms = into.forms
    sides = [[forms.variable_for(into.form(each)) for each in side] for side in constraint.args]

    def takes(variable: int, number: int) -> Any:
        values = forms.values(variable)
        return number in values and forms.takes(variable, values.index(number))

    for own, others in sides, sides[::-1]:
        for place, variable in enumerate(own):
            forms.clause(takes(variable, number) for number in range(len(others)))
            for number, other in enumerate(others):
                forms.clause([negate(takes(variable, number)), takes(other, place)])


def _in_domain(into: "Translation", constraint: Any) -> bool:
    """Each gap between its values is an either-or, so a wide range is not listed."""
    if not _are_numbers(constraint.args[1]):
        return False
    form, forms = into.form(constraint.args[0]), into.forms
    numbers = sorted({int(number) for number in constraint.args[1] if int(number) == number})
    if (found := forms.numbers(form, _LISTED_VALUES)) or not numbers:
        variable, own = found or (0, [])
        allowed: Container[int] = {*numbers}
        forms.clause(forms.takes(variable, v) for v, number in enumerate(own) if number in allowed)
        return True
    forms.row(form - numbers[0], ">=")
    forms.row(form - numbers[-1], "<=")
    for below, above in pairwise(numbers):
        if below + 1 < above:
            forms.row(form - below, "<=", [lower := forms.fresh()])
            forms.row(form - above, ">=", [negate(lower)])
    return True


def _lexicographic(into: "Translation", constraint: Any) -> None:
    """At each place, a Boolean says that the lists are equal before it."""
    forms, strict = into.forms, constraint.name.endswith("less")
    for smaller, larger in pairwise(constraint.args):
        differences = [into.form(a) - into.form(b) for a, b in zip(smaller, larger, strict=True)]
        open_ = [each for each in differences if each.terms or each.constant]
        tied: Bit = True
        for place, difference in enumerate(open_, 1 - len(open_)):
            still: Bit = forms.fresh() if place else not strict
            into.compare(difference + 1 - forms.indicator(still), "<=", [tied])
            tied = still
        forms.clause([bool(open_) or not strict])


def _boxes(into: "Translation", constraint: Any) -> bool:
    """Not if a size can be 0, since CPMpy then still keeps that box out of the others."""
    forms, columns = into.forms, [[*map(into.form, column)] for column in constraint.args]
    if any(size.low < 1 for size in columns[1] + columns[4]):
        return False
    for axis in columns[:3], columns[3:]:
        for start, size, end in zip(*axis, strict=True):
            forms.row(start + size - end, "==")
    sides = zip(*columns[:2], *columns[3:5], strict=True)
    forms.post("nooverlap2d", boxes=[(*map(operand, box), []) for box in sides])
    return True


def _tasks(into: "Translation", constraint: Any) -> None:
    """The arguments are starts, durations, maybe ends, maybe demands and a capacity, and maybe
    the tasks' presence."""
    forms, (starts, durations, *rest) = into.forms, constraint.args
    optional = constraint.name.endswith("optional")
    present = [*map(into.literal, rest.pop())] if optional else [True] * len(starts)
    columns = [[*map(into.form, column)] for column in (starts, durations)]
    params = {}
    if cumulative := constraint.name.startswith("cumulative"):
        params["capacity"] = operand(into.form(rest.pop(), BELOW))
        columns.append([*map(into.form, rest.pop())])
    for ends in rest:
        for start, duration, end, bit in zip(*columns[:2], ends, present, strict=True):
            forms.row(start + duration - into.form(end), "==", [bit])
    conditions = (forms.condition([bit]) for bit in present)
    rows = zip(*columns, conditions, strict=True)
    tasks = [(*map(operand, own), condition) for *own, condition in rows if condition is not None]
    forms.post("cumulative" if cumulative else "nooverlap", tasks=tasks, **params)


NATIVE: dict[str, Callable[["Translation", Any], bool | None]] = {
    **dict.fromkeys(("alldifferent", "alldifferent_except_n"), _all_different),
    **dict.fromkeys(("table", "negative_table"), _table),
    **dict.fromkeys(("no_overlap", "no_overlap_optional"), _tasks),
    **dict.fromkeys(("cumulative", "cumulative_optional"), _tasks),
    **dict.fromkeys(
        ("lex_less", "lex_lesseq", "lex_chain_less", "lex_chain_lesseq"), _lexicographic
    ),
    "no_overlap2d": _boxes,
    "regular": _regular,
    "circuit": _circuit,
    "inverse": _inverse,
    "indomain": _in_domain,
}
